(* From forms to the checker's terms and proofs (spec, section 7.2).
   Extraction renames Coq's [type] to [type0], and [Eq] to [Eq0]. *)

open Forms
open Shared
module C = Checker

(* Types and programs are trees to the checker, so each use of a label is charged for its size. *)
type label = Index of index | Type of C.type0 * int | Program of C.program * int

type t = {
  version : int;
  numbers : (string, Z.t) Hashtbl.t;  (* Each name has a positive number. *)
  spellings : (Z.t, string) Hashtbl.t;
  labels : label space;
  arities : int space;
  equations : (Z.t, Z.t list * index) Hashtbl.t;
  types : Data.declared space;
  mutable nodes : int;  (* The nodes of types and programs so far, counted as trees. *)
}

let create version =
  { version; numbers = Hashtbl.create 64; spellings = Hashtbl.create 64; labels = space "label";
    arities = space "symbol"; equations = Hashtbl.create 16; types = Data.initial (); nodes = 0 }

let since_2 g what = if g.version < 2 then bad "`%s` needs version 2" what

let number g text =
  match Hashtbl.find_opt g.numbers text with
  | Some n -> n
  | None ->
      let n = Z.of_int (Hashtbl.length g.numbers + 1) in
      Hashtbl.add g.numbers text n;
      Hashtbl.add g.spellings n text;
      n

let spelling g = Hashtbl.find g.spellings
let key g form = number g (name form)

let index_name form =
  match name form with
  | ("if" | "then" | "else" | "and" | "sum" | "forest" | "min" | "max" | "log2" | "defined") as s ->
      bad "`%s` cannot name an index variable or a symbol" s
  | s -> s

let variable g form = number g (index_name form)

let count g nodes =
  g.nodes <- g.nodes + nodes;
  Meter.spend (16 * nodes)

let arithmetic =
  [ ("+", Add); ("-", Sub); ("*", Mul); ("/", Div); ("%", Mod); ("min", Min); ("max", Max) ]

let relations =
  C.[ ("<=", AtMost); (">", Above); (">=", AtLeast); ("<", Below); ("=", Equal); ("<>", Unequal) ]

(* The number of [bool] is 0, as in [Typing.bool_type]. *)
let type_spelling g (Datatype (n, _)) = if Z.equal n Z.zero then "bool" else spelling g n

let constructor_names g title =
  if is_digit title.[0] then [ "tuple" ] else List.map fst (find g.types title).constructors

let datatype g form =
  match form with
  | A "bool" -> C.bool_type
  | A s when is_digit s.[0] ->
      let n = numeral form in
      require (Z.geq n (Z.of_int 3) && Z.numbits n <= 32) "a tuple has from 3 to 2^32 - 1 parts";
      Datatype (number g s, [ n ])
  | _ ->
      let constructors = (find g.types (name form)).constructors in
      Meter.spend (List.length constructors);
      let arity (_, fields) = Z.of_int (List.length fields) in
      Datatype (key g form, List.map arity constructors)

(* A form whose head starts with a colon: its operation and its operands. *)
let on_data g head items =
  since_2 g head;
  let constructor t c =
    let (Datatype (_, arities) as t) = datatype g t in
    match Data.position (name c) (constructor_names g (type_spelling g t)) with
    | Some i -> (t, Z.of_int i, List.nth arities i)
    | None -> unexpected "a constructor of the type" c
  in
  match (head, items) with
  | ":pair", [ _; _ ] -> (Pair, items)
  | ":fst", [ _ ] -> (Fst, items)
  | ":snd", [ _ ] -> (Snd, items)
  | ":tag", [ t; operand ] -> (Tag (datatype g t), [ operand ])
  | ":make", t :: c :: operands ->
      let t, c, arity = constructor t c in
      require (Z.equal arity (Z.of_int (List.length operands))) "each field needs one operand";
      (Make (t, c), operands)
  | ":field", [ t; c; k; operand ] ->
      let t, c, arity = constructor t c in
      require (Z.lt (numeral k) arity) "the constructor has no such field";
      (Field (t, c, numeral k), [ operand ])
  | _ -> unexpected "an operation on pairs or data" (L (A head :: items))

let rec index g form =
  let prim p operands = app (Prim p, List.map (index g) operands) in
  let body a form = C.bind (variable g a) (index g form) in
  match form with
  | A s when s.[0] = '$' ->
      ( match find g.labels s with Index i -> i | _ -> unexpected "an index" form)
  | A s -> if is_digit s.[0] then num (numeral form) else var (variable g form)
  | L (A (("+" | "*") as head) :: first :: (_ :: _ as more)) ->
      let p = if head = "+" then Add else Mul in
      List.fold_left (fun i next -> app (Prim p, [ i; index g next ])) (index g first) more
  | L [ A (("-" | "/" | "%" | "min" | "max") as head); i; j ] ->
      prim (List.assoc head arithmetic) [ i; j ]
  | L [ A "^"; i; j ] -> prim Pow [ i; j ]
  | L [ A "log2"; i ] -> prim Log2 [ i ]
  | L [ A "if"; i; j; k; l ] -> if_ (index g i, index g j, index g k, index g l)
  | L [ A "sum"; a; i; j ] -> sum (index g i, body a j)
  | L [ A "forest"; a; i; j; k ] -> forest (index g i, index g j, body a k)
  | L (A head :: items) when head.[0] = ':' ->
      let p, operands = on_data g head items in
      prim p operands
  | L (A f :: arguments) when is_name f ->
      require (List.length arguments = find g.arities f)
        "a call needs an argument for each parameter";
      app (Call (number g f), List.map (index g) arguments)
  | _ -> unexpected "an index" form

let rec type_ g form =
  count g 1;
  match form with
  | A s when s.[0] = '$' -> (
      match find g.labels s with Type (t, size) -> count g size; t | _ -> unexpected "a type" form)
  | L [ A "nat"; i ] -> let i = index g i in C.Nat (i, i)
  | L [ A "nat"; i; j ] -> C.Nat (index g i, index g j)
  | L [ A "modal"; a; i; s; t ] ->
      let body form = C.bind_type (variable g a) (type_ g form) in
      C.Modal (index g i, body s, body t)
  | _ -> unexpected "a type" form

let fact g = function
  | L [ A "<="; i; j ] -> C.Le (index g i, index g j)
  | L [ A "<"; i; j ] -> C.less (index g i) (index g j)
  | L [ A "="; i; j ] -> C.Eq0 (index g i, index g j)
  | L [ A "defined"; i ] -> let i = index g i in C.Le (i, i)
  | L [ A "subtype"; s; t ] ->
      let s = type_ g s and t = type_ g t in
      require (C.same_skeleton s t) "the types must have one skeleton";
      C.Subtype (s, t)
  | form -> unexpected "a fact" form

let rec program g form =
  count g 1;
  let operate o operands = C.Operate (o, List.map (program g) operands) in
  let body x t = C.abstract (key g x) Z.zero (program g t) in
  match form with
  | A s when s.[0] = '$' -> (
      match find g.labels s with
      | Program (t, size) -> count g size; t
      | _ -> unexpected "a program" form)
  | A s -> if is_digit s.[0] then C.Numeral (numeral form) else C.Free (key g form)
  | L [ A "fun"; x; t ] -> C.Lam (body x t)
  | L [ A "fix"; x; t ] -> C.Fix (body x t)
  | L (A "app" :: t :: (_ :: _ as arguments)) ->
      List.fold_left (fun t u -> C.Apply (t, program g u)) (program g t) arguments
  | L [ A "succ"; t ] -> C.Succ (program g t)
  | L [ A "pred"; t ] -> C.Pred (program g t)
  | L [ A "ifz"; t; u; s ] -> C.Ifz (program g t, program g u, program g s)
  | L (A head :: items) when head.[0] = ':' ->
      let p, operands = on_data g head items in
      operate (C.Primitive p) operands
  | L [ A head; t; u ] -> (
      match (List.assoc_opt head arithmetic, List.assoc_opt head relations) with
      | Some p, _ -> since_2 g head; operate (C.Primitive p) [ t; u ]
      | _, Some r -> since_2 g head; operate (C.Compare r) [ t; u ]
      | _ -> unexpected "a program" form)
  | _ -> unexpected "a program" form

let add_label g sort label form =
  require (label.[0] = '$' && label <> "$" && String.for_all in_name (rest label))
    "expected a label";
  let before = g.nodes in
  add g.labels label
    (match sort with
    | "index" -> Index (index g form)
    | "type" -> let t = type_ g form in Type (t, g.nodes - before)
    | _ -> let t = program g form in Program (t, g.nodes - before))

let known = function
  | A s when s.[0] = '@' -> numeral (A (rest s))
  | form -> unexpected "@NUMERAL" form

let citations =
  List.map (function
    | A s when s.[0] = '~' -> C.Backward (numeral (A (rest s)))
    | form -> C.Forward (known form))

let combination g =
  let factor = function
    | A s as form when s.[0] = '@' -> C.Known (known form)
    | i -> C.Factor (index g i)
  in
  List.map (function
    | L (c :: factors) -> (integer c, List.map factor factors)
    | form -> (Z.one, [ C.Known (known form) ]))

(* Each of these gives the rule and the forms of its nested proofs. *)
let inference g form =
  let index = index g in
  match form with
  | L [ A "have"; f; p ] -> (C.Have (fact g f), [ p ])
  | L [ A "use"; lemma; L is; p ] -> (C.Use (key g lemma, List.map index is), [ p ])
  | L [ A "induct"; k; L is; p ] -> (C.Induct (numeral k, List.map index is), [ p ])
  | L (A "rewrite" :: i :: rules) -> (C.Rewrite (index i, citations rules), [])
  | L (A "unfold" :: i :: rules) -> (C.Unfold (index i, citations rules), [])
  | L [ A "minus"; i; p ] -> (C.Minus (index i), [ p ])
  | L [ A "cutoff"; i; p ] -> (C.Cutoff (index i), [ p ])
  | L [ A "divide"; i; p ] -> (C.Divide (index i), [ p ])
  | L [ A "split"; i ] -> (C.Split (index i), [])
  | L [ A "flatten"; i ] -> (C.Flatten (index i), [])
  | L [ A "linear"; i ] -> (C.Linear (index i), [])
  | L [ A "summand"; i; k; p ] -> (C.Summand (index i, index k), [ p ])
  | L [ A "termwise"; a; i; f; p ] -> (C.Termwise (variable g a, index i, fact g f), [ p ])
  | L [ A "parts"; i; j ] -> since_2 g "parts"; (C.Parts (index i, index j), [])
  | L [ A "whole"; i; p ] -> since_2 g "whole"; (C.Whole (index i), [ p ])
  | _ -> unexpected "an inference" form

let closing g = function
  | A "_" -> (C.Same [], [])
  | L (A "same" :: rules) -> (C.Same (citations rules), [])
  | L (A "each" :: ps) -> (C.Each, ps)
  | L [ A "cases"; i; j; p; q ] -> (C.Cases (index g i, index g j), [ p; q ])
  | L (A "arith" :: (A s as m) :: products) when is_digit s.[0] ->
      (C.Arith (numeral m, combination g products), [])
  | L (A "arith" :: products) -> (C.Arith (Z.one, combination g products), [])
  | L (A "absurd" :: products) -> (C.Absurd (combination g products), [])
  | L [ A "both"; p ] -> (C.Both, [ p ])
  | L [ A "nat"; p ] -> (C.Intervals, [ p ])
  | L [ A "modal"; a; p; q ] -> (C.Copies (variable g a), [ p; q ])
  | L (A "compute" :: facts) -> (C.Compute (List.map known facts), [])
  | form -> unexpected "a closing" form

let rec proof g form =
  let close form =
    let rule, nested = closing g form in
    C.Close (rule, List.map (proof g) nested)
  and infer rest form =
    let rule, nested = inference g form in
    C.Infer (rule, List.map (proof g) nested, rest)
  in
  match form with
  | L (A "by" :: (_ :: _ :: _ as items)) ->
      let backwards = List.rev items in
      List.fold_left infer (close (List.hd backwards)) (List.tl backwards)
  | _ -> close form

(* The rule, and the names of its premises. *)
let rule g = function
  | L [ A "ax" ] -> (C.ByAx, [])
  | L [ A "num" ] -> (C.ByNum, [])
  | L [ A "succ"; t ] -> (C.BySucc, [ t ])
  | L [ A "pred"; t ] -> (C.ByPred, [ t ])
  | L [ A "subs"; t; p ] -> (C.BySubs (proof g p), [ t ])
  | L [ A "lam"; t; x ] -> (C.ByLam (key g x), [ t ])
  | L [ A "app"; t; u ] -> (C.ByApp, [ t; u ])
  | L [ A "if"; t; u; s ] -> (C.ByIf, [ t; u; s ])
  | L [ A "fix"; t; x; a; p; q ] -> (C.ByFix (key g x, variable g a, proof g p, proof g q), [ t ])
  | L [ A "reuse"; t; L pairs; p ] ->
      let pair = function
        | L [ a; i ] -> (variable g a, index g i)
        | form -> unexpected "(NAME index)" form
      in
      let variables, values = List.split (List.map pair pairs) in
      (C.ByReuse (variables, values, proof g p), [ t ])
  | L (A "op" :: premises) -> since_2 g "op"; (C.ByOp, premises)
  | form -> unexpected "a rule" form
