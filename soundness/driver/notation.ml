(* The checker's terms as the forms of a certificate (spec, section 7.2). *)

open Forms
open Shared
module C = Checker
module G = Grammar

let numeral n = A (Z.to_string n)

(* The head of an operation, and for one on data its type and the words after that. *)
let operation g p =
  let on head t words = (head, Some (G.type_spelling g t, words)) in
  let constructor t c = List.nth (G.constructor_names g (G.type_spelling g t)) (Z.to_int c) in
  match p with
  | Make (t, c) -> on ":make" t [ constructor t c ]
  | Field (t, c, k) -> on ":field" t [ constructor t c; Z.to_string k ]
  | Tag t -> on ":tag" t []
  | _ ->
      let others = [ ("^", Pow); ("log2", Log2); (":pair", Pair); (":fst", Fst); (":snd", Snd) ] in
      (fst (List.find (fun (_, q) -> q = p) (others @ G.arithmetic)), None)

let relation r = fst (List.find (fun (_, q) -> q = r) G.relations)

let apply g p operands =
  match operation g p with
  | head, None -> L (A head :: operands)
  | head, Some (t, words) -> L (List.map (fun word -> A word) (head :: t :: words) @ operands)

let variable g x = A (G.spelling g x)

(* A bound variable is named for the depth of its binder. No NAME starts with `#`. *)
let binder depth = A (Printf.sprintf "#%d" depth)

(* A shared term is written out in full, so a huge one meets the limit on work. *)
let rec index g depth i =
  Meter.spend 256;
  let here = index g depth and inside = index g (depth + 1) in
  match i.view with
  | Var x -> variable g x
  | Bound k -> binder (depth - 1 - Z.to_int k)
  | Num n -> numeral n
  | App (Prim p, l) -> apply g p (List.map here l)
  | App (Call f, l) -> L (variable g f :: List.map here l)
  | If (a, b, c, d) -> L [ A "if"; here a; here b; here c; here d ]
  | Sum (a, b) -> L [ A "sum"; binder depth; here a; inside b ]
  | Forest (a, b, c) -> L [ A "forest"; binder depth; here a; here b; inside c ]

let rec type_ g depth = function
  | C.Nat (i, j) -> L [ A "nat"; index g depth i; index g depth j ]
  | C.Modal (i, s, t) ->
      L [ A "modal"; binder depth; index g depth i; type_ g (depth + 1) s; type_ g (depth + 1) t ]

let fact g = function
  | C.Le (i, j) -> L [ A "<="; index g 0 i; index g 0 j ]
  | C.Eq0 (i, j) -> L [ A "="; index g 0 i; index g 0 j ]
  | C.Subtype (s, t) -> L [ A "subtype"; type_ g 0 s; type_ g 0 t ]

let rec program g depth t =
  Meter.spend 256;
  let here = program g depth and inside = program g (depth + 1) in
  match t with
  | C.Free x -> variable g x
  | C.Local k -> binder (depth - 1 - Z.to_int k)
  | C.Numeral n -> numeral n
  | C.Lam t -> L [ A "fun"; binder depth; inside t ]
  | C.Fix t -> L [ A "fix"; binder depth; inside t ]
  | C.Apply (t, u) -> L [ A "app"; here t; here u ]
  | C.Succ t -> L [ A "succ"; here t ]
  | C.Pred t -> L [ A "pred"; here t ]
  | C.Ifz (t, u, s) -> L [ A "ifz"; here t; here u; here s ]
  | C.Operate (C.Primitive p, l) -> apply g p (List.map here l)
  | C.Operate (C.Compare r, l) -> L (A (relation r) :: List.map here l)

let rec sort = function
  | Data.Natural -> A "nat"
  | Data.Parameter k -> binder k
  | Data.Tuple parts -> L (A "*" :: List.map sort parts)
  | Data.Applied (declared, []) -> A declared.title
  | Data.Applied (declared, sorts) -> L (A declared.title :: List.map sort sorts)

let claim g (c : C.claim) =
  L [ variable g c.claim_name; L (List.map (variable g) c.variables);
      L (List.map (fact g) c.hypotheses); L (List.map (fact g) c.conclusions) ]

let equation g f =
  let parameters, body = Hashtbl.find g.G.equations f in
  L [ variable g f; L (List.map (variable g) parameters); index g 0 body ]

(* The symbols that these indices call, directly or through equations. *)
let reached g indices =
  let seen = Ids.create 16 and symbols = Hashtbl.create 16 in
  let rec visit i =
    Meter.spend 4;
    if not (Ids.mem seen i.id) then begin
      Ids.add seen i.id ();
      (match i.view with
      | App (Call f, _) -> Hashtbl.replace symbols f (); visit (snd (Hashtbl.find g.G.equations f))
      | _ -> ());
      List.iter visit (parts i.view)
    end
  in
  List.iter visit indices;
  List.sort Z.compare (List.of_seq (Hashtbl.to_seq_keys symbols))
