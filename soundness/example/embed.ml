(* Prints a certificate of version 1 as Coq definitions, for Add.v. Nothing depends on this being
   right: Coq checks what it prints, and Add.v states its conclusion in full. *)

let nat = Z.to_string

open Checker
let node head parts = "(" ^ String.concat " " (head :: parts) ^ ")"
let list show items = "[" ^ String.concat "; " (List.map show items) ^ "]"
let pair first second (a, b) = "(" ^ first a ^ ", " ^ second b ^ ")"
let positive n = nat n ^ "%positive"
let integer n = "(" ^ nat n ^ ")%Z"
let unsupported () = failwith "only a certificate of version 1 can be embedded"

let primitive : Shared.primitive -> string = function
  | Add -> "Add" | Sub -> "Sub" | Mul -> "Mul" | Div -> "Div" | Mod -> "Mod" | Pow -> "Pow"
  | Min -> "Min" | Max -> "Max" | Log2 -> "Log2"
  | _ -> unsupported ()

let rec index (i : Shared.index) =
  match i.view with
  | Var x -> node "Var" [ nat x ]
  | Bound k -> node "Bound" [ nat k ]
  | Num n -> node "Num" [ nat n ]
  | App (Prim p, l) -> node "App" [ node "Prim" [ primitive p ]; list index l ]
  | App (Call f, l) -> node "App" [ node "Call" [ positive f ]; list index l ]
  | If (a, b, c, d) -> indices "If" [ a; b; c; d ]
  | Sum (a, b) -> indices "Sum" [ a; b ]
  | Forest (a, b, c) -> indices "Forest" [ a; b; c ]

and indices head parts = node head (List.map index parts)

let rec type_ = function
  | Nat (i, j) -> indices "Nat" [ i; j ]
  | Modal (i, s, t) -> node "Modal" [ index i; type_ s; type_ t ]

let fact = function
  | Le (i, j) -> indices "Le" [ i; j ]
  | Eq0 (i, j) -> indices "Eq" [ i; j ]
  | Subtype (s, t) -> node "Subtype" [ type_ s; type_ t ]

let rec program t =
  let programs head parts = node head (List.map program parts) in
  match t with
  | Free x -> node "Free" [ nat x ]
  | Local k -> node "Local" [ nat k ]
  | Numeral n -> node "Numeral" [ nat n ]
  | Lam t -> programs "Lam" [ t ]
  | Fix t -> programs "Fix" [ t ]
  | Apply (t, u) -> programs "Apply" [ t; u ]
  | Succ t -> programs "Succ" [ t ]
  | Pred t -> programs "Pred" [ t ]
  | Ifz (t, u, s) -> programs "Ifz" [ t; u; s ]
  | Operate _ -> unsupported ()

let citations =
  list (function Forward n -> node "Forward" [ nat n ] | Backward n -> node "Backward" [ nat n ])

let combination =
  let factor = function Known n -> node "Known" [ nat n ] | Factor i -> indices "Factor" [ i ] in
  list (pair integer (list factor))

let inference = function
  | Have f -> node "Have" [ fact f ]
  | Use (lemma, is) -> node "Use" [ positive lemma; list index is ]
  | Induct (k, is) -> node "Induct" [ nat k; list index is ]
  | Rewrite (i, rules) -> node "Rewrite" [ index i; citations rules ]
  | Unfold (i, rules) -> node "Unfold" [ index i; citations rules ]
  | Minus i -> indices "Minus" [ i ]
  | Cutoff i -> indices "Cutoff" [ i ]
  | Divide i -> indices "Divide" [ i ]
  | Split i -> indices "Split" [ i ]
  | Flatten i -> indices "Flatten" [ i ]
  | Linear i -> indices "Linear" [ i ]
  | Summand (i, k) -> indices "Summand" [ i; k ]
  | Termwise (a, i, f) -> node "Termwise" [ nat a; index i; fact f ]
  | Parts _ | Whole _ -> unsupported ()

let closing = function
  | Same rules -> node "Same" [ citations rules ]
  | Each -> "Each"
  | Cases (i, j) -> indices "Cases" [ i; j ]
  | Arith (m, c) -> node "Arith" [ nat m; combination c ]
  | Absurd c -> node "Absurd" [ combination c ]
  | Both -> "Both"
  | Intervals -> "Intervals"
  | Copies a -> node "Copies" [ nat a ]
  | Compute facts -> node "Compute" [ list nat facts ]

let rec proof = function
  | Infer (i, nested, rest) -> node "Infer" [ inference i; list proof nested; proof rest ]
  | Close (c, nested) -> node "Close" [ closing c; list proof nested ]

let rule = function
  | ByAx -> "ByAx" | ByNum -> "ByNum" | BySucc -> "BySucc" | ByPred -> "ByPred"
  | ByApp -> "ByApp" | ByIf -> "ByIf"
  | BySubs p -> node "BySubs" [ proof p ]
  | ByLam x -> node "ByLam" [ nat x ]
  | ByFix (x, a, p, q) -> node "ByFix" [ nat x; nat a; proof p; proof q ]
  | ByReuse (xs, is, p) -> node "ByReuse" [ list nat xs; list index is; proof p ]
  | ByOp -> unsupported ()

let claim c =
  node "Build_claim"
    [ positive c.claim_name; list nat c.variables; list fact c.hypotheses; list fact c.conclusions ]

let judgement j =
  node "Build_judgement"
    [ list nat j.names; list fact j.constraints; list (pair nat type_) j.bindings; index j.weight;
      program j.term; type_ j.result ]

let record = function
  | Define f -> node "Define" [ positive f ]
  | Assume c -> node "Assume" [ claim c ]
  | Prove (c, m, p, false) -> node "Prove" [ claim c; list index m; proof p; "false" ]
  | Step (key, j, r, keys) -> node "Step" [ positive key; judgement j; rule r; list positive keys ]
  | Conclude (title, key, p, None) -> node "Conclude" [ nat title; positive key; proof p; "None" ]
  | Prove _ | Conclude _ -> unsupported ()

let () =
  let channel = open_in_bin Sys.argv.(1) in
  let text = really_input_string channel (in_channel_length channel) in
  let file = File.check ~unsealed:false ~allow_assumptions:false text in
  print_endline "From Coq Require Import ZArith.";
  print_endline "From Dlpcf Require Import Prelude State Judgements Typing Certificate.";
  print_endline "Definition symbols : equations := fun f => match f with";
  file.grammar.equations |> Hashtbl.iter (fun f equation ->
      Printf.printf "| %s => Some %s\n" (positive f) (pair (list nat) index equation));
  print_endline "| _ => None end.";
  Printf.printf "Definition records := %s.\n" (list (fun r -> "\n" ^ record r) file.records)
