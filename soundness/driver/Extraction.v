(** * Extraction of the checker to OCaml

    Each directive here is trusted: the OCaml on the right must compute what the Coq on the left
    does, or stop at a limit. docs/trust.md lists them. *)

From Coq Require Import ZArith Extraction ExtrOcamlBasic ExtrOcamlString.
From Dlpcf Require Import Prelude Terms Certificate.

(** Numbers are Zarith's. *)
Extract Inductive nat => "Number.t" ["Number.zero" "Number.succ"]
  "(fun zero succ n -> if Number.is_zero n then zero () else succ (Number.pred n))".
Extract Inductive positive => "Number.t" ["Number.double_succ" "Number.double" "Number.one"]
  "(fun odd even one p -> if Number.equal p Number.one then one ()
      else if Number.is_odd p then odd (Number.half p) else even (Number.half p))".
Extract Inductive Z => "Number.t" ["Number.zero" "" "Number.neg"]
  "(fun zero positive negative z -> if Number.is_zero z then zero ()
      else if Number.lt Number.zero z then positive z else negative (Number.neg z))".

(** [Init.Nat] and [PeanoNat.Nat] each have a name for these. *)
Extract Inlined Constant Init.Nat.add => "Number.add".
Extract Inlined Constant Init.Nat.sub => "Number.monus".
Extract Inlined Constant Init.Nat.mul => "Number.mul".
Extract Inlined Constant Nat.div => "Number.div".
Extract Inlined Constant Nat.modulo => "Number.rem".
Extract Inlined Constant Nat.pow => "Number.pow".
Extract Inlined Constant Nat.min => "Number.min".
Extract Inlined Constant Nat.max => "Number.max".
Extract Inlined Constant Nat.log2 => "Number.log2".
Extract Inlined Constant Nat.sqrt => "Number.sqrt".
Extract Inlined Constant Nat.eqb => "Number.equal".
Extract Inlined Constant Nat.leb => "Number.leq".
Extract Inlined Constant Nat.ltb => "Number.lt".
Extract Inlined Constant Pos.eqb => "Number.equal".
Extract Inlined Constant Z.of_nat => "".
Extract Inlined Constant Z.add => "Number.add".
Extract Inlined Constant Z.sub => "Number.sub".
Extract Inlined Constant Z.mul => "Number.mul".
Extract Inlined Constant Z.opp => "Number.neg".
Extract Inlined Constant Z.eqb => "Number.equal".
Extract Inlined Constant Z.leb => "Number.leq".
Extract Inlined Constant Z.ltb => "Number.lt".

(** Indices are hash-consed, so equality is that of pointers, and [fold] can keep a table. *)
Extract Inductive datatype => "Shared.datatype" ["Shared.Datatype"].
Extract Inductive primitive => "Shared.primitive"
  ["Shared.Add" "Shared.Sub" "Shared.Mul" "Shared.Div" "Shared.Mod" "Shared.Pow" "Shared.Min"
   "Shared.Max" "Shared.Log2" "Shared.Pair" "Shared.Fst" "Shared.Snd" "Shared.Make" "Shared.Field"
   "Shared.Tag"].
Extract Inductive head => "Shared.head" ["Shared.Prim" "Shared.Call"].
Extract Inductive index => "Shared.index"
  ["Shared.var" "Shared.bound" "Shared.num" "Shared.app" "Shared.if_" "Shared.sum" "Shared.forest"]
  "(fun var bound num app if_ sum forest i -> match i.Shared.view with
      | Shared.Var x -> var x | Shared.Bound k -> bound k | Shared.Num n -> num n
      | Shared.App (h, l) -> app h l | Shared.If (a, b, c, d) -> if_ a b c d
      | Shared.Sum (a, b) -> sum a b | Shared.Forest (a, b, c) -> forest a b c)".
Extract Inlined Constant index_eqb => "Shared.equal".
Extract Inlined Constant fold => "Shared.fold".

Extraction "checker.ml" check_certificate bind_type Judgements.abstract size.
