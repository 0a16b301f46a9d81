(** * The typing rules (section 5)

    Each builds the conclusion from its premises, and compares it with the stated one. *)

From Dlpcf Require Import Prelude Terms Computation State Proofs Types Judgements.

Inductive rule :=
| ByAx | ByNum | BySucc | ByPred | ByOp | ByApp | ByIf
| BySubs (p : proof)
| ByLam (x : name)
| ByFix (x a : name) (finite children : proof)
| ByReuse (xs : list name) (values : list index) (p : proof).

Definition rule_proofs (r : rule) : list proof :=
  match r with BySubs p | ByReuse _ _ p => [p] | ByFix _ _ p q => [p; q] | _ => [] end.

Definition bool_type := {| type_name := 0; arities := [0; 0] |}.

(** [⟦o⟧] of section 1.1. *)
Definition operator_index (o : operator) (operands : list index) : index :=
  match o with
  | Primitive p => App (Prim p) operands
  | Compare r =>
      let i := hd (Num 0) operands in
      let j := hd (Num 0) (tl operands) in
      let no := App (Prim (Make bool_type 0)) [] in
      let yes := App (Prim (Make bool_type 1)) [] in
      let distance := plus (minus i j) (minus j i) in
      match r with
      | AtMost => If i j yes no
      | Above => If i j no yes
      | AtLeast => If j i yes no
      | Below => If j i no yes
      | Equal => If distance (Num 0) yes no
      | Unequal => If distance (Num 0) no yes
      end
  end.

Definition interval (t : type) : outcome (index * index) :=
  match t with Nat i j => Ok (i, j) | _ => Reject "the type must be an interval" end.

Definition function (t : type) : outcome (index * type * type) :=
  match t with Modal i s t => Ok (i, s, t) | _ => Reject "the type must be a function" end.

(** [σ{0/a}] and [τ{0/a}], for [[a < 1]·(σ ⊸ τ)]. *)
Definition single_use (t : type) : outcome (type * type) :=
  do (count, s, t) <- function t;
  check index_eqb count (Num 1) else "the function must have exactly one use";
  Ok (open_type (Num 0) s, open_type (Num 0) t).

Fixpoint join_all (so_far : context) (premises : list judgement) : option context :=
  match premises with
  | [] => Some so_far
  | p :: rest =>
      match join so_far (bindings p) with Some more => join_all more rest | None => None end
  end.

Definition weight_sum (premises : list judgement) : index :=
  match map weight premises with [] => Num 0 | w :: rest => fold_left plus rest w end.

Section Rules.
Context {E : equations} {L : limits} (s : setting) (stated : judgement).

Definition concludes (w : index) (t : program) (ty : type) : outcome unit :=
  check program_eqb (term stated) t else "the program must be the rule's";
  check type_eqb (result stated) ty else "the type must be the rule's";
  check index_eqb (weight stated) w else "the weight must be the rule's"; Ok tt.

(** The premise has the stated scope, and after it these variables and constraints. *)
Definition extends (p : judgement) (xs : list name) (facts : list fact) : bool :=
  list_eqb Nat.eqb (names p) (names stated ++ xs) &&
  list_eqb fact_eqb (constraints p) (constraints stated ++ facts).

Definition side_condition := entails s (names stated) (constraints stated).

Definition by_ax : outcome unit :=
  match term stated with
  | Free x =>
      expect (t, _) <- take x (bindings stated) else "the context lacks a variable";
      concludes (Num 0) (Free x) t
  | _ => Reject "the program must be a variable"
  end.

Definition by_num : outcome unit :=
  match term stated with
  | Numeral n => concludes (Num 0) (Numeral n) (Nat (Num n) (Num n))
  | _ => Reject "the program must be a numeral"
  end.

(** [succ] and [pred]. *)
Definition by_shift (form : program -> program) (o : primitive) (p : judgement) : outcome unit :=
  check extends p [] [] else "the premise must have the rule's scope";
  check same_context (bindings stated) (bindings p) else "the context must be the rule's";
  do (i, j) <- interval (result p);
  concludes (weight p) (form (term p)) (Nat (binary o i (Num 1)) (binary o j (Num 1))).

(** [Γ₁ ⊎ … ⊎ Γₙ ⊢_{K₁ + … + Kₙ} t : ty]. With no premise, any context and the weight 0. *)
Definition concludes_all (premises : list judgement) (t : program) (ty : type) : outcome unit :=
  expect joined <- join_all [] premises else "the contexts must have a sum";
  check match premises with [] => true | _ => same_context (bindings stated) joined end
    else "the context must be the sum of the premises'";
  concludes (weight_sum premises) t ty.

Definition operand (p : judgement) : outcome index :=
  check extends p [] [] else "the premise must have the rule's scope";
  do (i, j) <- interval (result p);
  check index_eqb i j else "the interval of an operand must have the same two ends"; Ok i.

Definition by_op (premises : list judgement) : outcome unit :=
  match term stated with
  | Operate o _ =>
      do values <- traverse operand premises;
      let value := operator_index o values in
      concludes_all premises (Operate o (map term premises)) (Nat value value)
  | _ => Reject "the program must be an operation"
  end.

Definition by_app (f u : judgement) : outcome unit :=
  check extends f [] [] && extends u [] [] else "the premise must have the rule's scope";
  do (domain, codomain) <- single_use (result f);
  check type_eqb (result u) domain else "the argument must have the type of the parameter";
  concludes_all [f; u] (Apply (term f) (term u)) codomain.

Definition by_if (test zero positive : judgement) : outcome unit :=
  do (low, high) <- interval (result test);
  check extends test [] [] && extends zero [] [Le low (Num 0)] &&
        extends positive [] [Le (Num 1) high]
    else "the premise must have the rule's scope";
  check type_eqb (result positive) (result zero) && index_eqb (weight positive) (weight zero) &&
        same_context (bindings zero) (bindings positive)
    else "the branches must have one type, one weight and one context";
  concludes_all [test; zero] (Ifz (term test) (term zero) (term positive)) (result zero).

Definition by_subs (p : judgement) (side : proof) : outcome unit :=
  check extends p [] [] else "the premise must have the rule's scope";
  check program_eqb (term stated) (term p) else "the program must be the rule's";
  expect pairs <- align (bindings stated) (bindings p) else "the context lacks a variable";
  let pairs := pairs ++ [(result p, result stated)] in
  check forallb (fun st => same_skeleton (fst st) (snd st)) pairs
    else "the types must have one skeleton";
  side_condition side
    (map (fun st => Subtype (fst st) (snd st)) pairs ++ [Le (weight p) (weight stated)]).

(** What [lam] and [fix] share. The premise is [φ, a; Φ, a < count; Γ, x : bound ⊢_K t : τ], and
    the conclusion [Σ(a < count) Γ ⊢_{count + sum(a < count, K)}].
    Gives [a], [count] and [bound]. *)
Definition copies (p : judgement) (x : name) : outcome (name * index * type) :=
  let a := last (names p) 0 in
  let count := match last (constraints p) (Eq (Num 0) (Num 0)) with Le _ i => i | _ => Num 0 end in
  check extends p [a] [less (Var a) count] else "the premise must have the rule's scope";
  check forallb (all_in_fact (fresh a)) (constraints stated) && fresh a count
    else "the count must not mention the copy";
  expect (bound, rest) <- take x (bindings p) else "the context lacks a variable";
  check negb (among x (map fst rest)) else "variables must be distinct";
  check matches (is_sum a count) (bindings stated) rest
    else "the context must be the sum of the premise's";
  check index_eqb (weight stated) (plus count (Sum count (bind a (weight p))))
    else "the weight must be the rule's";
  Ok (a, count, bound).

Definition by_lam (p : judgement) (x : name) : outcome unit :=
  do (a, count, bound) <- copies p x;
  concludes (weight stated) (Lam (abstract x 0 (term p)))
            (Modal count (bind_type a bound) (bind_type a (result p))).

Definition by_fix (p : judgement) (x a : name) (finite children : proof) : outcome unit :=
  do (b, count, bound) <- copies p x;
  do (kids, domain, codomain) <- function bound;
  do (argument, answer) <- single_use (result p);
  do (roots, _, _) <- function (result stated);
  do inside <- below s {| scope := names p; known := constraints p |} a kids;
  check negb (a =? b) && fresh a kids &&
        forallb (all_in_type (fresh a)) [domain; codomain; argument; answer]
    else "the variable must be new";
  let trees start number := Forest start number (bind b kids) in
  let at_node node := on_type (put [b] [node]) in
  let next := plus (Var b) (Num 1) in
  let child := at_node (plus next (trees next (Var a))) in
  let root := at_node (trees (Num 0) (Var a)) in
  check same_skeleton domain argument && same_skeleton codomain answer
    else "the types must have one skeleton";
  do _ <- side_condition finite [Le (trees (Num 0) roots) count];
  do _ <- check_proof s children (inside, [Subtype (open_type (Var a) domain) (child argument);
                                           Subtype (child answer) (open_type (Var a) codomain)]);
  concludes (weight stated) (Fix (abstract x 0 (term p)))
            (Modal roots (bind_type a (root argument)) (bind_type a (root answer))).

Definition by_reuse (p : judgement) (xs : list name) (values : list index) (side : proof) :=
  check distinct xs && included Nat.eqb xs (names p) && (length xs =? length values)
    else "only the premise's variables are replaced, each once";
  check included Nat.eqb (names p) (xs ++ names stated) && forallb (within (names stated)) values
    else "a variable must be in scope";
  let theta := put xs values in
  do _ <- side_condition side (map (fun i => Le i i) values ++ map (on_fact theta) (constraints p));
  check covers (fun t u => type_eqb t (on_type theta u)) (bindings stated) (bindings p)
    else "the context must give the types that the rule does";
  concludes (theta (weight p)) (term p) (on_type theta (result p)).

Definition derive (r : rule) (premises : list judgement) : outcome unit :=
  check well_formed_judgement stated else "a judgement must be well formed";
  match r, premises with
  | ByAx, [] => by_ax
  | ByNum, [] => by_num
  | BySucc, [p] => by_shift Succ Add p
  | ByPred, [p] => by_shift Pred Sub p
  | ByOp, _ => by_op premises
  | ByApp, [f; u] => by_app f u
  | ByIf, [test; zero; positive] => by_if test zero positive
  | BySubs side, [p] => by_subs p side
  | ByLam x, [p] => by_lam p x
  | ByFix x a finite children, [p] => by_fix p x a finite children
  | ByReuse xs values side, [p] => by_reuse p xs values side
  | _, _ => Reject "the rule must have its number of premises"
  end.
End Rules.
