(** * Outcomes of checks, and lemmas on lists and finite sums *)

From Coq Require Export String.
From Coq Require Export BinNums Bool Arith Lia List Setoid.
From Dlpcf Require Export Meaning.
Export ListNotations.

#[global] Open Scope string_scope.
#[global] Open Scope list_scope.
#[global] Open Scope nat_scope.

Inductive outcome (A : Type) := Ok (a : A) | Reject (why : string) | OutOfFuel.
Arguments Ok {A}.
Arguments Reject {A}.
Arguments OutOfFuel {A}.

Notation "'check' b 'else' why ; k" := (if b then k else Reject why)
  (at level 200, b at level 100, why at level 0, k at level 200, only parsing).
Notation "'do' x <- e ; k" :=
  (match e with Ok x => k | Reject why => Reject why | OutOfFuel => OutOfFuel end)
  (at level 200, x pattern, e at level 100, k at level 200, only parsing).
Notation "'expect' x <- e 'else' why ; k" := (match e with Some x => k | None => Reject why end)
  (at level 200, x pattern, e at level 100, why at level 0, k at level 200, only parsing).

(** [passed H as name] takes the next check off [H : ... = Ok _], and names what it found.
    [passed H] forgets it: that is for the checks that soundness does not need. *)
Tactic Notation "passed" hyp(H) "as" ident(name) :=
  match type of H with (if ?b then _ else _) = _ => destruct b eqn:name; [|discriminate H] end.
Tactic Notation "passed" hyp(H) := let name := fresh in passed H as name; clear name.
Tactic Notation "got" hyp(H) simple_intropattern(x) "as" ident(name) :=
  match type of H with
  | match ?e with Ok _ => _ | Reject _ => _ | OutOfFuel => _ end = _ =>
      destruct e as [x| |] eqn:name; [|discriminate H..]
  | match ?e with Some _ => _ | None => _ end = _ => destruct e as [x|] eqn:name; [|discriminate H]
  end.

(** Splits each hypothesis [a && b = true]. *)
Ltac split_tests :=
  repeat match goal with H : _ && _ = true |- _ => apply andb_prop in H; destruct H end.

Section Lists.
Context {A : Type} (eqb : A -> A -> bool).

Fixpoint list_eqb (l m : list A) : bool :=
  match l, m with
  | [], [] => true
  | a :: l, b :: m => eqb a b && list_eqb l m
  | _, _ => false
  end.

Fixpoint member (a : A) (l : list A) : bool :=
  match l with [] => false | b :: l => eqb a b || member a l end.

Fixpoint union (l m : list A) : list A :=
  match l with [] => m | a :: l => if member a m then union l m else a :: union l m end.

Definition unions (ls : list (list A)) := fold_right union [] ls.
Definition included (l m : list A) := forallb (fun a => member a m) l.

Lemma list_eqb_eq_in l : (forall a b, In a l -> eqb a b = true -> a = b) ->
  forall m, list_eqb l m = true -> l = m.
Proof.
  induction l as [|a l IH]; intros Heq [|b m] H; try easy.
  cbn in *. split_tests. f_equal; auto.
Qed.

Hypothesis eqb_eq : forall a b, eqb a b = true -> a = b.

Lemma list_eqb_eq l m : list_eqb l m = true -> l = m.
Proof. apply list_eqb_eq_in. auto. Qed.

Lemma member_in a l : member a l = true -> In a l.
Proof.
  induction l as [|b l IH]; [easy|]. intros [H|H]%orb_prop; [left; symmetry|right]; auto.
Qed.

Lemma in_union a l m : In a (union l m) <-> In a l \/ In a m.
Proof.
  induction l as [|b l IH]; cbn; [tauto|]. destruct (member b m) eqn:Hb; cbn; [|tauto].
  apply member_in in Hb. intuition (subst; auto).
Qed.

Lemma in_unions {B} (f : B -> list A) a l :
  In a (unions (map f l)) <-> exists b, In b l /\ In a (f b).
Proof.
  rewrite <- in_flat_map. induction l as [|b l IH]; [easy|].
  cbn. rewrite in_union, in_app_iff. unfold unions in IH. tauto.
Qed.

Lemma included_incl l m : included l m = true -> incl l m.
Proof. unfold included. rewrite forallb_forall. intros H a Ha. apply member_in, H, Ha. Qed.
End Lists.

Lemma nat_eqb_eq a b : (a =? b) = true -> a = b.
Proof. apply Nat.eqb_eq. Qed.

Definition among := member Nat.eqb.

Lemma not_among x l : negb (among x l) = true -> ~ In x l.
Proof.
  induction l as [|y l IH]; [easy|]. cbn. destruct (Nat.eqb_spec x y); [easy|].
  intros H [Hy|Hl]; [congruence|now apply IH].
Qed.

Fixpoint distinct (l : list name) : bool :=
  match l with [] => true | x :: l => negb (among x l) && distinct l end.

Lemma forallb_Forall {A} (test : A -> bool) (P : A -> Prop) l :
  (forall a, test a = true -> P a) -> forallb test l = true -> Forall P l.
Proof. rewrite forallb_forall, Forall_forall. auto. Qed.

Lemma Forall_one {A} (P : A -> Prop) a : P a -> Forall P [a].
Proof. auto. Qed.

Lemma Forall_two {A} (P : A -> Prop) a b : Forall P [a; b] <-> P a /\ P b.
Proof. rewrite !Forall_cons_iff. intuition. Qed.

Lemma update_same rho x n : update rho x n x = n.
Proof. unfold update. now rewrite Nat.eqb_refl. Qed.

Lemma update_other rho x n y : y <> x -> update rho x n y = rho y.
Proof. unfold update. now intros ->%Nat.eqb_neq. Qed.

Lemma total_ext f g n : (forall a, a < n -> f a = g a) -> total f n = total g n.
Proof. induction n as [|n IH]; intros H; cbn; [easy|]. rewrite IH, H; auto. Qed.

Lemma total_le f g n : (forall a, a < n -> f a <= g a) -> total f n <= total g n.
Proof. induction n as [|n IH]; intros H; cbn; [easy|]. apply Nat.add_le_mono; auto. Qed.

Lemma total_split f m n : total f (m + n) = total f m + total (fun a => f (m + a)) n.
Proof. induction n as [|n IH]; [rewrite Nat.add_0_r|rewrite Nat.add_succ_r]; cbn; lia. Qed.

Lemma total_mono f m n : m <= n -> total f m <= total f n.
Proof. induction 1; cbn; lia. Qed.

Lemma total_add f g n : total (fun a => f a + g a) n = total f n + total g n.
Proof. induction n; cbn; lia. Qed.

Lemma total_scale c f n : total (fun a => c * f a) n = c * total f n.
Proof. induction n; cbn; lia. Qed.

Lemma total_const c n : total (fun _ => c) n = n * c.
Proof. induction n; cbn; lia. Qed.

Lemma total_flatten f row n :
  total (fun a => total (fun b => f (total row a + b)) (row a)) n = total f (total row n).
Proof. induction n as [|n IH]; cbn; [easy|]. now rewrite total_split, IH. Qed.

Lemma total_update f n x : total (update f n x) (S n) = total f n + x.
Proof.
  cbn. rewrite update_same. f_equal. apply total_ext. intros a Ha. apply update_other. lia.
Qed.

Lemma below_update (P : nat -> nat -> Prop) f n x :
  (forall a, a < n -> P a (f a)) -> P n x -> forall a, a < S n -> P a (update f n x a).
Proof.
  intros Hf Hx a Ha. unfold update. destruct (Nat.eqb_spec a n) as [->|]; [easy|apply Hf; lia].
Qed.

Lemma finite_choice (P : nat -> nat -> Prop) n :
  (forall a, a < n -> exists x, P a x) -> exists f, forall a, a < n -> P a (f a).
Proof.
  induction n as [|n IH]; intros H; [now exists (fun _ => 0)|].
  destruct IH as [f Hf]; [auto|]. destruct (H n) as [x Hx]; [auto|].
  exists (update f n x). now apply below_update.
Qed.
