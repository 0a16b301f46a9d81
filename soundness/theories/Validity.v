(** * Each typing rule keeps validity (section 5.1) *)

From Dlpcf Require Import Prelude Machine Terms Indices Substitution Unfolding Computation State.
From Dlpcf Require Import Proofs Types Judgements Recursion Typing.

Section Validity.
Context {E : equations} {L : limits} (s : setting) (stated : judgement).
Context (Hsetting : sound_setting s) (Hno_lemma : current s = None).

(** ** What the shared checks establish *)

Lemma concludes_eq w t ty u : concludes stated w t ty = Ok u ->
  weight stated = w /\ term stated = t /\ result stated = ty.
Proof.
  unfold concludes. intros H. passed H as Ht. passed H as Hty. passed H as Hw.
  auto using program_eqb_eq with equal.
Qed.

Lemma extends_sound p xs facts rho : extends stated p xs facts = true ->
  Forall (holds rho) (constraints stated ++ facts) -> Forall (holds rho) (constraints p).
Proof. now intros [_ ->%(list_eqb_eq _ fact_eqb_eq)]%andb_prop. Qed.

Lemma same_scope p rho : extends stated p [] [] = true ->
  Forall (holds rho) (constraints stated) -> Forall (holds rho) (constraints p).
Proof. intros H Hscope. apply (extends_sound _ _ _ _ H). now rewrite app_nil_r. Qed.

Lemma side_condition_sound side goals u rho : side_condition s stated side goals = Ok u ->
  Forall (holds rho) (constraints stated) -> Forall (holds rho) goals.
Proof. now apply entails_sound. Qed.

Lemma interval_eq t i j : interval t = Ok (i, j) -> t = Nat i j.
Proof. destruct t; cbn; congruence. Qed.

Lemma function_eq t i a b : function t = Ok (i, a, b) -> t = Modal i a b.
Proof. destruct t; cbn; congruence. Qed.

Lemma single_use_sound t a b rho f p :
  single_use t = Ok (a, b) -> has_type rho [] t f p -> serves_at rho [] a b f p.
Proof.
  unfold single_use. intros H. got H [[count a'] b'] as Ht. apply function_eq in Ht as ->.
  passed H as Hone. apply index_eqb_eq in Hone as ->. injection H as <- <-.
  intros (n & price & Hn & Hp & Huses). change (n = 1) in Hn. subst n.
  apply (serves_alike _ _ _ _ _ _ _ _ _ _ (alike_open (Num 0) rho 0 a' eq_refl)
                                          (alike_open (Num 0) rho 0 b' eq_refl)).
  generalize (Huses 0 Nat.lt_0_1). now apply serves_mono.
Qed.

(** Each premise gets a weight and a share of the environment, and these fit the budget. *)
Inductive shares rho env : list judgement -> nat -> Prop :=
| shares_nil budget : shares rho env [] budget
| shares_cons p rest w q others budget :
    means rho [] (weight p) w -> fits rho env (bindings p) q -> shares rho env rest others ->
    w + q + others <= budget -> shares rho env (p :: rest) budget.

Lemma shares_inv rho env p rest budget : shares rho env (p :: rest) budget ->
  exists w q others, means rho [] (weight p) w /\ fits rho env (bindings p) q /\
                     shares rho env rest others /\ w + q + others <= budget.
Proof. inversion 1; eauto 8. Qed.

Lemma join_all_sound rho env rest : forall gamma first joined w q,
  join_all gamma rest = Some joined -> means rho [] (fold_left plus (map weight rest) first) w ->
  fits rho env joined q ->
  exists w0 q0 others, means rho [] first w0 /\ fits rho env gamma q0 /\
                       shares rho env rest others /\ w0 + q0 + others <= w + q.
Proof.
  induction rest as [|p rest IH]; intros gamma first joined w q H Hw Hq; cbn in H.
  { injection H as <-. exists w, q, 0. repeat split; [easy..|constructor|lia]. }
  got H more as Hmore.
  destruct (IH _ _ _ _ _ H Hw Hq) as (? & q' & others & Hboth & Hq' & Hothers & Hle).
  apply means_plus in Hboth as (w0 & w1 & Hw0 & Hw1 & ->).
  destruct (join_sound _ _ _ _ _ _ Hmore Hq') as (q0 & q1 & Hq0 & Hq1 & Hsplit).
  exists w0, q0, (w1 + q1 + others). repeat split; [easy..|econstructor; eauto|lia].
Qed.

Lemma concludes_all_sound premises t ty u : concludes_all stated premises t ty = Ok u ->
  (forall rho xs env budget, Forall (holds rho) (constraints stated) ->
     shares rho (lookup xs env) premises budget ->
     delivers rho (enclose (locate xs 0 t) env) ty budget) ->
  valid stated.
Proof.
  unfold concludes_all, valid. intros H Hrun. got H joined as Hjoined. passed H as Hcontext.
  apply concludes_eq in H as (-> & -> & ->). intros rho xs env w q Hscope Hw Hq.
  apply Hrun; [easy|]. destruct premises as [|p rest]; [constructor|].
  apply (same_context_sound _ _ _ _ _ Hcontext) in Hq.
  destruct (join_all_sound _ _ rest _ _ _ _ _ Hjoined Hw Hq) as (? & ? & ? & ? & ? & ? & ?).
  econstructor; eassumption.
Qed.

(** ** The rules *)

Theorem ax_sound u : by_ax stated = Ok u -> valid stated.
Proof.
  unfold by_ax, valid. destruct (term stated) as [x| | | | | | | | |]; try easy. intros H.
  got H [t rest] as Htake. apply concludes_eq in H as (_ & _ & ->). intros rho xs env w q _ _ Hq.
  apply (fits_take _ _ _ _ _ _ _ Htake), fits_cons_inv in Hq as (v & p & ? & Hx & Hv & _ & Hp).
  exists 0, v, p. repeat split; [|easy|lia]. eapply yields_silent; [|apply yields_value].
  unfold lookup in Hx. cbn. now rewrite Hx.
Qed.

Lemma number_has_type rho i n : means rho [] i n -> has_type rho [] (Nat i i) (Number n) 0.
Proof. now exists n, n, n. Qed.

Theorem num_sound u : by_num stated = Ok u -> valid stated.
Proof.
  unfold by_num, valid. destruct (term stated) as [| |n| | | | | | |]; try easy.
  intros (_ & _ & ->)%concludes_eq rho xs env w q _ _ _. exists 0, (Number n), 0.
  split; [apply yields_value|]. split; [now apply number_has_type|lia].
Qed.

Theorem shift_sound form o p u : (form, o) = (Succ, Add) \/ (form, o) = (Pred, Sub) ->
  by_shift stated form o p = Ok u -> valid p -> valid stated.
Proof.
  unfold by_shift. intros Hform H Hp. passed H as Hextends. passed H as Hcontext. got H [i j] as Ht.
  apply interval_eq in Ht. unfold valid. apply concludes_eq in H as (-> & -> & ->).
  intros rho xs env w q Hscope Hw Hq.
  destruct (Hp rho xs env w q) as (c & v & r & Hrun & Hv & Hcost);
    eauto using same_scope, same_context_sound.
  rewrite Ht in Hv. destruct Hv as (l & h & n & Hl & Hh & -> & Hn).
  exists (c + 0), (Number (primitive_value o [n; 1])), 0. split; [|split; [|lia]].
  - destruct Hform as [[= -> ->]|[= -> ->]]; (eapply yields_silent; [reflexivity|]);
      apply (yields_then _ _ _ _ _ _ Hrun);
        (eapply yields_silent; [reflexivity|apply yields_value]).
  - do 3 eexists. split; [evaluate|]. split; [evaluate|]. split; [reflexivity|].
    destruct Hform as [[= -> ->]|[= -> ->]]; cbn; lia.
Qed.

Lemma operator_index_sound rho o l vs :
  Forall2 (means rho []) l vs -> means rho [] (operator_index o l) (operator_value o vs).
Proof.
  intros Hvs. destruct o as [p|r]; [now apply means_prim|].
  assert (Hi : means rho [] (hd (Num 0) l) (hd 0 vs)) by now destruct Hvs.
  assert (Hj : means rho [] (hd (Num 0) (tl l)) (hd 0 (tl vs))) by now destruct Hvs
    as [|? ? ? ? _ []].
  pose proof (fun c => means_prim rho [] (Make bool_type c) [] [] (Forall2_nil _)) as Hbool.
  pose proof (Hbool 0 : means _ _ _ 0) as Hno. pose proof (Hbool 1 : means _ _ _ 1) as Hyes.
  cbn [operator_index operator_value].
  set (m := hd 0 vs) in *. set (n := hd 0 (tl vs)) in *. clearbody m n.
  destruct r; has_value; unfold related; rewrite ?Nat.ltb_antisym;
    try (now destruct (_ <=? _)); destruct (Nat.leb_spec (m - n + (n - m)) 0), (Nat.eqb_spec m n);
    cbn; lia.
Qed.

Lemma run_operands rho xs env o premises : Forall (holds rho) (constraints stated) ->
  Forall valid premises -> forall values budget,
  traverse (operand stated) premises = Ok values -> shares rho (lookup xs env) premises budget ->
  exists c ns, Forall2 (means rho []) values ns /\ c <= budget /\ forall done,
    yields (next_operand o done (map (locate xs 0) (map term premises)) env []) c
           (Number (operator_value o (done ++ ns))).
Proof.
  intros Hscope. induction 1 as [|p rest Hp _ IH]; intros values budget H; cbn [traverse] in H.
  { injection H as <-. intros _. exists 0, []. repeat split; [easy|lia|].
    intros done. rewrite app_nil_r. apply yields_value. }
  got H i as Hi. got H more as Hmore. injection H as <-. unfold operand in Hi.
  passed Hi as Hextends. got Hi [low high] as Ht. passed Hi as Hends. injection Hi as ->.
  apply interval_eq in Ht. apply index_eqb_eq in Hends as <-.
  intros (w & q & others & Hw & Hq & Hothers & Hle)%shares_inv.
  destruct (Hp rho xs env w q) as (c & v & r & Hrun & Hv & Hcost); eauto using same_scope.
  rewrite Ht in Hv. destruct Hv as (l & h & n & Hl & Hh & -> & Hn). merge_values.
  destruct (IH _ _ eq_refl Hothers) as (c' & ns & Hns & Hc' & Hrest).
  exists (c + c'), (n :: ns). repeat split; [constructor; [now replace n with l by lia|easy]|lia|].
  intros done. apply (yields_then _ _ _ _ _ _ Hrun). eapply yields_silent; [reflexivity|].
  specialize (Hrest (done ++ [n])). now rewrite <- app_assoc in Hrest.
Qed.

Theorem op_sound premises u : by_op stated premises = Ok u -> Forall valid premises -> valid stated.
Proof.
  unfold by_op. destruct (term stated) as [| | | | | | | | |o operands]; try easy. intros H Hvalid.
  got H values as Hvalues. apply (concludes_all_sound _ _ _ _ H).
  intros rho xs env budget Hscope Hshares.
  destruct (run_operands _ _ _ o _ Hscope Hvalid _ _ Hvalues Hshares) as (c & ns & Hns & Hc & Hrun).
  exists c, (Number (operator_value o ns)), 0. split; [|split; [|lia]].
  - eapply yields_silent; [reflexivity|apply (Hrun [])].
  - now apply number_has_type, operator_index_sound.
Qed.

Theorem app_sound f a u : by_app stated f a = Ok u -> valid f -> valid a -> valid stated.
Proof.
  unfold by_app. intros H Hf Ha. passed H as Hextends. got H [domain codomain] as Hsingle.
  passed H as Hdomain. apply type_eqb_eq in Hdomain as <-. split_tests.
  apply (concludes_all_sound _ _ _ _ H). intros rho xs env budget Hscope
    (w1 & q1 & ? & Hw1 & Hq1 & (w2 & q2 & ? & Hw2 & Hq2 & _ & ?)%shares_inv & ?)%shares_inv.
  destruct (Hf rho xs env w1 q1) as (c1 & g & r1 & Hrun1 & Hg & Hcost1); eauto using same_scope.
  destruct (Ha rho xs env w2 q2) as (c2 & v & r2 & Hrun2 & Hv & Hcost2); eauto using same_scope.
  destruct (single_use_sound _ _ _ _ _ _ Hsingle Hg _ _ Hv) as (c3 & y & r & Hrun3 & Hy & Hcost3).
  exists (c1 + (c2 + c3)), y, r. repeat split; [|easy|lia].
  eapply yields_silent; [reflexivity|]. eapply yields_call; eassumption.
Qed.

Theorem if_sound test zero positive u : by_if stated test zero positive = Ok u ->
  valid test -> valid zero -> valid positive -> valid stated.
Proof.
  unfold by_if. intros H Htest Hzero Hpositive. got H [low high] as Ht. apply interval_eq in Ht.
  passed H as Hextends. apply andb_prop in Hextends as [[Hin_test Hin_zero]%andb_prop Hin_positive].
  passed H as Hbranches.
  apply andb_prop in Hbranches as [[Htype%type_eqb_eq Hweight%index_eqb_eq]%andb_prop Hcontext].
  apply (concludes_all_sound _ _ _ _ H). intros rho xs env budget Hscope
    (w1 & q1 & ? & Hw1 & Hq1 & (w2 & q2 & ? & Hw2 & Hq2 & _ & ?)%shares_inv & ?)%shares_inv.
  destruct (Htest rho xs env w1 q1) as (c1 & v & r1 & Hrun1 & Hv & Hcost1); eauto using same_scope.
  rewrite Ht in Hv. destruct Hv as (l & h & n & Hl & Hh & -> & Hn).
  assert (Hbranch : delivers rho
    (enclose (if n =? 0 then locate xs 0 (term zero) else locate xs 0 (term positive)) env)
    (result zero) (w2 + q2)).
  { destruct (Nat.eqb_spec n 0).
    - apply Hzero; [|easy..]. apply (extends_sound _ _ _ _ Hin_zero), Forall_app.
      split; [easy|]. apply Forall_one. by_values. lia.
    - rewrite <- Htype. apply Hpositive; [|now rewrite Hweight|eauto using same_context_sound].
      apply (extends_sound _ _ _ _ Hin_positive), Forall_app.
      split; [easy|]. apply Forall_one. by_values. lia. }
  destruct Hbranch as (c2 & y & r & Hrun2 & Hy & Hcost2). exists (c1 + c2), y, r.
  repeat split; [|easy|lia]. eapply yields_silent; [reflexivity|].
  apply (yields_then _ _ _ _ _ _ Hrun1). eapply yields_silent; [reflexivity|exact Hrun2].
Qed.

Theorem subs_sound p side u : by_subs s stated p side = Ok u -> valid p -> valid stated.
Proof.
  unfold by_subs. intros H Hp rho xs env w q Hscope Hw Hq. passed H as Hextends. passed H as Hterm.
  apply program_eqb_eq in Hterm as ->. got H pairs as Hpairs. passed H.
  apply side_condition_sound with (rho := rho) in H; [|easy].
  apply Forall_app in H as [[Hcontext Htype%Forall_inv]%Forall_map%Forall_app Hweight].
  apply Forall_inv in Hweight as (w' & w'' & Hw' & Hw'' & Hle). merge_values.
  destruct (Hp rho xs env w' q) as (c & v & r & Hrun & Hv & Hcost); eauto using same_scope.
  - apply (align_sound rho _ _ _ _ _ _ Hpairs); [|easy]. revert Hcontext. apply Forall_impl.
    intros st. apply subsumption.
  - exists c, v, r. repeat split; [easy|now apply (subsumption _ _ _ _ Htype)|lia].
Qed.

(** Copy [i] costs 1 for its substitution step, its weight, and its share of the environment. *)
Lemma copies_sound p x a count bound rho xs env w q :
  copies stated p x = Ok (a, count, bound) -> valid p ->
  Forall (holds rho) (constraints stated) -> means rho [] (weight stated) w ->
  fits rho (lookup xs env) (bindings stated) q ->
  exists n cost, means rho [] count n /\ total (fun i => 1 + cost i) n <= w + q /\
    forall i, i < n ->
    Forall (holds (update rho a i)) (constraints p) /\
    forall v price, has_type (update rho a i) [] bound v price ->
      delivers (update rho a i) (enclose (locate xs 1 (abstract x 0 (term p))) (v :: env))
               (result p) (cost i + price).
Proof.
  unfold copies. intros H Hp Hscope Hw Hq. passed H as Hextends. passed H as Hfresh.
  got H [bound' rest] as Htake. passed H as Hdistinct. passed H as Hsum. passed H as Hweight.
  injection H as Ha Hcount ->. rewrite Ha, Hcount in *. clear Ha Hcount.
  apply index_eqb_eq in Hweight. rewrite Hweight in Hw.
  apply means_plus in Hw as (n & all & Hn & Hall & ->).
  apply (sum_value _ _ _ _ _ Hn) in Hall as (own & Hown & ->). apply andb_prop in Hsum as [Hsum _].
  destruct (sum_context_sound _ _ _ _ _ _ Hn _ _ Hsum Hq) as (share & Hshare & Hfits).
  exists n, (fun i => own i + share i). split; [easy|].
  split; [rewrite total_add, total_add, total_const; lia|]. intros i Hi.
  assert (Hinside : Forall (holds (update rho a i)) (constraints p)).
  { split_tests. apply (extends_sound _ _ _ _ Hextends). now apply all_hold_below with n. }
  split; [easy|]. intros v price Hv. rewrite locate_abstract, <- Nat.add_assoc.
  apply Hp; [easy|now apply means_bind, Hown|]. apply (fits_take _ _ _ _ _ _ _ Htake).
  apply (fits_cons _ _ _ _ _ v price (share i)); [|easy| |lia].
  - unfold lookup. cbn. now rewrite Nat.eqb_refl.
  - apply (fits_elsewhere _ _ _ _ _ (Hfits i Hi)). intros y Hy. unfold lookup. cbn.
    destruct (Nat.eqb_spec y x) as [->|]; [|easy]. now apply not_among in Hdistinct.
Qed.

Theorem lam_sound p x u : by_lam stated p x = Ok u -> valid p -> valid stated.
Proof.
  unfold by_lam. intros H Hp rho xs env w q Hscope Hw Hq. got H [[a count] bound] as Hcopies.
  apply concludes_eq in H as (_ & -> & ->).
  destruct (copies_sound _ _ _ _ _ _ _ _ _ _ Hcopies Hp Hscope Hw Hq)
    as (n & cost & Hn & Hall & Hbody).
  eexists 0, _, (w + q). split; [apply yields_value|]. split; [|easy].
  exists n, (fun i => 1 + cost i). repeat split; [easy..|]. intros i Hi.
  apply (serves_alike _ _ _ _ _ _ _ _ _ _ (alike_bind a rho i bound)
    (alike_bind a rho i (result p))).
  intros v price Hv. destruct (proj2 (Hbody i Hi) _ _ Hv) as (c & y & r & Hrun & Hy & Hcost).
  exists (1 + c), y, r. repeat split; [|easy|lia]. eapply yields_step; [now destruct v|exact Hrun].
Qed.

(** Under [rho'], which may have values of its own for [a] and [b], the terms that [fix] builds
    speak of the tree of calls under [rho]. *)
Section Nodes.
Context (a b : name) (rho rho' : valuation) (Hagree : forall y, y <> a -> y <> b -> rho' y = rho y).

Lemma same_node m : except a (update rho' b m) (update rho b m).
Proof. intros y Hy. unfold update. destruct (Nat.eqb_spec y b); auto. Qed.

Lemma trees_value kids start number i k n : fresh a kids = true ->
  means rho' [] start i -> means rho' [] number k ->
  forest (fun m => means (update rho b m) [] kids) i k n ->
  means rho' [] (Forest start number (bind b kids)) n.
Proof.
  intros Hkids Hi Hk Hn. exists i, k. repeat split; [easy..|]. revert Hn. apply forest_mono.
  intros m v Hv. now apply means_bind, (means_fresh a _ _ _ _ (same_node m) Hkids).
Qed.

Lemma alike_at_node node m t : means rho' [] node m -> all_in_type (fresh a) t = true ->
  alike rho' [] (on_type (put [b] [node]) t) (update rho b m) [] t.
Proof.
  intros Hm Ht. eapply alike_trans; [apply alike_subst, realises_one, Hm|].
  exact (alike_fresh a _ _ _ _ (same_node m) Ht).
Qed.
End Nodes.

(** [forest_served] does the induction. Its step is [Hnode]: the children serve the uses of [x], by
    the last premise, and then the body runs to a function that serves the call. *)
Theorem fix_sound p x a finite children u :
  by_fix s stated p x a finite children = Ok u -> valid p -> valid stated.
Proof.
  unfold by_fix. intros H Hp rho xs env w q Hscope Hw Hq. got H [[b count] bound] as Hcopies.
  got H [[kids domain] codomain] as Hbound. apply function_eq in Hbound as ->.
  got H [argument answer] as Hsingle. got H [[roots ?] ?] as Hroots. clear Hroots.
  got H inside as Hinside. passed H as Hfresh. passed H. got H ? as Hfinite. got H ? as Hchildren.
  apply concludes_eq in H as (_ & -> & ->).
  apply andb_prop in Hfresh as [[Hab%negb_true_iff%Nat.eqb_neq Hkids]%andb_prop Hfresh].
  cbn [forallb] in Hfresh. rewrite !andb_true_iff in Hfresh.
  destruct Hfresh as (Hdomain & Hcodomain & Hargument & Hanswer & _).
  apply (check_proof_sound _ _ Hsetting) in Hchildren.
  destruct (copies_sound _ _ _ _ _ _ _ _ _ _ Hcopies Hp Hscope Hw Hq)
    as (n & cost & Hn & Hall & Hbody).
  set (self := Recursive (locate xs 1 (abstract x 0 (term p))) env).
  set (tree := fun m => means (update rho b m) [] kids).
  set (served := fun m => serves_at (update rho b m) [] argument answer self).
  assert (Hnode : forall m k price, m < n -> tree m k -> roots_served tree served (S m) k price ->
                                    served m (1 + cost m + total price k)).
  { intros m k price Hm Hk Hsubtrees. destruct (Hbody m Hm) as [Hconstraints Hrun].
    assert (Hself : has_type (update rho b m) [] (Modal kids domain codomain) self (total price k)).
    { exists k, price. repeat split; [easy..|]. intros j Hj.
      destruct (Hsubtrees j Hj) as (elder & Helder & Hchild).
      set (rho' := update (update rho b m) a j).
      assert (Hagree : forall y, y <> a -> y <> b -> rho' y = rho y)
        by (intros; unfold rho'; now rewrite !update_other).
      assert (Hnext : means rho' [] (plus (Var b) (Num 1)) (S m)).
      { has_value. unfold rho'. rewrite update_other, update_same; lia. }
      assert (Hplace := means_binary _ _ Add _ _ _ _ Hnext
        (trees_value a b _ _ Hagree _ _ (Var a) _ _ _ Hkids Hnext
          (eq_sym (update_same _ a j)) Helder)).
      assert (Hmeets : meets s rho' inside).
      { apply (below_sound _ _ _ _ _ _ k _ Hinside); [|easy..]. split; [easy|].
        intros ? ?. now rewrite Hno_lemma. }
      apply Hchildren, Forall_two in Hmeets as [Hin Hout].
      apply (serves_alike _ _ _ _ _ _ _ _ _ _ (alike_enter a _ j _ Hdomain)
        (alike_enter a _ j _ Hcodomain)).
      apply (serves_mono _ _ _ _ _ _ _ (subsumption _ _ _ _ Hin) (subsumption _ _ _ _ Hout)
        (le_n _)).
      exact (proj2 (serves_alike _ _ _ _ _ _ _ _ _ _
                      (alike_at_node a b _ _ Hagree _ _ _ Hplace Hargument)
                      (alike_at_node a b _ _ Hagree _ _ _ Hplace Hanswer)) Hchild). }
    destruct (Hrun _ _ Hself) as (c1 & f & r1 & Hrun1 & Hf & Hcost1). intros v pv Hv.
    destruct (single_use_sound _ _ _ _ _ _ Hsingle Hf _ _ Hv) as (c2 & y & r & Hrun2 & Hy & Hcost2).
    exists (1 + (c1 + (0 + c2))), y, r. repeat split; [|easy|lia].
    eapply yields_step; [|exact (yields_call _ _ _ _ _ _ _ _ Hrun1 (yields_value v) Hrun2)].
    now destruct v. }
  apply side_condition_sound with (rho := rho), Forall_inv in Hfinite; [|easy].
  destruct Hfinite as (nodes & n' & (? & k & -> & Hk & Hforest) & Hn' & Hnodes).
  destruct (means_unique _ _ _ _ _ Hn Hn').
  apply (forest_mono _ tree) in Hforest; [|intros m v; apply means_bind].
  destruct (forest_served _ _ _ _ Hnode _ _ _ Hforest Hnodes) as (price & Hserved & Hprice).
  exists 0, self, (w + q). split; [apply yields_value|]. split; [|easy]. exists k, price.
  pose proof (total_mono (fun i => 1 + cost i) _ _ Hnodes). cbn [total Nat.add] in *.
  repeat split; [easy|lia|]. intros j Hj. destruct (Hserved j Hj) as (elder & Helder & Hroot).
  assert (Hagree : forall y, y <> a -> y <> b -> update rho a j y = rho y)
    by auto using update_other.
  assert (Hplace := trees_value a b _ _ Hagree _ (Num 0) (Var a) _ _ _ Hkids eq_refl
                                (eq_sym (update_same _ a j)) Helder).
  apply (serves_alike _ _ _ _ _ _ _ _ _ _ (alike_bind a rho j _) (alike_bind a rho j _)).
  exact (proj2 (serves_alike _ _ _ _ _ _ _ _ _ _
    (alike_at_node a b _ _ Hagree _ _ _ Hplace Hargument)
                                                 (alike_at_node a b _ _ Hagree _ _ _ Hplace
                                                   Hanswer))
               Hroot).
Qed.

Theorem reuse_sound p ys values side u : by_reuse s stated p ys values side = Ok u ->
  valid p -> valid stated.
Proof.
  unfold by_reuse. intros H Hp. passed H. passed H. got H ? as Hside. passed H as Hcontext.
  unfold valid. apply concludes_eq in H as (-> & -> & ->). intros rho xs env w q Hscope Hw Hq.
  apply side_condition_sound with (rho := rho), Forall_app in Hside as [Hdefined Hconstraints];
    [|easy].
  destruct (realises_defined rho values) with (xs := ys) as [rho' Htheta].
  { rewrite Forall_map in Hdefined. revert Hdefined. apply Forall_impl.
    intros i (v & _ & Hv & _). now exists v. }
  pose proof (fun t => has_type_alike _ _ _ _ _ _ (alike_subst _ _ _ t Htheta)) as Htypes.
  destruct (Hp rho' xs env w q) as (c & v & r & Hrun & Hv%Htypes & Hcost).
  - now apply (all_hold_subst _ _ _ _ Htheta).
  - now apply (means_subst _ _ _ _ Htheta).
  - apply (covers_sound rho _ _ _ _ _ _ Hcontext); [|easy]. intros t t' v price ->%type_eqb_eq.
    apply Htypes.
  - now exists c, v, r.
Qed.

Theorem derive_sound r premises u :
  derive s stated r premises = Ok u -> Forall valid premises -> valid stated.
Proof.
  unfold derive. intros H Hvalid. passed H.
  destruct r; try exact (op_sound _ _ H Hvalid);
    destruct Hvalid as [|p1 ? H1 [|p2 ? H2 [|p3 ? H3 []]]]; try discriminate H.
  - exact (ax_sound _ H).
  - exact (num_sound _ H).
  - exact (shift_sound _ _ _ _ (or_introl eq_refl) H H1).
  - exact (shift_sound _ _ _ _ (or_intror eq_refl) H H1).
  - exact (app_sound _ _ _ H H1 H2).
  - exact (if_sound _ _ _ _ H H1 H2 H3).
  - exact (subs_sound _ _ _ H H1).
  - exact (lam_sound _ _ _ H H1).
  - exact (fix_sound _ _ _ _ _ _ H H1).
  - exact (reuse_sound _ _ _ _ _ H H1).
Qed.
End Validity.
