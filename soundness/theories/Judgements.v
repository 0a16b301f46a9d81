(** * Judgements and their validity (sections 5 and 5.1) *)

From Dlpcf Require Import Prelude Machine Terms Types.

Definition relation_eqb (r q : relation) :=
  match r, q with
  | AtMost, AtMost | Above, Above | AtLeast, AtLeast | Below, Below | Equal, Equal
  | Unequal, Unequal => true
  | _, _ => false
  end.

Definition operator_eqb (o o' : operator) :=
  match o, o' with
  | Primitive p, Primitive q => primitive_eqb p q
  | Compare r, Compare q => relation_eqb r q
  | _, _ => false
  end.

Fixpoint program_eqb (t u : program) : bool :=
  match t, u with
  | Free m, Free n | Local m, Local n | Numeral m, Numeral n => m =? n
  | Lam t, Lam u | Fix t, Fix u | Succ t, Succ u | Pred t, Pred u => program_eqb t u
  | Apply t u, Apply t' u' => program_eqb t t' && program_eqb u u'
  | Ifz t u s, Ifz t' u' s' => program_eqb t t' && program_eqb u u' && program_eqb s s'
  | Operate o l, Operate o' l' => operator_eqb o o' && list_eqb program_eqb l l'
  | _, _ => false
  end.

Lemma operator_eqb_eq o o' : operator_eqb o o' = true -> o = o'.
Proof. destruct o as [p|[]], o' as [q|[]]; try easy. now intros ->%primitive_eqb_eq. Qed.

Lemma program_eqb_eq t : forall u, program_eqb t u = true -> t = u.
Proof.
  induction t as [| | | | | | | | |o l IH] using program_induction; intros []; try discriminate;
    cbn; intros Heq; split_tests; f_equal; auto using operator_eqb_eq with equal.
  rewrite Forall_forall in IH. apply (list_eqb_eq_in program_eqb); auto.
Qed.

(** Maps the free variables of [t], with the number of binders around each. *)
Fixpoint map_free (f : nat -> name -> program) (depth : nat) (t : program) : program :=
  let here := map_free f depth in
  match t with
  | Free x => f depth x
  | Local _ | Numeral _ => t
  | Lam t => Lam (map_free f (S depth) t)
  | Fix t => Fix (map_free f (S depth) t)
  | Apply t u => Apply (here t) (here u)
  | Succ t => Succ (here t)
  | Pred t => Pred (here t)
  | Ifz t u s => Ifz (here t) (here u) (here s)
  | Operate o l => Operate o (map here l)
  end.

Fixpoint program_within (xs : list name) (t : program) : bool :=
  match t with
  | Free x => among x xs
  | Local _ | Numeral _ => true
  | Lam t | Fix t | Succ t | Pred t => program_within xs t
  | Apply t u => program_within xs t && program_within xs u
  | Ifz t u s => program_within xs t && program_within xs u && program_within xs s
  | Operate _ l => forallb (program_within xs) l
  end.

(** Makes the body of a binder for [x]. *)
Definition abstract (x : name) := map_free (fun depth y => if y =? x then Local depth else Free y).

Fixpoint position (x : name) (xs : list name) : nat :=
  match xs with [] => 0 | y :: xs => if x =? y then 0 else S (position x xs) end.

(** Points each free variable at its place in an environment whose entries are called [xs]. *)
Definition locate (xs : list name) := map_free (fun depth x => Local (depth + position x xs)).

Definition lookup (xs : list name) (env : list value) (x : name) := nth_error env (position x xs).

Lemma locate_abstract x xs t : forall depth,
  locate xs (S depth) (abstract x depth t) = locate (x :: xs) depth t.
Proof.
  unfold locate, abstract.
  induction t as [y| | | | | | | | |o l IH] using program_induction; intros depth;
    cbn [map_free]; try (f_equal; auto; fail).
  - cbn [position]. destruct (y =? x); cbn [map_free]; f_equal; lia.
  - f_equal. rewrite map_map. apply map_ext_Forall. revert IH. apply Forall_impl. auto.
Qed.

Lemma closed_unchanged f t : forall depth, program_within [] t = true -> map_free f depth t = t.
Proof.
  induction t as [| | | | | | | | |o l IH] using program_induction; try easy; cbn; intros depth H;
    split_tests; f_equal; auto.
  induction IH; cbn in *; split_tests; f_equal; auto.
Qed.

(** [φ; Φ; Γ ⊢_W t : τ] *)
Record judgement := {
  names : list name;
  constraints : list fact;
  bindings : context;
  weight : index;
  term : program;
  result : type }.

Definition well_formed_judgement (j : judgement) : bool :=
  let in_scope := within (names j) in
  distinct (names j) &&
  forallb (fun f => is_constraint f && all_in_fact in_scope f) (constraints j) &&
  distinct (map fst (bindings j)) &&
  forallb (fun entry => all_in_type in_scope (snd entry)) (bindings j) &&
  in_scope (weight j) && program_within (map fst (bindings j)) (term j) &&
  all_in_type in_scope (result j).

Section Validity.
Context {E : equations}.

(** [start] halts at a value of type [t], and its steps and that value's price fit the budget. *)
Definition delivers rho (start : closure) (t : type) (budget : nat) :=
  exists c v r, yields (start, []) c v /\ has_type rho [] t v r /\ c + r <= budget.

Definition valid (j : judgement) :=
  forall rho xs env w q,
  Forall (holds rho) (constraints j) -> means rho [] (weight j) w ->
  fits rho (lookup xs env) (bindings j) q ->
  delivers rho (enclose (locate xs 0 (term j)) env) (result j) (w + q).
End Validity.
