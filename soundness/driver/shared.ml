(* Coq's indices, hash-consed: two that are equal are one object. *)

type datatype = Datatype of Z.t * Z.t list

type primitive =
  | Add | Sub | Mul | Div | Mod | Pow | Min | Max | Log2 | Pair | Fst | Snd
  | Make of datatype * Z.t
  | Field of datatype * Z.t * Z.t
  | Tag of datatype

type head = Prim of primitive | Call of Z.t

(* [size] counts the nodes of the tree, but only up to [worth_remembering]. *)
type index = { view : view; id : int; size : int; depth : int }

and view =
  | Var of Z.t
  | Bound of Z.t
  | Num of Z.t
  | App of head * index list
  | If of index * index * index * index
  | Sum of index * index
  | Forest of index * index * index

let worth_remembering = 12

let parts = function
  | Var _ | Bound _ | Num _ -> []
  | App (_, l) -> l
  | If (a, b, c, d) -> [ a; b; c; d ]
  | Sum (a, b) -> [ a; b ]
  | Forest (a, b, c) -> [ a; b; c ]

module Views = Hashtbl.Make (struct
  type t = view

  let equal v w =
    match (v, w) with
    | Var m, Var n | Bound m, Bound n | Num m, Num n -> Z.equal m n
    | App (g, l), App (h, m) -> List.equal ( == ) l m && (g == h || g = h)
    | If _, If _ | Sum _, Sum _ | Forest _, Forest _ -> List.equal ( == ) (parts v) (parts w)
    | _ -> false

  let hash v =
    let own =
      match v with
      | Var n | Bound n | Num n | App (Call n, _) -> Z.hash n
      | App (Prim p, _) -> Hashtbl.hash p
      | _ -> 0
    in
    let mixed = List.fold_left (fun h part -> (h * 1_000_003) + part.id) own (parts v) in
    (mixed lxor (mixed lsr 20)) land max_int
end)

module Ids = Hashtbl.Make (struct
  type t = int

  let equal = Int.equal
  let hash id = id
end)

let table = Views.create 1024
let last_id = ref 0

let make view =
  Meter.spend 16;
  match Views.find_opt table view with
  | Some index -> index
  | None ->
      let size = List.fold_left (fun n part -> n + part.size) 1 (parts view) in
      let depth = 1 + List.fold_left (fun n part -> Int.max n part.depth) 0 (parts view) in
      if depth > Meter.max_depth then raise (Meter.Limit "depth");
      incr last_id;
      let index = { view; id = !last_id; size = Int.min size worth_remembering; depth } in
      Views.add table view index;
      index

let var x = make (Var x)
let bound k = make (Bound k)
let num n = make (Num n)
let app (h, l) = make (App (h, l))
let if_ (a, b, c, d) = make (If (a, b, c, d))
let sum (a, b) = make (Sum (a, b))
let forest (a, b, c) = make (Forest (a, b, c))

let[@inline] equal (i : index) j =
  Meter.spend 1;
  i == j

(* The indices that the checker built as it started, which outlive each file. *)
let constants = lazy (Views.copy table)
let file = ref 0

(* Forgets the indices of the last file. An id is never used again. *)
let restart () =
  let constants = Lazy.force constants in
  Views.reset table;
  Views.iter (Views.add table) constants;
  incr file

(* [Terms.fold]. [stop] and [combine] are pure, so a result may be kept for the next time. *)
let fold stop combine =
  let results = lazy (Ids.create 16) and filled_in = ref !file in
  let rec visit i =
    if i.size < worth_remembering then compute i
    else
      let results = Lazy.force results in
      if !filled_in <> !file then (Ids.reset results; filled_in := !file);
      match Ids.find_opt results i.id with
      | Some result -> result
      | None ->
          let result = compute i in
          Ids.add results i.id result;
          result
  and compute i =
    Meter.spend 4;
    match stop i with Some result -> result | None -> combine i (List.map visit (parts i.view))
  in
  visit
