(** * Evaluation, and the closing [compute] (section 4.4) *)

From Dlpcf Require Import Prelude Cells Terms Indices Substitution.

(** How deep an evaluation may go, and how many nodes a forest may have. Past either there is no
    verdict. Soundness holds for all values. *)
Class limits := { max_depth : nat; max_nodes : nat }.

Fixpoint traverse {A B} (f : A -> outcome B) (l : list A) : outcome (list B) :=
  match l with [] => Ok [] | a :: l => do b <- f a; do bs <- traverse f l; Ok (b :: bs) end.

Lemma traverse_sound {A B} (f : A -> outcome B) (R : A -> B -> Prop) :
  (forall a b, f a = Ok b -> R a b) -> forall l bs, traverse f l = Ok bs -> Forall2 R l bs.
Proof.
  intros Hf. induction l as [|a l IH]; cbn; intros bs H; [now injection H as <-|].
  got H b as Hb. got H rest as Hrest. injection H as <-. auto.
Qed.

Lemma traverse_all {A B} (f : A -> outcome B) (P : B -> Prop) l bs :
  (forall a b, f a = Ok b -> P b) -> traverse f l = Ok bs -> Forall P bs.
Proof. intros Hf H. apply (traverse_sound f (fun _ => P) Hf) in H. induction H; auto. Qed.

Fixpoint add_up (term : nat -> outcome nat) (count so_far : nat) : outcome nat :=
  match count with 0 => Ok so_far | S a => do x <- term a; add_up term a (so_far + x) end.

Fixpoint count_nodes (children : nat -> outcome nat) (fuel next trees so_far : nat) : outcome nat :=
  match trees, fuel with
  | 0, _ => Ok so_far
  | _, 0 => OutOfFuel
  | S trees, S fuel => do k <- children next;
      count_nodes children fuel (S next) (trees + k) (S so_far)
  end.

Fixpoint each_from (test : nat -> outcome unit) (start count : nat) : outcome unit :=
  match count with 0 => Ok tt | S count => do _ <- test start; each_from test (S start) count end.

Lemma add_up_sound term (P : nat -> nat -> Prop) : (forall a x, term a = Ok x -> P a x) ->
  forall n so_far v, add_up term n so_far = Ok v -> exists s, sums P n s /\ v = so_far + s.
Proof.
  intros HP. induction n as [|n IH]; cbn; intros so_far v H.
  - injection H as <-. exists 0. now rewrite sums_zero.
  - got H x as Hx. apply IH in H as (s & Hs & ->). exists (s + x).
    split; [apply sums_next; eauto 6|lia].
Qed.

Lemma count_nodes_sound children (P : nat -> nat -> Prop) :
  (forall a x, children a = Ok x -> P a x) ->
  forall fuel next trees so_far v, count_nodes children fuel next trees so_far = Ok v ->
  exists n, forest P next trees n /\ v = so_far + n.
Proof.
  intros HP. induction fuel as [|fuel IH]; intros next [|trees] so_far v H; cbn in H; try easy;
    try (injection H as <-; exists 0; split; [constructor|lia]).
  got H k as Hk. apply IH in H as (n & Hn & ->). exists (S n). split; [econstructor; eauto|lia].
Qed.

Lemma each_from_sound test count : forall start u, each_from test start count = Ok u ->
  forall a, start <= a < start + count -> test a = Ok tt.
Proof.
  induction count as [|count IH]; cbn; intros start u H a Ha; [lia|]. got H [] as Hstart.
  destruct (Nat.eq_dec a start) as [->|]; [easy|]. apply (IH _ _ H). lia.
Qed.

Section Computation.
Context {E : equations} {L : limits}.

Definition call := (symbol * list datum)%type.

(** Only calls on plain numbers are compared, as that takes no time. *)
Definition same_call (c d : call) :=
  BinPos.Pos.eqb (fst c) (fst d) &&
  list_eqb (fun a b => match a, b with Plain m, Plain n => m =? n | _, _ => false end) (snd c)
    (snd d).

Fixpoint assign_data (xs : list name) (ds : list datum) (x : name) : datum :=
  match xs, ds with
  | y :: xs, d :: ds => if x =? y then d else assign_data xs ds x
  | _, _ => Plain 0
  end.

(** [callers] has the last few calls under way. A longer circle of calls runs out of fuel. *)
Fixpoint eval_from (fuel : nat) (callers : list call) (data : name -> datum) bound (i : index) :=
  match fuel with
  | 0 => OutOfFuel
  | S fuel =>
      let here := eval_from fuel callers data bound in
      let inside body a := do d <- eval_from fuel callers data (a :: bound) body; Ok (code d) in
      match i with
      | Var x => Ok (data x)
      | Bound k => expect v <- nth_error bound k else "a variable must have its binder";
          Ok (Plain v)
      | Num n => Ok (Plain n)
      | App (Prim p) l => do ds <- traverse here l; Ok (primitive_datum p ds)
      | App (Call f) l =>
          do ds <- traverse here l;
          expect (xs, body) <- equation f else "a symbol must have its equation";
          check negb (member same_call (f, ds) callers) else "a call must not need its own value";
          eval_from fuel ((f, ds) :: firstn 7 callers) (assign_data xs ds) [] body
      | If i j yes no => do m <- here i; do n <- here j; here (if datum_leb m n then yes else no)
      | Sum count body => do n <- here count; do v <- add_up (inside body) (code n) 0; Ok (Plain v)
      | Forest start trees children =>
          do m <- here start; do n <- here trees;
          do v <- count_nodes (inside children) max_nodes (code m) (code n) 0; Ok (Plain v)
      end
  end.

Lemma assign_data_code xs : forall ds x, assign xs (map code ds) x = code (assign_data xs ds x).
Proof.
  induction xs as [|y xs IH]; intros [|d ds] x; try easy. cbn. unfold update. now destruct (x =? y).
Qed.

Lemma eval_from_sound fuel : forall callers data rho bound i d, (forall x, rho x = code (data x)) ->
  eval_from fuel callers data bound i = Ok d -> means rho bound i (code d).
Proof.
  induction fuel as [|fuel IH]; [easy|]. intros callers data rho bound i d Hdata H.
  pose proof (fun bound i d => IH callers data rho bound i d Hdata) as Hpart.
  assert (Hoperands : forall l ds, traverse (eval_from fuel callers data bound) l = Ok ds ->
                                   Forall2 (means rho bound) l (map code ds)).
  { intros l ds Hds%(traverse_sound _ _ (Hpart bound)). induction Hds; now constructor. }
  assert (Hinside : forall body a v,
    (do d <- eval_from fuel callers data (a :: bound) body; Ok (code d)) = Ok v ->
    means rho (a :: bound) body v).
  { intros body a v Hv. got Hv e as He. injection Hv as <-. auto. }
  destruct i as [x|k|n|[p|f] l|i j yes no|count body|start trees children]; cbn [eval_from] in H.
  - injection H as <-. symmetry. apply Hdata.
  - got H w as Hw. now injection H as <-.
  - now injection H as <-.
  - got H ds as Hds. injection H as <-. rewrite primitive_datum_code.
    now apply means_prim, Hoperands.
  - got H ds as Hds. got H [xs body] as Hf. passed H. apply denotes_app. exists (map code ds).
    split; [auto|]. apply calls_unfold. exists xs, body. split; [easy|].
    exact (IH _ _ _ _ _ _ (assign_data_code xs ds) H).
  - got H m as Hm. got H n as Hn. rewrite datum_leb_code in H.
    apply (if_decided _ _ _ _ _ _ (code m) (code n)); auto.
  - got H n as Hn. got H v as Hv. injection H as <-. apply (sum_value _ _ _ _ (code n)); [auto|].
    now apply (add_up_sound _ _ (Hinside body)) in Hv as (s & Hs & ->).
  - got H m as Hm. got H n as Hn. got H v as Hv. injection H as <-.
    apply (forest_value _ _ _ _ _ (code m) (code n)); [auto..|].
    now apply (count_nodes_sound _ _ (Hinside children)) in Hv as (s & Hs & ->).
Qed.

Definition eval (rho : valuation) := eval_from max_depth [] (fun x => Plain (rho x)).

Lemma eval_sound rho bound i d : eval rho bound i = Ok d -> means rho bound i (code d).
Proof. now apply eval_from_sound. Qed.

Definition at_most rho bound (i j : index) : outcome datum :=
  do m <- eval rho bound i; do n <- eval rho bound j;
  check datum_leb m n else "a goal must evaluate to true"; Ok m.

Lemma at_most_sound rho bound i j m : at_most rho bound i j = Ok m ->
  exists n, means rho bound i (code m) /\ means rho bound j n /\ code m <= n.
Proof.
  unfold at_most. intros H. got H x as Hx. got H n as Hn. passed H as Hle. injection H as <-.
  rewrite datum_leb_code, Nat.leb_le in Hle. apply eval_sound in Hx, Hn. eauto.
Qed.

(** Confirms [s ⊑ t], or [t ⊑ s] if [flip]. *)
Fixpoint confirm_subtype rho bound (flip : bool) (s t : type) : outcome unit :=
  let ordered i j := if flip then at_most rho bound j i else at_most rho bound i j in
  match s, t with
  | Nat i j, Nat k h => do _ <- ordered k i; do _ <- ordered j h; Ok tt
  | Modal i s t, Modal j s' t' =>
      do n <- ordered j i;
      each_from (fun a => do _ <- confirm_subtype rho (a :: bound) (negb flip) s s';
                          confirm_subtype rho (a :: bound) flip t t') 0 (code n)
  | _, _ => Reject "the types must have one skeleton"
  end.

Lemma confirm_subtype_sound rho s :
  forall bound flip t u, confirm_subtype rho bound flip s t = Ok u ->
  if flip then subtype rho bound t s else subtype rho bound s t.
Proof.
  induction s as [i j|i s IHs t IHt]; intros bound flip [k h|k s' t'] u H; try easy; cbn in H.
  - got H x as Hlow. got H y as Hhigh.
    destruct flip; apply at_most_sound in Hlow as (? & ? & ? & ?), Hhigh as (? & ? & ? & ?);
      econstructor; eassumption.
  - got H n as Hn.
    assert (Hcopies : forall a, a < code n ->
      (if negb flip then subtype rho (a :: bound) s' s else subtype rho (a :: bound) s s') /\
      (if flip then subtype rho (a :: bound) t' t else subtype rho (a :: bound) t t')).
    { intros a Ha. apply each_from_sound with (a := a) in H; [|lia]. got H w as Hs.
      split; [eapply IHs|eapply IHt]; eassumption. }
    destruct flip; apply at_most_sound in Hn as (? & ? & ? & ?); econstructor; try eassumption;
      apply Hcopies.
Qed.

Definition truth rho (f : fact) : outcome bool :=
  match f with
  | Le i j => do m <- eval rho [] i; do n <- eval rho [] j; Ok (datum_leb m n)
  | Eq i j => do m <- eval rho [] i; do n <- eval rho [] j; Ok (datum_eqb m n)
  | Subtype s t => do _ <- confirm_subtype rho [] false s t; Ok true
  end.

Lemma truth_sound rho f b : truth rho f = Ok b -> holds rho f <-> b = true.
Proof.
  destruct f as [i j|i j|s t]; cbn [truth]; intros H.
  - got H m as Hm. got H n as Hn. injection H as <-. apply eval_sound in Hm, Hn.
    rewrite datum_leb_code, Nat.leb_le.
    split; [intros (? & ? & ? & ? & ?); now merge_values|intros; now by_values].
  - got H m as Hm. got H n as Hn. injection H as <-. apply eval_sound in Hm, Hn.
    rewrite datum_eqb_code.
    split; [intros (? & ? & ?); now merge_values|intros; now by_values].
  - got H u as Hu. injection H as <-. now apply confirm_subtype_sound in Hu.
Qed.

Definition assigned_truth (assigned : list name) rho (f : fact) : outcome bool :=
  check all_in_fact (within assigned) f else "each variable must have a bound"; truth rho f.

(** [x], [slack] and [limit], if [f] is [x + slack ≤ limit] and makes [x] take values. *)
Definition bounds (assigned : list name) (f : fact) : option (name * nat * index) :=
  match f with
  | Le i limit =>
      let ranges x slack :=
        if negb (among x assigned) && within assigned limit then Some (x, slack, limit) else None in
      match i, as_binary Add i with
      | Var x, _ => ranges x 0
      | _, Some (Var x, one) => if index_eqb one (Num 1) then ranges x 1 else None
      | _, _ => None
      end
  | _ => None
  end.

Fixpoint search (goals facts : list fact) (assigned : list name) (rho : valuation) : outcome unit :=
  match facts with
  | [] =>
      do results <- traverse (assigned_truth assigned rho) goals;
      check forallb (fun b => b) results else "a goal must evaluate to true"; Ok tt
  | f :: rest =>
      match bounds assigned f with
      | Some (x, slack, limit) =>
          do n <- eval rho [] limit;
          each_from (fun v => search goals rest (x :: assigned) (update rho x v)) 0
            (S (code n) - slack)
      | None =>
          do keep <- assigned_truth assigned rho f;
          if keep then search goals rest assigned rho else Ok tt
      end
  end.

Definition compute (goals facts : list fact) := search goals facts [] (fun _ => 0).

Definition agree (xs : list name) (rho rho' : valuation) := forall x, In x xs -> rho x = rho' x.

Lemma means_within xs rho rho' i bound :
  agree xs rho rho' -> within xs i = true -> means rho bound i == means rho' bound i.
Proof. intros Hagree H%(included_incl _ nat_eqb_eq). apply means_agree. auto. Qed.

Lemma assigned_truth_sound xs rho rho' f b :
  agree xs rho rho' -> assigned_truth xs rho f = Ok b -> holds rho' f <-> b = true.
Proof.
  unfold assigned_truth. intros Hagree H. passed H as Hwithin. rewrite <- (truth_sound _ _ _ H).
  symmetry. apply (holds_all (within xs)); [|easy]. intros i bound. now apply means_within.
Qed.

Lemma bounds_sound xs f x slack limit rho : bounds xs f = Some (x, slack, limit) -> holds rho f ->
  within xs limit = true /\ exists n, means rho [] limit n /\ rho x + slack <= n.
Proof.
  destruct f as [i j| |]; try easy. intros H (m & n & Hm & Hn & Hle). cbn [bounds] in H.
  destruct (as_binary Add i) as [[a one]|] eqn:Hsum.
  - apply as_binary_eq in Hsum as ->. destruct a; try easy.
    cbn [binary as_binary primitive_eqb] in H.
    passed H as Hone. passed H as Hranges. injection H as <- <- <-. split_tests.
    apply index_eqb_eq in Hone as ->. apply binary_inv in Hm as (? & ? & -> & -> & ->). eauto.
  - destruct i; try easy; [|now rewrite Hsum in H]. passed H as Hranges. injection H as <- <- <-.
    split_tests.
    rewrite Nat.add_0_r, <- Hm. eauto.
Qed.

(** The search follows the branch that agrees with the true valuation. *)
Lemma search_sound goals facts actual : Forall (holds actual) facts ->
  forall xs rho u, search goals facts xs rho = Ok u -> agree xs rho actual ->
  Forall (holds actual) goals.
Proof.
  induction 1 as [|f rest Hf _ IH]; intros xs rho u H Hagree; cbn [search] in H.
  - got H results as Hresults. passed H as Hall.
    apply (traverse_sound _ _ (fun f b => assigned_truth_sound _ _ _ f b Hagree)) in Hresults.
    induction Hresults; [easy|]. cbn in Hall. split_tests. constructor; tauto.
  - destruct (bounds xs f) as [[[x slack] limit]|] eqn:Hbounds.
    + got H n as Hn. destruct (bounds_sound _ _ _ _ _ _ Hbounds Hf) as (Hwithin & n' & Hn' & Hle).
      apply eval_sound, (means_within _ _ _ _ _ Hagree Hwithin) in Hn. merge_values.
      apply each_from_sound with (a := actual x) in H; [|lia]. apply (IH _ _ _ H).
      intros y Hy. unfold update. destruct (Nat.eqb_spec y x) as [->|]; [easy|].
      destruct Hy; [congruence|auto].
    + got H keep as Hkeep. apply (assigned_truth_sound _ _ _ _ _ Hagree Hkeep) in Hf as ->. eauto.
Qed.

Theorem compute_sound goals facts u rho :
  compute goals facts = Ok u -> Forall (holds rho) facts -> Forall (holds rho) goals.
Proof. intros H Hfacts. now apply (search_sound _ _ _ Hfacts _ _ _ H). Qed.
End Computation.
