(** * Indices (section 2): an index has at most one value, and a call has the value of its body *)

From Dlpcf Require Import Prelude Terms.

(** Both are undefined, or both have the same value. *)
Definition equivalent (P Q : nat -> Prop) := forall v, P v <-> Q v.
Infix "==" := equivalent (at level 70).

#[global] Instance equivalent_equivalence : Equivalence equivalent.
Proof. split; intros ?; firstorder. Qed.

(** ** Sums and forests *)

Lemma sums_mono (P Q : nat -> nat -> Prop) n v :
  (forall a x, a < n -> P a x -> Q a x) -> sums P n v -> sums Q n v.
Proof. intros H (f & Hf & ->). exists f. auto. Qed.

Lemma sums_zero P v : sums P 0 v <-> v = 0.
Proof. split; [now intros (f & _ & ->)|intros ->; now exists (fun _ => 0)]. Qed.

Lemma sums_next P n v : sums P (S n) v <-> exists s x, sums P n s /\ P n x /\ v = s + x.
Proof.
  split.
  - intros (f & Hf & ->). exists (total f n), (f n). split; [exists f|]; auto.
  - intros (s & x & (f & Hf & ->) & Hx & ->). exists (update f n x).
    split; [now apply below_update|now rewrite total_update].
Qed.

Lemma sums_split P m n v :
  sums P (m + n) v <-> exists s t, sums P m s /\ sums (fun a => P (m + a)) n t /\ v = s + t.
Proof.
  split.
  - intros (f & Hf & ->). rewrite total_split. do 2 eexists. split; [|split; [|reflexivity]].
    + exists f. split; [intros; apply Hf; lia|easy].
    + exists (fun a => f (m + a)). split; [intros; apply Hf; lia|easy].
  - intros (s & t & Hs & Ht & ->). revert t Ht. induction n as [|n IH]; intros t Ht.
    + apply sums_zero in Ht as ->. now rewrite !Nat.add_0_r.
    + apply sums_next in Ht as (t' & x & Ht%IH & Hx & ->). rewrite Nat.add_succ_r.
      apply sums_next. exists (s + t'), x. auto using Nat.add_assoc.
Qed.

Lemma sums_flatten P row n v :
  sums P (total row n) v <-> sums (fun a => sums (fun b => P (total row a + b)) (row a)) n v.
Proof.
  revert v. induction n as [|n IH]; intros v; cbn [total].
  - now rewrite !sums_zero.
  - rewrite sums_split, sums_next. now setoid_rewrite IH.
Qed.

Lemma forest_mono (P Q : nat -> nat -> Prop) start trees v :
  (forall a x, P a x -> Q a x) -> forest P start trees v -> forest Q start trees v.
Proof. intros H. induction 1; econstructor; eauto. Qed.

Lemma forest_join P start p q m n :
  forest P start p m -> forest P (start + m) q n -> forest P start (q + p) (m + n).
Proof.
  induction 1 as [start|start p k m Hk _ IH]; intros Hq.
  - now rewrite Nat.add_0_r in *.
  - rewrite Nat.add_succ_r in *. apply forest_node with k; [easy|].
    rewrite <- Nat.add_assoc. auto.
Qed.

(** The loop finishes the first [p] trees before it starts on the others. *)
Lemma forest_split P v : forall start p q, forest P start (q + p) v ->
  exists m n, forest P start p m /\ forest P (start + m) q n /\ v = m + n.
Proof.
  induction v as [|v IH]; intros start [|p] q H;
    try (exists 0; eexists; rewrite Nat.add_0_r in *; repeat split; [constructor|exact H]);
    rewrite Nat.add_succ_r in H; inversion H as [|? ? k ? Hk Hrest]; subst.
  rewrite <- Nat.add_assoc in Hrest. apply IH in Hrest as (m & n & Hm & Hn & ->).
  exists (S m), n. rewrite Nat.add_succ_r. repeat split; [econstructor|]; eassumption.
Qed.

(** The last tree of a forest is a root and then the subtrees of that root. *)
Lemma forest_last P start p v :
  forest P start (S p) v <->
  exists m k n, forest P start p m /\ P (start + m) k /\ forest P (S (start + m)) k n /\
                v = m + S n.
Proof.
  split.
  - intros (m & n & Hm & Hn & ->)%(forest_split P v start p 1).
    inversion Hn; subst. eauto 8.
  - intros (m & k & n & Hm & Hk & Hn & ->). apply (forest_join P start p 1); [easy|].
    now apply forest_node with k.
Qed.

(** ** Any interpretation of the symbols *)

Lemma Forall2_map_left {A B C} (R : B -> C -> Prop) (f : A -> B) l m :
  Forall2 R (map f l) m <-> Forall2 (fun a => R (f a)) l m.
Proof.
  revert m. induction l as [|a l IH]; intros m; split; inversion 1; subst; constructor;
    try apply IH; assumption.
Qed.

Lemma Forall2_mono_in {A B} (R Q : A -> B -> Prop) l m :
  (forall a b, In a l -> R a b -> Q a b) -> Forall2 R l m -> Forall2 Q l m.
Proof. intros H. induction 1; constructor; cbn in H; auto. Qed.

Lemma denotes_app F rho bound h l v :
  denotes F rho bound (App h l) v <->
  exists vs, Forall2 (denotes F rho bound) l vs /\ head_value F h vs v.
Proof. cbn. now setoid_rewrite Forall2_map_left. Qed.

Lemma denotes_mono (F G : interpretation) rho outer : (forall f vs v, F f vs v -> G f vs v) ->
  forall i bound v, denotes F rho bound i v -> denotes G rho (bound ++ outer) i v.
Proof.
  intros HFG.
  induction i as [x|k|n|h l IH|a b c d IHa IHb IHc IHd|a b IHa IHb|a b c IHa IHb IHc]
    using index_induction; intros bound v; try easy.
  - cbn. intros H. rewrite nth_error_app1; [easy|]. apply nth_error_Some. congruence.
  - rewrite !denotes_app. intros (vs & Hvs & Hv). exists vs. split.
    + revert Hvs. apply Forall2_mono_in. auto.
    + destruct h; cbn in *; auto.
  - intros (m & n & Hm & Hn & Hv). exists m, n. destruct (m <=? n); auto.
  - intros (n & Hn & Hv). exists n. split; [auto|]. revert Hv. apply sums_mono.
    intros x y _. apply (IHb (x :: bound)).
  - intros (m & n & Hm & Hn & Hv). exists m, n. repeat split; auto. revert Hv. apply forest_mono.
    intros x. apply (IHc (x :: bound)).
Qed.

Lemma denotes_unique (F G : interpretation) rho :
  (forall f vs v w, F f vs v -> G f vs w -> v = w) ->
  forall i bound v w, denotes F rho bound i v -> denotes G rho bound i w -> v = w.
Proof.
  intros HFG.
  induction i as [x|k|n|h l IH|a b c d IHa IHb IHc IHd|a b IHa IHb|a b c IHa IHb IHc]
    using index_induction; intros bound v w; try (cbn; congruence).
  - rewrite !denotes_app. intros (vs & Hvs & Hv) (ws & Hws & Hw).
    assert (vs = ws) as <-.
    { clear Hv Hw. revert ws Hws. induction Hvs; inversion 1; subst; f_equal; cbn in IH; eauto. }
    destruct h; cbn in *; [congruence|eauto].
  - intros (m & n & Hm & Hn & Hv) (m' & n' & Hm' & Hn' & Hw).
    rewrite <- (IHa _ _ _ Hm Hm'), <- (IHb _ _ _ Hn Hn') in Hw. destruct (m <=? n); eauto.
  - intros (n & Hn & f & Hf & ->) (n' & Hn' & g & Hg & ->). destruct (IHa _ _ _ Hn Hn').
    apply total_ext. eauto.
  - intros (m & n & Hm & Hn & Hv) (m' & n' & Hm' & Hn' & Hw).
    destruct (IHa _ _ _ Hm Hm'), (IHb _ _ _ Hn Hn'). clear Hm Hn Hm' Hn'. revert w Hw.
    induction Hv as [|start p k v Hk _ IH]; inversion 1 as [|? ? k' ? Hk' Hrest]; subst; [easy|].
    destruct (IHc _ _ _ Hk Hk'). auto.
Qed.

(** ** The least fixed point *)

Section Means.
Context {E : equations}.

Lemma unfolds_mono (F G : interpretation) : (forall f vs v, F f vs v -> G f vs v) ->
  forall f vs v, unfolds F f vs v -> unfolds G f vs v.
Proof.
  intros HFG f vs v (xs & body & Hf & Hv). exists xs, body. split; [easy|].
  exact (denotes_mono F G _ [] HFG _ _ _ Hv).
Qed.

(** The argument of Knaster and Tarski. *)
Lemma calls_unfold f vs v : calls f vs v <-> unfolds calls f vs v.
Proof.
  assert (Hclosed : forall f vs v, unfolds calls f vs v -> calls f vs v).
  { intros g ns n H F HF. apply HF. revert H. apply unfolds_mono. intros ? ? ? H. now apply H. }
  split; [|apply Hclosed]. intros H. apply H. apply unfolds_mono, Hclosed.
Qed.

Lemma calls_unique f vs v w : calls f vs v -> calls f vs w -> v = w.
Proof.
  intros H. revert w. apply (H (fun f vs v => forall w, calls f vs w -> v = w)).
  intros g ns n (xs & body & Hg & Hn) w (xs' & body' & Hg' & Hw)%calls_unfold.
  rewrite Hg in Hg'. injection Hg' as <- <-. revert Hn Hw. apply denotes_unique. auto.
Qed.

Lemma means_unique rho bound i v w : means rho bound i v -> means rho bound i w -> v = w.
Proof. apply denotes_unique, calls_unique. Qed.

Lemma means_weaken rho bound outer i v : means rho bound i v -> means rho (bound ++ outer) i v.
Proof. now apply denotes_mono. Qed.

Lemma means_anywhere rho bound i v : means rho [] i v -> means rho bound i v.
Proof. apply (means_weaken rho []). Qed.

Lemma means_only rho bound i v : means rho bound i v -> means rho bound i == (fun w => w = v).
Proof. intros H w. split; [eauto using means_unique|now intros ->]. Qed.

Lemma both_mean rho bound i rho' bound' j v :
  means rho bound i v -> means rho' bound' j v -> means rho bound i == means rho' bound' j.
Proof. intros Hi Hj. now rewrite (means_only _ _ _ _ Hi), (means_only _ _ _ _ Hj). Qed.

Definition defined rho i := exists v, means rho [] i v.

(** ** Each form respects [==] *)

Section Congruence.
Context (rho rho' : valuation) (bound bound' : list nat).
Local Notation "i ~ j" := (means rho bound i == means rho' bound' j) (at level 70).
Local Notation "i ~~ j" := (forall a, means rho (a :: bound) i == means rho' (a :: bound') j)
  (at level 70).

Lemma app_congruence g h l : (forall i, In i l -> g i ~ i) -> App h (map g l) ~ App h l.
Proof.
  intros H v. rewrite !denotes_app. setoid_rewrite Forall2_map_left.
  split; intros (vs & Hvs & Hv); exists vs; (split; [|easy]); revert Hvs; apply Forall2_mono_in;
    intros i w Hi; apply (H i Hi).
Qed.

Lemma if_congruence a b c d a' b' c' d' :
  a ~ a' -> b ~ b' -> c ~ c' -> d ~ d' -> If a b c d ~ If a' b' c' d'.
Proof.
  intros Ha Hb Hc Hd v. split; intros (m & n & Hm%Ha & Hn%Hb & Hv); exists m, n;
    repeat split; try easy; destruct (m <=? n); (now apply Hc) || now apply Hd.
Qed.

Lemma sum_congruence a b a' b' : a ~ a' -> b ~~ b' -> Sum a b ~ Sum a' b'.
Proof.
  intros Ha Hb v. split; intros (n & Hn%Ha & Hv); exists n; (split; [easy|]); revert Hv;
    apply sums_mono; intros x y _; apply Hb.
Qed.

Lemma forest_congruence a b c a' b' c' :
  a ~ a' -> b ~ b' -> c ~~ c' -> Forest a b c ~ Forest a' b' c'.
Proof.
  intros Ha Hb Hc v. split; intros (m & n & Hm%Ha & Hn%Hb & Hv); exists m, n;
    repeat split; try easy; revert Hv; apply forest_mono; intros x y; apply Hc.
Qed.
End Congruence.

Lemma rebuild_congruence rho rho' g i :
  (forall x, i = Var x -> rho x = rho' x) ->
  (forall p bound, In p (parts i) -> means rho bound (g p) == means rho' bound p) ->
  forall bound, means rho bound (rebuild i (map g (parts i))) == means rho' bound i.
Proof.
  intros Hvar H bound. destruct i as [x| | | | | |]; cbn [rebuild map parts In] in *.
  - intros v. cbn. now rewrite (Hvar x).
  - now intros v.
  - now intros v.
  - apply app_congruence. auto.
  - apply if_congruence; auto 6.
  - apply sum_congruence; auto.
  - apply forest_congruence; auto 6.
Qed.

(** ** The values of the forms that the rules build *)

Lemma means_num rho bound n : means rho bound (Num n) n.
Proof. reflexivity. Qed.

Lemma means_var rho bound x : means rho bound (Var x) (rho x).
Proof. reflexivity. Qed.

Lemma means_prim rho bound p l vs :
  Forall2 (means rho bound) l vs -> means rho bound (App (Prim p) l) (primitive_value p vs).
Proof. intros H. apply denotes_app. now exists vs. Qed.

Lemma means_unary rho bound p i m :
  means rho bound i m -> means rho bound (unary p i) (primitive_value p [m]).
Proof. intros. apply means_prim. auto. Qed.

Lemma means_binary rho bound p i j m n : means rho bound i m -> means rho bound j n ->
  means rho bound (binary p i j) (primitive_value p [m; n]).
Proof. intros. apply means_prim. auto. Qed.

Lemma binary_inv rho bound p i j v : means rho bound (binary p i j) v ->
  exists m n, means rho bound i m /\ means rho bound j n /\ v = primitive_value p [m; n].
Proof.
  intros (vs & Hvs & Hv)%denotes_app. inversion Hvs as [|? m ? ? Hm Hrest]; subst.
  inversion Hrest as [|? n ? ? Hn Hnil]; subst. inversion Hnil; subst. eauto.
Qed.

Lemma means_if rho bound i j a b m n x y :
  means rho bound i m -> means rho bound j n -> means rho bound a x -> means rho bound b y ->
  means rho bound (If i j a b) (if m <=? n then x else y).
Proof. intros. exists m, n. now destruct (m <=? n). Qed.

Lemma if_decided rho bound i j a b m n : means rho bound i m -> means rho bound j n ->
  means rho bound (If i j a b) == means rho bound (if m <=? n then a else b).
Proof.
  intros Hm Hn v. split.
  - intros (m' & n' & Hm' & Hn' & Hv).
    destruct (means_unique _ _ _ _ _ Hm Hm'), (means_unique _ _ _ _ _ Hn Hn').
    now destruct (m <=? n).
  - intros Hv. exists m, n. now destruct (m <=? n).
Qed.

Lemma sum_value rho bound count body n : means rho bound count n ->
  means rho bound (Sum count body) == sums (fun a => means rho (a :: bound) body) n.
Proof.
  intros Hn v. split; [|now exists n].
  intros (n' & Hn' & Hv). now destruct (means_unique _ _ _ _ _ Hn Hn').
Qed.

Lemma forest_value rho bound i j k m n : means rho bound i m -> means rho bound j n ->
  means rho bound (Forest i j k) == forest (fun a => means rho (a :: bound) k) m n.
Proof.
  intros Hm Hn v. split; [|now exists m, n]. intros (m' & n' & Hm' & Hn' & Hv).
  now destruct (means_unique _ _ _ _ _ Hm Hm'), (means_unique _ _ _ _ _ Hn Hn').
Qed.

Lemma means_cast rho bound i v w : means rho bound i v -> v = w -> means rho bound i w.
Proof. now intros ? <-. Qed.

Lemma holds_less rho i j :
  holds rho (less i j) <-> exists m n, means rho [] i m /\ means rho [] j n /\ m < n.
Proof.
  assert (Hplus : holds rho (Le (plus i (Num 1)) j) <->
                  exists m n, means rho [] i m /\ means rho [] j n /\ m < n).
  { split.
    - intros (x & n & (m & one & Hm & Hone & ->)%binary_inv & Hn & Hle). cbn in Hone, Hle.
      exists m, n. repeat split; [easy..|lia].
    - intros (m & n & Hm & Hn & Hlt). exists (m + 1), n. repeat split; [|easy|lia].
      now apply (means_binary _ _ Add). }
  destruct i as [| |k| | | |]; try exact Hplus. cbn. split; intros (m & n & -> & H); eauto.
Qed.

Lemma holds_le rho i j m n : means rho [] i m -> means rho [] j n -> m <= n -> holds rho (Le i j).
Proof. cbn. eauto. Qed.

Lemma holds_lt rho i j m n : means rho [] i m -> means rho [] j n -> m < n -> holds rho (less i j).
Proof. rewrite holds_less. eauto. Qed.

Lemma holds_eq rho i j m n : means rho [] i m -> means rho [] j n -> m = n -> holds rho (Eq i j).
Proof. intros ? ? <-. cbn. eauto. Qed.
End Means.

Arguments denotes : simpl never.

(** Finds the value of a compound index from the values in the context. *)
Ltac evaluate :=
  unfold plus, minus, times;
  repeat first [ eassumption
               | lazymatch goal with
                 | |- denotes _ _ _ (Num _) _ => apply means_num
                 | |- denotes _ _ _ (Var _) _ => apply means_var
                 | |- denotes _ _ _ (unary _ _) _ => eapply means_unary
                 | |- denotes _ _ _ (binary _ _ _) _ => eapply means_binary
                 | |- denotes _ _ _ (If _ _ _ _) _ => eapply means_if
                 end ].

(** Shows that an index has the stated value, and leaves the arithmetic. *)
Ltac has_value := eapply means_cast; [evaluate|cbn [primitive_value hd tl]].

(** Shows a constraint likewise. *)
Ltac by_values :=
  lazymatch goal with
  | |- holds _ (Le _ _) => eapply holds_le
  | |- holds _ (Eq _ _) => eapply holds_eq
  | |- holds _ (less _ _) => eapply holds_lt
  end; [evaluate|evaluate|cbn [primitive_value hd tl]].

(** Merges two values of one index. *)
Ltac merge_values :=
  repeat match goal with
  | H : denotes _ ?rho ?b ?i ?v, H' : denotes _ ?rho ?b ?i ?w |- _ =>
      let Heq := fresh in pose proof (means_unique _ _ _ _ _ H H') as Heq; clear H';
      first [subst w|subst v|idtac]
  end.
