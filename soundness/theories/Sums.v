(** * The laws of [sum] (section 4.3) *)

From Dlpcf Require Import Prelude Terms Indices Substitution Unfolding.

(** The right side of [split], for [sum(a < k + l, body)]. *)
Definition split_sum (k l body : index) := plus (Sum k body) (Sum l (advance k body)).

(** The right side of [flatten], for [sum(c < sum(a < rows, row), body)]. *)
Definition flatten_sum (rows row body : index) :=
  Sum rows (Sum row (open_at (fun depth => plus (Sum (Bound (S depth)) row) (Bound depth)) 0 body)).

(** [i] does not mention the variable of the binder whose body it is a part of. *)
Definition constant (i : index) := index_eqb (detach i) i.

(** The spec's [D], and the constants that it takes out. *)
Fixpoint spread (count body : index) : index * list index :=
  if constant body then (times count body, [body]) else
  match body with
  | App (Prim p) [a; b] =>
      if primitive_eqb p Add then
        let (da, ca) := spread count a in let (db, cb) := spread count b in (plus da db, ca ++ cb)
      else if primitive_eqb p Mul && constant a then
        let (db, cb) := spread count b in (times a db, a :: cb)
      else (Sum count body, [])
  | _ => (Sum count body, [])
  end.

Section Soundness.
Context {E : equations} (rho : valuation).

Theorem split_law k l body :
  means rho [] (split_sum k l body) == means rho [] (Sum (plus k l) body).
Proof.
  intros v. unfold split_sum. rewrite means_plus. split.
  - intros (s & t & (m & Hm & Hs) & (n & Hn & Ht) & ->). exists (m + n). split; [now has_value|].
    apply sums_split. exists s, t. repeat split; [easy|]. revert Ht. apply sums_mono.
    intros a x _. apply (means_advance _ _ _ _ _ Hm).
  - intros (? & (m & n & Hm & Hn & ->)%means_plus & (s & t & Hs & Ht & ->)%sums_split).
    exists s, t. repeat split; [now exists m|]. exists n. split; [easy|]. revert Ht.
    apply sums_mono.
    intros a x _. apply (means_advance _ _ _ _ _ Hm).
Qed.

(** Either side gives the length of each row, and then [sums_flatten] applies. *)
Theorem flatten_law rows row body :
  means rho [] (flatten_sum rows row body) == means rho [] (Sum (Sum rows row) body).
Proof.
  unfold flatten_sum. set (inner := Sum row _).
  assert (Hinner : forall n width, (forall a, a < n -> means rho [a] row (width a)) ->
    forall a, a < n ->
    means rho [a] inner == sums (fun b => means rho [total width a + b] body) (width a)).
  { intros n width Hwidth a Ha. unfold inner. rewrite (sum_value _ _ _ _ _ (Hwidth a Ha)).
    intros v. split; apply sums_mono; intros b x _;
      refine (fun H => _ (simulates_open _ rho [b; a] (total width a + b) _ body [] x));
      try (intros Hiff; apply Hiff; exact H).
    all: intros inside; apply (means_binary _ _ Add); [|apply means_bound]; exists a; split;
      [unfold denotes; rewrite nth_error_app2, Nat.sub_succ_l, Nat.sub_diag by lia; reflexivity|];
      exists width; split; [|easy]; intros d Hd; apply (means_weaken rho [d]), Hwidth; lia. }
  intros v. split.
  - intros (n & Hn & Hv).
    destruct (finite_choice (fun a => means rho [a] row) n) as [width Hwidth].
    { intros a Ha. destruct Hv as (f & Hf & _). destruct (Hf a Ha) as (w & Hw & _). eauto. }
    exists (total width n). split; [exists n; split; [easy|now exists width]|].
    apply sums_flatten. revert Hv. apply sums_mono. intros a x Ha. now apply (Hinner n).
  - intros (? & (n & Hn & width & Hwidth & ->) & Hv%sums_flatten). exists n. split; [easy|].
    revert Hv. apply sums_mono. intros a x Ha. now apply (Hinner n).
Qed.

Lemma constant_sound i a : constant i = true -> means rho [a] i == means rho [] i.
Proof. intros H%index_eqb_eq. rewrite <- H at 1. apply means_detach. Qed.

Lemma operands_summable count p a b : defined rho (Sum count (binary p a b)) ->
  defined rho (Sum count a) /\ defined rho (Sum count b).
Proof.
  intros (v & n & Hn & f & Hf & _).
  assert (Hsum : forall i, (forall x, x < n -> exists y, means rho [x] i y) ->
                           defined rho (Sum count i)).
  { intros i [g Hg]%finite_choice. exists (total g n), n. split; [easy|now exists g]. }
  split; apply Hsum; intros x (y & z & Hy & Hz & _)%Hf%binary_inv; eauto.
Qed.

(** The two halves of the argument for [linear]. *)
Definition spreads count body (result : index * list index) :=
  (forall v, means rho [] (fst result) v -> means rho [] (Sum count body) v) /\
  (defined rho (Sum count body) -> Forall (defined rho) (snd result) -> defined rho (fst result)).

Lemma spreads_constant count c : constant c = true -> spreads count c (times count c, [c]).
Proof.
  intros Hc. split; cbn [fst snd].
  - intros v (n & x & Hn & Hx & ->)%binary_inv. exists n. split; [easy|]. exists (fun _ => x).
    split; [intros a _; now apply means_anywhere|now rewrite total_const].
  - intros (v & n & Hn & _) [x Hx]%Forall_inv. eexists. evaluate.
Qed.

Lemma spreads_plus count a b da ca db cb : spreads count a (da, ca) -> spreads count b (db, cb) ->
  spreads count (plus a b) (plus da db, ca ++ cb).
Proof.
  intros [Ha Ha'] [Hb Hb']. split; cbn [fst snd] in *.
  - intros v (x & y & (n & Hn & f & Hf & ->)%Ha & Hy%Hb & ->)%means_plus.
    apply (sum_value _ _ _ _ _ Hn) in Hy as (g & Hg & ->). exists n. split; [easy|].
    exists (fun a => f a + g a). split; [|now rewrite total_add].
    intros z Hz. apply (means_binary _ _ Add); [now apply Hf|now apply Hg].
  - intros [Hsa Hsb]%operands_summable [Hca Hcb]%Forall_app.
    destruct (Ha' Hsa Hca), (Hb' Hsb Hcb). eexists. evaluate.
Qed.

Lemma spreads_times count c b db cb : spreads count b (db, cb) ->
  spreads count (times c b) (times c db, c :: cb).
Proof.
  intros [Hb Hb']. split; cbn [fst snd] in *.
  - intros v (x & y & Hx & (n & Hn & f & Hf & ->)%Hb & ->)%binary_inv. exists n. split; [easy|].
    exists (fun a => x * f a). split; [|now rewrite total_scale].
    intros z Hz. apply (means_binary _ _ Mul); [now apply means_anywhere|now apply Hf].
  - intros [_ Hsb]%operands_summable [[x Hx] Hcb]%Forall_cons_iff.
    destruct (Hb' Hsb Hcb). eexists. evaluate.
Qed.

Theorem linear_law count body : spreads count body (spread count body).
Proof.
  induction body as [body IH] using parts_induction.
  assert (Hwhole : spreads count body (Sum count body, [])) by now split.
  destruct body as [| | |h l| | |]; cbn [spread];
    (destruct (constant _) eqn:Hc; [now apply spreads_constant|]); try exact Hwhole.
  destruct h as [p|], l as [|a [|b []]]; try exact Hwhole. apply Forall_two in IH as [IHa IHb].
  destruct (spread count a) as [da ca], (spread count b) as [db cb].
  destruct (primitive_eqb p Add) eqn:Hadd.
  { apply primitive_eqb_eq in Hadd as ->. now apply spreads_plus. }
  destruct (_ && _) eqn:Hmul; [|exact Hwhole].
  apply andb_prop in Hmul as [->%primitive_eqb_eq _]. now apply spreads_times.
Qed.

Theorem summand_law count body k : defined rho (Sum count body) -> holds rho (less k count) ->
  holds rho (Le (open k body) (Sum count body)).
Proof.
  intros [v Hv] (a & n & Ha & Hn & Hlt)%holds_less.
  destruct (proj1 (sum_value _ _ _ body _ Hn v) Hv) as (f & Hf & ->).
  apply holds_le with (f a) (total f n); [apply (means_open _ _ _ _ Ha), Hf, Hlt|easy|].
  pose proof (total_mono f (S a) n Hlt). cbn in *. lia.
Qed.

Lemma sum_bind x count body n f : means rho [] count n ->
  (forall a, a < n -> means (update rho x a) [] body (f a)) ->
  means rho [] (Sum count (bind x body)) (total f n).
Proof.
  intros Hn Hf. exists n. split; [easy|]. exists f. split; [|easy].
  intros a Ha. now apply means_bind, Hf.
Qed.

Theorem termwise_law x count n f : means rho [] count n -> is_constraint f = true ->
  (forall a, a < n -> holds (update rho x a) f) ->
  holds rho (on_fact (fun side => Sum count (bind x side)) f).
Proof.
  intros Hn Hf H. destruct f as [i j|i j|]; [| |easy]; cbn [holds on_fact] in *.
  - apply finite_choice in H as [g [h H]%finite_choice]. exists (total g n), (total h n).
    repeat split; [apply sum_bind; [easy|]..|apply total_le]; apply H.
  - apply finite_choice in H as [g H]. exists (total g n). split; apply sum_bind; try easy; apply H.
Qed.
End Soundness.
