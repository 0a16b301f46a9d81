(** * Proofs and their states (section 4) *)

From Coq Require Import ZArith.
From Dlpcf Require Import Prelude Terms Indices Substitution Defined.

(** [@n] or [~n] *)
Inductive citation := Forward (n : nat) | Backward (n : nat).
Inductive factor := Known (n : nat) | Factor (i : index).
Definition combination := list (Z * list factor).

Inductive inference :=
| Have (f : fact)
| Use (lemma : positive) (arguments : list index)
| Induct (level : nat) (arguments : list index)
| Rewrite (i : index) (rules : list citation)
| Unfold (i : index) (rules : list citation)
| Minus (i : index)
| Cutoff (i : index)
| Divide (i : index)
| Split (sum : index)
| Flatten (sum : index)
| Linear (sum : index)
| Summand (sum position : index)
| Termwise (a : name) (count : index) (f : fact)
| Parts (i j : index)
| Whole (i : index).

Inductive closing :=
| Same (rules : list citation)
| Each
| Cases (i j : index)
| Arith (scale : nat) (c : combination)
| Absurd (c : combination)
| Both
| Intervals
| Copies (a : name)
| Compute (facts : list nat).

(** [nested] holds the proofs that the inference or closing takes, in order. *)
Inductive proof :=
| Infer (i : inference) (nested : list proof) (rest : proof)
| Close (c : closing) (nested : list proof).

(** What stays the same throughout a proof. *)
Record setting := {
  lemma_named : positive -> option claim;
  is_total : symbol -> nat -> bool;
  (** The lemma that is being proved, and its measure. *)
  current : option (claim * list index) }.

Record state := { scope : list name; known : list fact }.

(** What a nested proof must show. *)
Definition obligation := (state * list fact)%type.

Definition learn (st : state) (facts : list fact) := {| scope := scope st; known :=
  known st ++ facts |}.

Definition cited (st : state) (n : nat) : outcome fact :=
  expect f <- nth_error (known st) n else "a cited fact must be known here";
  check is_constraint f else "a cited fact must be a constraint"; Ok f.

Definition cited_rule (st : state) (c : citation) : outcome fact :=
  match c with
  | Forward n => cited st n
  | Backward n =>
      do f <- cited st n;
      match f with Eq i j => Ok (Eq j i) | _ => Reject "only an equation can be read backwards" end
  end.

Section State.
Context {E : equations} (s : setting).

Definition is_evident (st : state) := evident (is_total s) (known st).

(** For an index that the proof writes. *)
Definition usable (st : state) (i : index) := within (scope st) i && is_evident st i.

Definition measure := match current s with Some (_, m) => m | None => [] end.

(** The state with the new variable [a] and the fact [a < count]. The scope has all the variables
    of the state, so the second check follows from the first. Making it spares an invariant. *)
Definition below (st : state) (a : name) (count : index) : outcome state :=
  check negb (among a (scope st)) else "the variable must be new";
  check forallb (all_in_fact (fresh a)) (known st) && fresh a count && forallb (fresh a) measure
    else "the variable must be new";
  Ok {| scope := a :: scope st; known := known st ++ [less (Var a) count] |}.

(** The measure is lexicographically lower under [rho'] than under [rho]. *)
Fixpoint lower (m : list index) (rho' rho : valuation) : Prop :=
  match m with
  | [] => False
  | i :: m => exists x y, means rho' [] i x /\ means rho [] i y /\
                          (x < y \/ x <= y /\ lower m rho' rho)
  end.

Lemma lower_well_founded m : well_founded (lower m).
Proof.
  induction m as [|i m IHm]; [now constructor|].
  assert (Hdefined : forall x rho, means rho [] i x -> Acc (lower (i :: m)) rho).
  { induction x as [x IHx] using lt_wf_ind. intros rho. induction (IHm rho) as [rho _ IHrho].
    intros Hx. constructor. intros rho' (y & x' & Hy & Hx' & Hlower). merge_values.
    destruct (Nat.lt_ge_cases y x); [eauto|]. replace y with x in Hy by lia.
    apply IHrho; [|easy]. destruct Hlower as [|[]]; [lia|easy]. }
  constructor. intros rho' (x & _ & Hx & _). eauto.
Qed.

Definition claim_at (c : claim) rho :=
  Forall (holds rho) (hypotheses c) -> Forall (holds rho) (conclusions c).

Definition induction_hypothesis rho :=
  forall c m, current s = Some (c, m) -> forall rho', lower m rho' rho -> claim_at c rho'.

Definition meets rho (st : state) := Forall (holds rho) (known st) /\ induction_hypothesis rho.

Definition follows (o : obligation) := forall rho, meets rho (fst o) -> Forall (holds rho) (snd o).

Definition sound_setting :=
  totality (is_total s) /\ forall key c, lemma_named s key = Some c -> true_claim c.

Lemma meets_learn rho st facts :
  meets rho st -> Forall (holds rho) facts -> meets rho (learn st facts).
Proof. intros [Hknown Hinduction] H. split; [now apply Forall_app|easy]. Qed.

Lemma cited_sound rho st n f : meets rho st -> cited st n = Ok f -> holds rho f.
Proof.
  unfold cited. intros [Hknown _] H. got H g as Hg. passed H. injection H as <-.
  rewrite Forall_forall in Hknown. eapply Hknown, nth_error_In, Hg.
Qed.

Lemma cited_rule_sound rho st c f : meets rho st -> cited_rule st c = Ok f -> holds rho f.
Proof.
  destruct c as [n|n]; cbn; intros Hmeets H; [eauto using cited_sound|].
  destruct (cited st n) as [[|i j|]| |] eqn:Hg; try easy. injection H as <-.
  destruct (cited_sound _ _ _ _ Hmeets Hg) as (v & Hi & Hj). now exists v.
Qed.

Lemma is_evident_sound rho st i :
  sound_setting -> meets rho st -> is_evident st i = true -> defined rho i.
Proof. intros [Htotal _] [Hknown _]. now apply evident_sound. Qed.

Lemma usable_sound rho st i : sound_setting -> meets rho st -> usable st i = true -> defined rho i.
Proof. intros Hs Hmeets [_ H]%andb_prop. now apply (is_evident_sound rho st). Qed.

Lemma lower_fresh a v rho' rho m :
  forallb (fresh a) m = true -> lower m rho' (update rho a v) -> lower m rho' rho.
Proof.
  induction m as [|i m IH]; [easy|]. intros [Hi Hm]%andb_prop (x & y & Hx & Hy & Hlower).
  apply (means_fresh a _ _ _ _ (except_update a rho v) Hi) in Hy. exists x, y. tauto.
Qed.

Lemma below_sound rho st a count st' n v : below st a count = Ok st' ->
  meets rho st -> means rho [] count n -> v < n -> meets (update rho a v) st'.
Proof.
  unfold below. intros H [Hknown Hinduction] Hn Hv. passed H. passed H as Hfresh. injection H as <-.
  apply andb_prop in Hfresh as [[Hfacts Hcount]%andb_prop Hmeasure]. split.
  - now apply all_hold_below with n.
  - intros c m Hcurrent rho' Hlower. unfold measure in Hmeasure. rewrite Hcurrent in Hmeasure.
    eapply Hinduction, lower_fresh; eassumption.
Qed.

Lemma alike_enter a rho v t : all_in_type (fresh a) t = true ->
  alike (update rho a v) [] (open_type (Var a) t) rho [v] t.
Proof.
  intros Ha. eapply alike_trans; [apply alike_open, means_var|]. rewrite update_same.
  exact (alike_fresh a _ _ _ _ (except_update a rho v) Ha).
Qed.
End State.
