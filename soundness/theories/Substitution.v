(** * What substitution and binding mean, for indices, types and facts

    An index is substituted only where it is defined: each lemma asks for its value. *)

From Dlpcf Require Import Prelude Terms Indices.

Section Substitution.
Context {E : equations}.

(** ** Indices *)

Lemma means_agree rho rho' i : (forall x, In x (free i) -> rho x = rho' x) ->
  forall bound, means rho bound i == means rho' bound i.
Proof.
  induction i as [i IH] using parts_induction. rewrite Forall_forall in IH. intros Hagree bound.
  replace i with (rebuild i (map (fun p => p) (parts i))) at 1 by (rewrite map_id; now destruct i).
  apply rebuild_congruence.
  - intros x ->. apply Hagree. now left.
  - intros p bound' Hp. apply IH; eauto using free_part.
Qed.

(** [rho] and [rho'] differ at most at [x]. *)
Definition except (x : name) (rho rho' : valuation) := forall y, y <> x -> rho y = rho' y.

Lemma except_update x rho n : except x (update rho x n) rho.
Proof. intros y. apply update_other. Qed.

Lemma means_fresh x rho rho' i bound :
  except x rho rho' -> fresh x i = true -> means rho bound i == means rho' bound i.
Proof. intros H Hx%not_among. apply means_agree. intros y Hy. apply H. now intros ->. Qed.

Lemma means_update x n rho i v :
  fresh x i = true -> means rho [] i v -> means (update rho x n) [] i v.
Proof. intros Hx. apply (means_fresh x), Hx. apply except_update. Qed.

(** Under [rho], the indices of [theta] have the values [rho']. *)
Definition realises rho (theta : name -> index) (rho' : valuation) :=
  forall x, means rho [] (theta x) (rho' x).

Lemma means_subst rho theta rho' i : realises rho theta rho' ->
  forall bound, means rho bound (subst theta i) == means rho' bound i.
Proof.
  intros Htheta. induction i as [i IH] using parts_induction. rewrite Forall_forall in IH.
  intros bound. unfold subst. rewrite fold_eq.
  destruct i as [x| | | | | |]; try (apply rebuild_congruence; [discriminate|intros; now apply IH]).
  apply both_mean with (rho' x); [apply means_anywhere, Htheta|reflexivity].
Qed.

Lemma realises_one rho x i v :
  means rho [] i v -> realises rho (pairing Var [x] [i]) (update rho x v).
Proof. intros H y. unfold update. cbn. now destruct (y =? x). Qed.

Lemma realises_defined rho is : Forall (defined rho) is ->
  forall xs, exists rho', realises rho (pairing Var xs is) rho'.
Proof.
  induction 1 as [|i is [v Hv] _ IH]; intros [|x xs]; try now exists rho.
  destruct (IH xs) as [rho' H]. exists (update rho' x v). intros y. unfold update. cbn.
  now destruct (y =? x).
Qed.

Lemma realises_assign rho is vs : Forall2 (means rho []) is vs ->
  forall xs, realises rho (pairing (fun _ => Num 0) xs is) (assign xs vs).
Proof.
  induction 1 as [|i v is vs Hv _ IH]; intros [|x xs] y; try reflexivity.
  cbn. unfold update. destruct (y =? x); [easy|apply IH].
Qed.

(** Under any further binders, [g] turns an index into one that means on the left what it did on
    the right. *)
Definition simulates (g : nat -> index -> index) rho bound rho' bound' i :=
  forall inner, means rho (inner ++ bound) (g (length inner) i) == means rho' (inner ++ bound') i.

Lemma means_not_dangling rho bound bound' i : forall inner, loose i <= length inner ->
  means rho (inner ++ bound) i == means rho (inner ++ bound') i.
Proof.
  induction i as [x|k|n|h l IH|a b c d IHa IHb IHc IHd|a b IHa IHb|a b c IHa IHb IHc]
    using index_induction; intros inner Hloose.
  - now intros v.
  - intros v. unfold denotes. now rewrite !nth_error_app1.
  - now intros v.
  - rewrite <- (map_id l) at 1. apply app_congruence. intros i Hi. apply IH; [easy|].
    pose proof (loose_operand h l i Hi). lia.
  - change (fold_right Nat.max 0 (map loose [a; b; c; d]) <= length inner) in Hloose.
    cbn [fold_right map] in Hloose. rewrite !Nat.max_lub_iff in Hloose.
    apply if_congruence; [apply IHa|apply IHb|apply IHc|apply IHd]; tauto.
  - change (Nat.max (loose a) (loose b - 1) <= length inner) in Hloose.
    apply sum_congruence; [apply IHa|intros x; apply (IHb (x :: inner)); cbn [length]]; lia.
  - change (Nat.max (Nat.max (loose a) (loose b)) (loose c - 1) <= length inner) in Hloose.
    apply forest_congruence;
      [apply IHa|apply IHb|intros x; apply (IHc (x :: inner)); cbn [length]]; lia.
Qed.

Lemma simulates_variables keeps f rho bound rho' bound' :
  (forall i any, keeps i = true -> means rho any i == means rho' any i) ->
  (forall x, simulates f rho bound rho' bound' (Var x)) ->
  (forall k, simulates f rho bound rho' bound' (Bound k)) ->
  forall i, simulates (map_variables keeps f) rho bound rho' bound' i.
Proof.
  intros Hkeeps Hvar Hbound.
  assert (Hskip :
    forall i inner new, means rho (inner ++ bound) new == means rho' (inner ++ bound') i ->
    means rho (inner ++ bound) (if keeps i && (loose i <=? length inner) then i else new) ==
    means rho' (inner ++ bound') i).
  { intros i inner new Hnew. destruct (_ && _) eqn:H; [|easy].
    apply andb_prop in H as [Hi Hloose%Nat.leb_le]. rewrite (Hkeeps _ _ Hi).
    now apply means_not_dangling. }
  induction i as [x|k|n|h l IH|a b c d IHa IHb IHc IHd|a b IHa IHb|a b c IHa IHb IHc]
    using index_induction; intros inner; cbn [map_variables]; apply Hskip.
  - apply Hvar.
  - apply Hbound.
  - now intros v.
  - apply app_congruence. intros i Hi. now apply IH.
  - now apply if_congruence.
  - apply sum_congruence; [easy|]. intros x. apply (IHb (x :: inner)).
  - apply forest_congruence; [easy..|]. intros x. apply (IHc (x :: inner)).
Qed.

Lemma nowhere_undefined rho bound v : ~ means rho bound nowhere v.
Proof.
  intros H. apply (forest_value rho bound _ _ _ 0 1) in H; [|reflexivity..].
  enough (Hempty : forall start trees, forest (fun _ k => k = 1) start trees v -> trees = 0)
    by now apply Hempty in H.
  clear H. induction 1; lia.
Qed.

Lemma means_undangle rho rho' inner bound bound' k :
  k < length inner \/ length (inner ++ bound') <= k ->
  means rho (inner ++ bound) (undangle (length inner) (Bound k)) ==
  means rho' (inner ++ bound') (Bound k).
Proof.
  intros Hk v. unfold undangle. destruct (Nat.ltb_spec k (length inner)).
  - unfold denotes. now rewrite !nth_error_app1.
  - split; [now intros ?%nowhere_undefined|]. unfold denotes at 1.
    now replace (nth_error (inner ++ bound') k) with (@None nat)
      by (symmetry; apply nth_error_None; lia).
Qed.

Lemma means_bound rho inner x bound : means rho (inner ++ x :: bound) (Bound (length inner)) x.
Proof. unfold denotes. now rewrite nth_error_app2, Nat.sub_diag. Qed.

Lemma simulates_open u rho bound x :
  (forall inner, means rho (inner ++ bound) (u (length inner)) x) ->
  forall i, simulates (open_at u) rho bound rho [x] i.
Proof.
  intros Hu. apply simulates_variables; [reflexivity|now intros k inner v|intros k inner].
  destruct (Nat.eqb_spec k (length inner)) as [->|Hk].
  - apply both_mean with x; [apply Hu|apply means_bound].
  - apply means_undangle. rewrite app_length. cbn. lia.
Qed.

Lemma simulates_bind x rho rho' bound : except x rho' rho ->
  forall i, simulates (bind_at x) rho (rho' x :: bound) rho' [] i.
Proof.
  intros Hx. apply simulates_variables; intros k inner.
  - intros Hk. symmetry. now apply (means_fresh x).
  - apply both_mean with (rho' k); [|reflexivity].
    destruct (Nat.eqb_spec k x) as [->|Hk]; [apply means_bound|now apply Hx].
  - apply means_undangle. rewrite app_nil_r. lia.
Qed.

Lemma means_detach rho bound i : means rho bound (detach i) == means rho [] i.
Proof.
  refine (simulates_variables _ undangle rho bound rho [] _ _ _ i []); intros k inner.
  - reflexivity.
  - now intros v.
  - apply means_undangle. rewrite app_nil_r. lia.
Qed.

Lemma simulates_closed u rho x : means rho [] u x ->
  forall i, simulates (open_at (fun _ => u)) rho [] rho [x] i.
Proof. intros Hu. apply simulates_open. intros inner. now apply means_anywhere. Qed.

Lemma simulates_advance u rho x a : means rho [] u x ->
  forall i, simulates (open_at (fun depth => plus u (Bound depth))) rho [a] rho [x + a] i.
Proof.
  intros Hu. apply simulates_open. intros inner.
  apply (means_binary _ _ Add); [now apply means_anywhere|apply means_bound].
Qed.

Lemma means_open u rho x i : means rho [] u x -> means rho [] (open u i) == means rho [x] i.
Proof. intros Hu. exact (simulates_closed u rho x Hu i []). Qed.

Lemma means_advance u rho x a i :
  means rho [] u x -> means rho [a] (advance u i) == means rho [x + a] i.
Proof. intros Hu. exact (simulates_advance u rho x a Hu i []). Qed.

Lemma means_bind_over x rho rho' n i :
  except x rho' rho -> means rho' [n] (bind x i) == means (update rho x n) [] i.
Proof.
  intros Hx. rewrite <- (update_same rho x n) at 1.
  refine (simulates_bind x rho' _ [] _ i []). intros y Hy. now rewrite update_other, Hx.
Qed.

Lemma means_bind x rho n i : means rho [n] (bind x i) == means (update rho x n) [] i.
Proof. now apply means_bind_over. Qed.

(** ** Types *)

(** The two types have one shape, and their indices mean the same. *)
Fixpoint alike rho bound (s : type) rho' bound' (s' : type) : Prop :=
  match s, s' with
  | Nat i j, Nat i' j' =>
      means rho bound i == means rho' bound' i' /\ means rho bound j == means rho' bound' j'
  | Modal i s t, Modal i' s' t' =>
      means rho bound i == means rho' bound' i' /\
      (forall a, alike rho (a :: bound) s rho' (a :: bound') s') /\
      (forall a, alike rho (a :: bound) t rho' (a :: bound') t')
  | _, _ => False
  end.

Lemma alike_refl rho s : forall bound, alike rho bound s rho bound s.
Proof. induction s; cbn; repeat split; auto. Qed.

Lemma alike_sym rho rho' s : forall bound bound' s',
  alike rho bound s rho' bound' s' -> alike rho' bound' s' rho bound s.
Proof. induction s; intros ? ? []; cbn; intuition (auto; now symmetry). Qed.

Lemma alike_map g rho bound rho' bound' : (forall i, simulates g rho bound rho' bound' i) ->
  forall s, alike rho bound (map_type g 0 s) rho' bound' s.
Proof.
  intros Hg s. enough (H : forall inner,
    alike rho (inner ++ bound) (map_type g (length inner) s) rho' (inner ++ bound') s)
    by apply (H []).
  induction s as [i j|i s IHs t IHt]; intros inner; cbn.
  - split; apply Hg.
  - split; [apply Hg|]. split; intros a; [apply (IHs (a :: inner))|apply (IHt (a :: inner))].
Qed.

Lemma alike_on g rho rho' : (forall i bound, means rho bound (g i) == means rho' bound i) ->
  forall s, alike rho [] (on_type g s) rho' [] s.
Proof. intros Hg. apply alike_map. intros i inner. apply Hg. Qed.

Lemma alike_all test rho rho' :
  (forall i bound, test i = true -> means rho bound i == means rho' bound i) ->
  forall s bound, all_in_type test s = true -> alike rho bound s rho' bound s.
Proof. intros Htest. induction s; cbn; intros bound H; split_tests; auto. Qed.

Lemma alike_fresh x rho rho' s bound :
  except x rho rho' -> all_in_type (fresh x) s = true -> alike rho bound s rho' bound s.
Proof. intros Hx. apply alike_all. intros i bound'. now apply means_fresh. Qed.

Lemma alike_subst rho theta rho' s :
  realises rho theta rho' -> alike rho [] (on_type (subst theta) s) rho' [] s.
Proof. intros H. apply alike_on. intros i. now apply means_subst. Qed.

Lemma alike_open u rho x s : means rho [] u x -> alike rho [] (open_type u s) rho [x] s.
Proof. intros Hu. now apply alike_map, simulates_closed. Qed.

Lemma alike_advance u rho x a s :
  means rho [] u x -> alike rho [a] (advance_type u s) rho [x + a] s.
Proof. intros Hu. now apply alike_map, simulates_advance. Qed.

Lemma alike_bind x rho n s : alike rho [n] (bind_type x s) (update rho x n) [] s.
Proof.
  rewrite <- (update_same rho x n) at 1. apply alike_map, simulates_bind, except_update.
Qed.

Lemma alike_trans rho1 rho2 rho3 s1 : forall s2 s3 b1 b2 b3,
  alike rho1 b1 s1 rho2 b2 s2 -> alike rho2 b2 s2 rho3 b3 s3 -> alike rho1 b1 s1 rho3 b3 s3.
Proof.
  induction s1; intros [] [] b1 b2 b3; cbn; intuition (eauto; etransitivity; eassumption).
Qed.

Lemma subtype_alike rho rho' bound s t : subtype rho bound s t -> forall bound' s' t',
  alike rho bound s rho' bound' s' -> alike rho bound t rho' bound' t' -> subtype rho' bound' s' t'.
Proof.
  induction 1 as [bound i j k h vi vj vk vh Hi Hj Hk Hh Hlow Hhigh
                 |bound i s t j s1 t1 vi vj Hi Hj Hle _ IHs _ IHt];
    intros bound' [] []; try easy.
  - intros [Ei Ej] [Ek Eh]. apply Ei in Hi. apply Ej in Hj. apply Ek in Hk. apply Eh in Hh.
    econstructor; eassumption.
  - intros (Ei & Es & Et) (Ej & Es1 & Et1). apply Ei in Hi. apply Ej in Hj.
    econstructor; eauto.
Qed.

Lemma subtype_weaken rho outer bound s t :
  subtype rho bound s t -> subtype rho (bound ++ outer) s t.
Proof. induction 1; econstructor; eauto using means_weaken. Qed.

Lemma serves_mono (A B A' B' : value -> nat -> Prop) f p p' :
  (forall v q, A' v q -> A v q) -> (forall v q, B v q -> B' v q) -> p <= p' ->
  serves A B f p -> serves A' B' f p'.
Proof.
  intros HA HB Hp H u q Hu%HA. destruct (H u q Hu) as (c & v & r & Hrun & Hv & Hcost).
  exists c, v, r. repeat split; [easy|auto|lia].
Qed.

Lemma has_type_alike s : forall rho bound rho' bound' s', alike rho bound s rho' bound' s' ->
  forall v p, has_type rho bound s v p <-> has_type rho' bound' s' v p.
Proof.
  induction s as [i j|i s IHs t IHt]; intros rho bound rho' bound' []; try easy.
  - intros [Ei Ej] v p. split; intros (l & h & n & Hl%Ei & Hh%Ej & Hv); now exists l, h, n.
  - intros (Ei & Es & Et) v p.
    split; intros (n & price & Hn%Ei & Hp & Huses); exists n, price; repeat split; try easy;
      intros a Ha; generalize (Huses a Ha); apply serves_mono;
      first [easy|apply (IHs _ _ _ _ _ (Es a))|apply (IHt _ _ _ _ _ (Et a))].
Qed.

(** One use of a function at the arrow [s ⊸ t]. *)
Definition serves_at rho bound s t := serves (has_type rho bound s) (has_type rho bound t).

Lemma serves_alike rho bound s t rho' bound' s' t' f p :
  alike rho bound s rho' bound' s' -> alike rho bound t rho' bound' t' ->
  serves_at rho bound s t f p <-> serves_at rho' bound' s' t' f p.
Proof.
  intros Es Et. split; apply serves_mono;
    first [easy|apply (has_type_alike _ _ _ _ _ _ Es)|apply (has_type_alike _ _ _ _ _ _ Et)].
Qed.

(** ** Facts *)

Definition alike_facts rho f rho' f' :=
  match f, f' with
  | Le i j, Le i' j' | Eq i j, Eq i' j' =>
      means rho [] i == means rho' [] i' /\ means rho [] j == means rho' [] j'
  | Subtype s t, Subtype s' t' => alike rho [] s rho' [] s' /\ alike rho [] t rho' [] t'
  | _, _ => False
  end.

Lemma holds_alike rho f rho' f' : alike_facts rho f rho' f' -> holds rho f <-> holds rho' f'.
Proof.
  destruct f, f'; try easy; intros [Hleft Hright]; cbn.
  1, 2: red in Hleft, Hright; setoid_rewrite Hleft; now setoid_rewrite Hright.
  split; intros H; eapply subtype_alike; eauto using alike_sym.
Qed.

Lemma holds_on g rho rho' f : (forall i bound, means rho bound (g i) == means rho' bound i) ->
  holds rho (on_fact g f) <-> holds rho' f.
Proof. intros Hg. apply holds_alike. destruct f; cbn; auto using alike_on. Qed.

Lemma all_hold_subst rho theta rho' l : realises rho theta rho' ->
  Forall (holds rho) (map (on_fact (subst theta)) l) <-> Forall (holds rho') l.
Proof.
  intros H. rewrite Forall_map. split; apply Forall_impl; intros f; apply (holds_on _ rho rho');
    intros i; now apply means_subst.
Qed.

Lemma holds_all test rho rho' f :
  (forall i bound, test i = true -> means rho bound i == means rho' bound i) ->
  all_in_fact test f = true -> holds rho f <-> holds rho' f.
Proof.
  intros Htest H. apply holds_alike. destruct f; cbn in *; split_tests; eauto using alike_all.
Qed.

Lemma all_hold_update x n rho l : forallb (all_in_fact (fresh x)) l = true ->
  Forall (holds rho) l -> Forall (holds (update rho x n)) l.
Proof.
  rewrite forallb_forall, !Forall_forall. intros Hx H f Hf.
  apply (holds_all (fresh x) _ rho); auto. intros i bound. apply means_fresh, except_update.
Qed.

(** The facts of a scope that goes on with [x < count]. *)
Lemma all_hold_below x a rho l count n :
  forallb (all_in_fact (fresh x)) l = true -> fresh x count = true ->
  Forall (holds rho) l -> means rho [] count n -> a < n ->
  Forall (holds (update rho x a)) (l ++ [less (Var x) count]).
Proof.
  intros Hl Hcount Hall Hn Ha. apply Forall_app. split; [now apply all_hold_update|].
  apply Forall_one. apply (means_update x a) in Hn; [|easy]. by_values. now rewrite update_same.
Qed.
End Substitution.
