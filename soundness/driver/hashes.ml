(* Statement hashes (spec, section 8). *)

open Shared
module C = Checker
module G = Grammar

type t = { g : G.t; blocks : (Z.t, string) Hashtbl.t; data : (string, string) Hashtbl.t }

let create g = { g; blocks = Hashtbl.create 16; data = Hashtbl.create 16 }

let hash words =
  let text = String.concat " " ("dlpcf-statement" :: words) in
  Meter.spend (4 * String.length text);
  Blake3.hex text

let count items = string_of_int (List.length items)

let rec sort h group = function
  | Data.Natural -> hash [ "sort"; "nat" ]
  | Data.Parameter k -> hash [ "parameter"; string_of_int k ]
  | Data.Tuple parts -> hash ("sort" :: "*" :: List.map (sort h group) parts)
  | Data.Applied (t, sorts) ->
      let own = List.memq t group in
      let head = if own then [ "self"; t.title ] else [ "sort"; datatype h t.title ] in
      hash (head @ List.map (sort h group) sorts)

and datatype h title =
  match Hashtbl.find_opt h.g.types.entries title with
  | None | Some { group = []; _ } -> title
  | Some { group; _ } ->
      if not (Hashtbl.mem h.data title) then begin
        let constructor (c, fields) = hash ("constructor" :: c :: List.map (sort h group) fields) in
        let declaration (t : Data.declared) =
          hash ("type" :: t.title :: count t.parameters :: List.map constructor t.constructors)
        in
        let in_order = List.sort (fun (t : Data.declared) u -> compare t.title u.title) group in
        let record = hash ("record" :: List.map declaration in_order) in
        group |> List.iter (fun (t : Data.declared) ->
            Hashtbl.add h.data t.title (hash [ "data"; t.title; record ]))
      end;
      Hashtbl.find h.data title

let operation h p =
  match Notation.operation h.g p with
  | head, None -> [ head ]
  | head, Some (t, words) -> head :: datatype h t :: words

(* [members] is the block that is being hashed. *)
let rec index h members variables =
  fold (fun _ -> None) (fun i parts ->
      let head =
        match i.view with
        | Var x -> [ "var"; string_of_int (Option.get (Data.position x variables)) ]
        | Bound k -> [ "bound"; Z.to_string k ]
        | Num n -> [ "num"; Z.to_string n ]
        | App (Prim p, _) -> operation h p
        | App (Call f, _) when List.mem f members -> [ "self"; G.spelling h.g f ]
        | App (Call f, _) -> [ "call"; G.spelling h.g f; block h f ]
        | If _ -> [ "if" ]
        | Sum _ -> [ "sum" ]
        | Forest _ -> [ "forest" ]
      in
      hash (head @ parts))

and block h f =
  if not (Hashtbl.mem h.blocks f) then begin
    let reached f = Notation.reached h.g [ snd (Hashtbl.find h.g.equations f) ] in
    let returns other =
      (not (Hashtbl.mem h.blocks other)) && other <> f && List.mem f (reached other) in
    let by_name f g = compare (G.spelling h.g f) (G.spelling h.g g) in
    let members = List.sort by_name (f :: List.filter returns (reached f)) in
    let words f =
      let parameters, body = Hashtbl.find h.g.equations f in
      [ G.spelling h.g f; count parameters; index h members parameters body ]
    in
    let result = hash ("block" :: List.concat_map words members) in
    List.iter (fun f -> Hashtbl.add h.blocks f result) members
  end;
  Hashtbl.find h.blocks f

let rec type_ index = function
  | C.Nat (i, j) -> hash [ "nat"; index i; index j ]
  | C.Modal (i, s, t) -> hash [ "modal"; index i; type_ index s; type_ index t ]

let facts h variables =
  let index = index h [] variables in
  List.map (function
    | C.Le (i, j) -> hash [ "<="; index i; index j ]
    | C.Eq0 (i, j) -> hash [ "="; index i; index j ]
    | C.Subtype (s, t) -> hash [ "subtype"; type_ index s; type_ index t ])

let rec program h t =
  let node head parts = hash (head @ List.map (program h) parts) in
  match t with
  | C.Free _ -> invalid_arg "the checker returns only closed programs"
  | C.Local k -> hash [ "bound"; Z.to_string k ]
  | C.Numeral n -> hash [ "num"; Z.to_string n ]
  | C.Lam t -> node [ "fun" ] [ t ]
  | C.Fix t -> node [ "fix" ] [ t ]
  | C.Apply (t, u) -> node [ "app" ] [ t; u ]
  | C.Succ t -> node [ "succ" ] [ t ]
  | C.Pred t -> node [ "pred" ] [ t ]
  | C.Ifz (t, u, s) -> node [ "ifz" ] [ t; u; s ]
  | C.Operate (C.Primitive p, l) -> node (operation h p) l
  | C.Operate (C.Compare r, l) -> node [ Notation.relation r ] l

let claim_facts h (c : C.claim) = facts h c.variables (c.hypotheses @ c.conclusions)

let assumptions h claims =
  let one (c : C.claim) =
    hash ("assume" :: count c.variables :: count c.hypotheses :: claim_facts h c) in
  List.sort_uniq compare (List.map one claims)

let proposition h ((c : C.claim), rests) =
  hash ([ "proposition"; count c.variables; count c.hypotheses; count c.conclusions ]
        @ claim_facts h c @ assumptions h rests)

let theorem h ((th : C.theorem), signature) =
  let index = index h [] th.inputs in
  let plain =
    hash ([ "theorem"; count th.inputs; count th.requires ] @ facts h th.inputs th.requires
          @ [ program h th.subject; type_ index th.subject_type; index th.cost ]
          @ assumptions h th.assumes)
  in
  let ensured =
    match th.ensures with
    | None -> plain
    | Some (r, conditions) -> hash ("ensures" :: plain :: facts h (th.inputs @ [ r ]) conditions)
  in
  match signature with
  | Some (arguments, result) when List.exists (( != ) Data.Natural) (result :: arguments) ->
      hash ("signature" :: ensured :: List.map (sort h []) (arguments @ [ result ]))
  | _ -> ensured
