(** * Closings (section 4.4) *)

From Dlpcf Require Import Prelude Terms Indices Substitution Defined Rewriting Arithmetic.
From Dlpcf Require Import Computation State Inferences.

Section Closings.
Context {E : equations} {L : limits} (s : setting) (st : state).

Definition same_goal (rewrite : index -> index) (goal : fact) : bool :=
  member fact_eqb goal (known st) ||
  match goal with
  | Le i j | Eq i j =>
      let common := rewrite i in
      index_eqb common (rewrite j) &&
      (is_evident s st i || is_evident s st j || is_evident s st common)
  | Subtype t u =>
      let common := on_type rewrite t in
      let evident := evident_type (is_total s) (known st) 0 in
      type_eqb common (on_type rewrite u) && (evident t || evident u || evident common)
  end.

Definition factor_fact (f : factor) : outcome fact :=
  match f with
  | Known n => cited st n
  | Factor i =>
      check usable s st i else "a factor must be in scope and evidently defined"; Ok (Le (Num 0) i)
  end.

Definition products : combination -> outcome (list product) :=
  traverse (fun p => do factors <- traverse factor_fact (snd p); Ok (fst p, factors)).

Definition only (goals : list fact) : outcome fact :=
  match goals with [goal] => Ok goal | _ => Reject "there must be exactly one goal" end.

(** What the nested proofs must show. *)
Definition close (goals : list fact) (rule : closing) : outcome (list obligation) :=
  match rule with
  | Same citations =>
      do rules <- traverse (cited_rule st) citations;
      check forallb (same_goal (rewritten rules)) goals
        else "a goal must be known, or have the same sides and one that is evidently defined";
      Ok []
  | Each => Ok (map (fun goal => (st, [goal])) goals)
  | Cases i j =>
      check usable s st i && usable s st j else "an index must be in scope and evidently defined";
      Ok [(learn st [Le i j], goals); (learn st [less j i], goals)]
  | Arith scale c =>
      do goal <- only goals; do sum <- products c;
      check all_in_fact (is_evident s st) goal else "the goal must be evidently defined";
      check gives_goal scale sum goal else "the combination must give the goal"; Ok []
  | Absurd c =>
      do sum <- products c;
      check contradicts sum else "the combination must give a contradiction"; Ok []
  | Both =>
      do goal <- only goals;
      match goal with
      | Eq i j => Ok [(st, [Le i j; Le j i])]
      | _ => Reject "the goal must be an equation"
      end
  | Intervals =>
      do goal <- only goals;
      match goal with
      | Subtype (Nat i j) (Nat k h) => Ok [(st, [Le k i; Le j h])]
      | _ => Reject "the goal must be a subtyping of intervals"
      end
  | Copies a =>
      do goal <- only goals;
      match goal with
      | Subtype (Modal i t u) (Modal j t' u') =>
          do inside <- below s st a j;
          check forallb (all_in_type (fresh a)) [t; u; t'; u'] else "the variable must be new";
          let copy := open_type (Var a) in
          Ok [(st, [Le j i]); (inside, [Subtype (copy t') (copy t); Subtype (copy u) (copy u')])]
      | _ => Reject "the goal must be a subtyping of functions"
      end
  | Compute positions => do facts <- traverse (cited st) positions; do _ <- compute goals facts;
      Ok []
  end.

Context rho (Hsetting : sound_setting s) (Hmeets : meets s rho st).

(** The goals are true, if the nested proofs are right. *)
Definition closes (rule : closing) :=
  forall goals nested, close goals rule = Ok nested -> Forall (follows s) nested ->
                       Forall (holds rho) goals.

Let evident_here i := is_evident_sound s rho st i Hsetting Hmeets.
Let usable_here i := usable_sound s rho st i Hsetting Hmeets.
Let shown_here := shown s st rho Hmeets.

Lemma only_eq goals goal : only goals = Ok goal -> goals = [goal].
Proof. destruct goals as [|? []]; cbn; congruence. Qed.

Lemma same_goal_sound g goal : (forall i bound, means rho bound (g i) == means rho bound i) ->
  same_goal g goal = true -> holds rho goal.
Proof.
  intros Hg [H%(member_in _ fact_eqb_eq)|H]%orb_prop.
  { pose proof (proj1 Hmeets) as Hknown. rewrite Forall_forall in Hknown. auto. }
  apply (holds_on g rho rho _ Hg).
  assert (Hindices : forall i j, g i = g j ->
    is_evident s st i || is_evident s st j || is_evident s st (g i) = true -> defined rho (g j)).
  { intros i j Heq [[Hi|Hj]%orb_prop|Hcommon]%orb_prop.
    - apply evident_here in Hi as [v Hv%Hg]. exists v. now rewrite <- Heq.
    - apply evident_here in Hj as [v Hv%Hg]. now exists v.
    - rewrite <- Heq. auto. }
  destruct goal as [i j|i j|t u]; apply andb_prop in H as [Heq Hevident]; cbn [on_fact].
  1, 2: apply index_eqb_eq in Heq; destruct (Hindices _ _ Heq Hevident); rewrite Heq; now by_values.
  apply type_eqb_eq in Heq.
  pose proof (fun t => evident_type_sound _ _ rho (proj1 Hsetting) (proj1 Hmeets) t []) as Hdefined.
  apply orb_prop in Hevident as [[Ht|Hu]%orb_prop|Hcommon].
  - rewrite <- Heq. now apply (holds_on g rho rho (Subtype t t) Hg), Hdefined.
  - rewrite Heq. now apply (holds_on g rho rho (Subtype u u) Hg), Hdefined.
  - rewrite <- Heq. now apply Hdefined.
Qed.

Lemma same_sound citations : closes (Same citations).
Proof.
  intros goals nested H _. cbn in H. got H rules as Hrules. passed H as Hgoals.
  revert Hgoals. apply forallb_Forall. intros goal.
  eapply same_goal_sound, rewriting_sound, rules_hold; eassumption.
Qed.

Lemma each_sound : closes Each.
Proof.
  intros goals nested [= <-]. rewrite Forall_map. apply Forall_impl. intros goal H.
  exact (Forall_inv (H rho Hmeets)).
Qed.

Lemma cases_sound i j : closes (Cases i j).
Proof.
  intros goals nested H. cbn [close] in H. passed H as Hboth. injection H as <-.
  apply andb_prop in Hboth as [[m Hm]%usable_here [n Hn]%usable_here]. intros [Hyes Hno]%Forall_two.
  destruct (Nat.le_gt_cases m n); [apply Hyes|apply Hno]; apply (meets_learn _ _ _ _ Hmeets);
    apply Forall_one; now by_values.
Qed.

Lemma products_sound c sum : products c = Ok sum -> true_factors rho sum.
Proof.
  apply traverse_all. intros p q H. got H factors as Hfactors. injection H as <-.
  revert Hfactors. apply traverse_all. intros [n|i] f H; [eauto using cited_sound|].
  cbn in H. passed H as Hi. injection H as <-. apply usable_here in Hi as [v Hv]. by_values. lia.
Qed.

Lemma arith_sound scale c : closes (Arith scale c).
Proof.
  intros goals nested H _. cbn in H. got H goal as Hgoal. apply only_eq in Hgoal as ->.
  got H sum as Hsum. passed H as Hevident. passed H as Hgives.
  apply Forall_one, (gives_goal_sound _ _ _ _ Hgives (products_sound _ _ Hsum)).
  destruct goal; cbn in Hevident; split_tests; auto.
Qed.

Lemma absurd_sound c : closes (Absurd c).
Proof.
  intros goals nested H _. cbn in H. got H sum as Hsum. passed H as Hfalse.
  destruct (contradicts_sound rho _ Hfalse (products_sound _ _ Hsum)).
Qed.

Lemma both_sound : closes Both.
Proof.
  intros goals nested H. cbn in H. destruct (only goals) as [[|i j|]| |] eqn:Hgoal; try easy.
  apply only_eq in Hgoal as ->.
  injection H as <-. intros [(m & n & Hm & Hn & ?) (? & ? & ? & ? & ?)]%shown_here%Forall_two.
  merge_values. apply Forall_one. by_values. lia.
Qed.

Lemma nat_sound : closes Intervals.
Proof.
  intros goals nested H. cbn in H.
  destruct (only goals) as [[| |[i j|] [k h|]]| |] eqn:Hgoal; try easy.
  apply only_eq in Hgoal as ->. injection H as <-.
  intros [(? & ? & ? & ? & ?) (? & ? & ? & ? & ?)]%shown_here%Forall_two.
  apply Forall_one. econstructor; eassumption.
Qed.

Lemma modal_sound a : closes (Copies a).
Proof.
  intros goals nested H. cbn [close] in H.
  destruct (only goals) as [[| |[|i t u] [|j t' u']]| |] eqn:Hgoal; try easy.
  apply only_eq in Hgoal as ->. got H inside as Hinside. passed H as Hfresh. injection H as <-.
  cbn [forallb] in Hfresh. split_tests. intros [Hcount Hcopies]%Forall_two.
  destruct (Forall_inv (Hcount rho Hmeets)) as (n & m & Hn & Hm & Hle). apply Forall_one.
  apply (subtype_modal _ _ _ _ _ _ _ _ m n); try easy; intros v Hv;
    destruct (proj1 (Forall_two _ _ _)
      (Hcopies _ (below_sound _ _ _ _ _ _ _ _ Hinside Hmeets Hn Hv)))
      as [Hdomain Hcodomain].
  - apply (subtype_alike _ _ _ _ _ Hdomain); now apply alike_enter.
  - apply (subtype_alike _ _ _ _ _ Hcodomain); now apply alike_enter.
Qed.

Theorem close_sound rule : closes rule.
Proof.
  destruct rule as [| | | | | | | |positions];
    [apply same_sound|apply each_sound|apply cases_sound|apply arith_sound|apply absurd_sound
    |apply both_sound|apply nat_sound|apply modal_sound|].
  intros goals nested H _. cbn in H. got H facts as Hfacts. got H u as Hcompute.
  apply (compute_sound _ _ _ _ Hcompute). revert Hfacts. apply traverse_all.
  eauto using cited_sound.
Qed.
End Closings.
