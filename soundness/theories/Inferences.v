(** * Inferences (section 4.3) *)

From Dlpcf Require Import Prelude Pairs Terms Indices Substitution Defined Rewriting Unfolding Sums.
From Dlpcf Require Import Computation State.

(** The goals that [induct] adds: the measure is lower at [level], and no higher before it. *)
Fixpoint descent (at_arguments : index -> index) (level : nat) (m : list index) :=
  match m, level with
  | [], _ => None
  | i :: _, 0 => Some [less (at_arguments i) i]
  | i :: m, S level => option_map (cons (Le (at_arguments i) i)) (descent at_arguments level m)
  end.

Section Inferences.
Context {E : equations} (s : setting) (st : state).

(** What the nested proofs must show, and the facts to append. *)
Definition yield := (list obligation * list fact)%type.

(** [left = right], for two indices that are both undefined or equal. *)
Definition equate (left right : index) : outcome yield :=
  check within (scope st) left else "a variable must be in scope";
  check is_evident s st left || is_evident s st right else "one side must be evidently defined";
  Ok ([], [Eq left right]).

Definition instance (c : claim) (arguments : list index) (more : list fact) : outcome yield :=
  check length arguments =? length (variables c) else "each variable needs an argument";
  check forallb (usable s st) arguments else "an index must be in scope and evidently defined";
  let at_arguments := map (on_fact (put (variables c) arguments)) in
  Ok ([(st, at_arguments (hypotheses c) ++ more)], at_arguments (conclusions c)).

Definition operands (p : primitive) (i : index) : outcome (index * index) :=
  check within (scope st) i else "a variable must be in scope";
  expect both <- as_binary p i else "the index must have the form of the rule"; Ok both.

Definition as_sum (i : index) : outcome (index * index) :=
  match i with Sum count body => Ok (count, body) | _ => Reject "the index must be a sum" end.

Definition infer (rule : inference) : outcome yield :=
  match rule with
  | Have f =>
      check well_formed (scope st) f else "a fact must be well formed"; Ok ([(st, [f])], [f])
  | Use key arguments =>
      expect c <- lemma_named s key else "the lemma must be an earlier one"; instance c arguments []
  | Induct level arguments =>
      expect (c, m) <- current s else "the proof must be of a lemma";
      expect goals <- descent (put (variables c) arguments) level m
        else "the lemma must have a measure at that level";
      instance c arguments goals
  | Rewrite i citations =>
      do rules <- traverse (cited_rule st) citations; equate i (rewritten rules i)
  | Unfold i citations =>
      do rules <- traverse (cited_rule st) citations;
      expect u <- unfolding i else "the index must have an unfolding";
      check is_evident s st i || forallb (is_evident s st) (strict i (parts i))
        else "the strict parts must be evidently defined";
      equate i (rewritten rules u)
  | Minus d => do (i, j) <- operands Sub d; Ok ([(st, [Le j i])], [Eq (plus d j) i])
  | Cutoff d => do (i, j) <- operands Sub d; Ok ([(st, [Le i j])], [Eq d (Num 0)])
  | Divide q =>
      do (i, j) <- operands Div q;
      check is_evident s st i else "the dividend must be evidently defined";
      Ok ([(st, [Le (Num 1) j])],
          [Eq (plus (times j q) (binary Mod i j)) i; less (binary Mod i j) j])
  | Split sum =>
      do (count, body) <- as_sum sum; do (k, l) <- operands Add count;
      equate sum (split_sum k l body)
  | Flatten sum =>
      do (count, body) <- as_sum sum; do (rows, row) <- as_sum count;
      equate sum (flatten_sum rows row body)
  | Linear sum =>
      do (count, body) <- as_sum sum;
      let (result, constants) := spread count body in
      check is_evident s st result || forallb (is_evident s st) constants
        else "the constants must be evidently defined";
      equate sum result
  | Summand sum k =>
      do (count, body) <- as_sum sum;
      check usable s st sum else "an index must be in scope and evidently defined";
      check within (scope st) k else "a variable must be in scope";
      Ok ([(st, [less k count])], [Le (open k body) sum])
  | Termwise a count f =>
      check usable s st count else "an index must be in scope and evidently defined";
      check is_constraint f else "the fact must be a constraint";
      do inside <- below s st a count;
      check well_formed (scope inside) f else "a fact must be well formed";
      Ok ([(inside, [f])], [on_fact (fun side => Sum count (bind a side)) f])
  | Parts i j =>
      check usable s st i && usable s st j else "an index must be in scope and evidently defined";
      let pair := binary Pair i j in
      Ok ([], [Eq (unary Fst pair) i; Eq (unary Snd pair) j; less (plus i j) pair])
  | Whole i =>
      check within (scope st) i else "a variable must be in scope";
      Ok ([(st, [Le (Num 1) i])], [Eq (binary Pair (unary Fst i) (unary Snd i)) i])
  end.

Context rho (Hsetting : sound_setting s) (Hmeets : meets s rho st).

(** The appended facts are true, if the nested proofs are right. *)
Definition justified (o : outcome yield) :=
  forall nested facts, o = Ok (nested, facts) -> Forall (follows s) nested ->
    Forall (holds rho) facts.

Let evident_here i := is_evident_sound s rho st i Hsetting Hmeets.
Let usable_here i := usable_sound s rho st i Hsetting Hmeets.

Lemma shown goals : Forall (follows s) [(st, goals)] -> Forall (holds rho) goals.
Proof. intros H%Forall_inv. now apply H. Qed.

Lemma shown_one goal : Forall (follows s) [(st, [goal])] -> holds rho goal.
Proof. now intros H%shown%Forall_inv. Qed.

Lemma rules_hold citations rules :
  traverse (cited_rule st) citations = Ok rules -> Forall (holds rho) rules.
Proof. apply traverse_all. intros c f. now apply (cited_rule_sound s). Qed.

Lemma equate_sound i j : means rho [] j == means rho [] i -> justified (equate i j).
Proof.
  unfold equate. intros Hsame nested facts H _. passed H. passed H as Hevident.
  injection H as <- <-.
  apply Forall_one. apply orb_prop in Hevident as [[v Hv]%evident_here|[v Hv]%evident_here];
    exists v; split; try easy; now apply Hsame.
Qed.

Lemma instance_sound c arguments more :
  (forall rho', realises rho (pairing Var (variables c) arguments) rho' ->
                Forall (holds rho) more -> claim_at c rho') ->
  justified (instance c arguments more).
Proof.
  unfold instance. intros Hclaim nested facts H. passed H. passed H as Harguments.
  injection H as <- <-. intros [Hhypotheses Hmore]%shown%Forall_app.
  apply (forallb_Forall _ _ _ usable_here) in Harguments.
  destruct (realises_defined _ _ Harguments (variables c)) as [rho' Hrho'].
  apply (all_hold_subst _ _ _ _ Hrho'). apply (all_hold_subst _ _ _ _ Hrho') in Hhypotheses.
  now apply Hclaim.
Qed.

Lemma descent_sound theta rho' m : realises rho theta rho' -> forall level goals,
  descent (subst theta) level m = Some goals -> Forall (holds rho) goals -> lower m rho' rho.
Proof.
  intros Htheta. induction m as [|i m IH]; intros [|level] goals H; try easy; cbn in H.
  - injection H as <-. intros (x & y & Hx & Hy & Hlt)%Forall_inv%holds_less.
    apply (means_subst _ _ _ _ Htheta) in Hx. exists x, y. auto.
  - destruct (descent _ level m) eqn:Hrest; [|easy]. injection H as <-.
    intros [(x & y & Hx & Hy & Hle) Hgoals]%Forall_cons_iff.
    apply (means_subst _ _ _ _ Htheta) in Hx. exists x, y. eauto 7.
Qed.

Lemma operands_eq p d i j : operands p d = Ok (i, j) -> d = binary p i j.
Proof.
  unfold operands. intros H. passed H. got H both as Hboth. apply as_binary_eq. congruence.
Qed.

Lemma as_sum_eq i count body : as_sum i = Ok (count, body) -> i = Sum count body.
Proof. destruct i; cbn; congruence. Qed.

Lemma use_sound key arguments : justified (infer (Use key arguments)).
Proof.
  intros nested facts H. cbn in H. got H c as Hc. revert H. apply instance_sound.
  intros rho' _ _. exact (proj2 Hsetting _ _ Hc rho').
Qed.

Lemma induct_sound level arguments : justified (infer (Induct level arguments)).
Proof.
  intros nested facts H. cbn in H. got H [c m] as Hcurrent. got H goals as Hgoals.
  revert H. apply instance_sound. intros rho' Hrho' Hhold. apply (proj2 Hmeets _ _ Hcurrent).
  eapply descent_sound; eassumption.
Qed.

Lemma rewrite_sound i citations : justified (infer (Rewrite i citations)).
Proof.
  intros nested facts H. cbn in H. got H rules as Hrules. revert H.
  eapply equate_sound, rewriting_sound, rules_hold, Hrules.
Qed.

Lemma unfold_sound i citations : justified (infer (Unfold i citations)).
Proof.
  intros nested facts H. cbn [infer] in H. got H rules as Hrules. got H u as Hu. passed H as Hparts.
  revert H. apply equate_sound. rewrite (rewriting_sound _ _ (rules_hold _ _ Hrules)).
  apply (unfolding_sound _ _ _ Hu). apply orb_prop in Hparts as [Hi|Hparts].
  - now apply strict_defined, evident_here.
  - exact (forallb_Forall _ _ _ evident_here Hparts).
Qed.

Lemma minus_sound d : justified (infer (Minus d)).
Proof.
  intros nested facts H. cbn in H. got H [i j] as Hd. apply operands_eq in Hd as ->.
  injection H as <- <-. intros (n & m & Hn & Hm & Hle)%shown_one. apply Forall_one. by_values. lia.
Qed.

Lemma cutoff_sound d : justified (infer (Cutoff d)).
Proof.
  intros nested facts H. cbn in H. got H [i j] as Hd. apply operands_eq in Hd as ->.
  injection H as <- <-. intros (m & n & Hm & Hn & Hle)%shown_one. apply Forall_one. by_values. lia.
Qed.

Lemma divide_sound q : justified (infer (Divide q)).
Proof.
  intros nested facts H. cbn [infer] in H. got H [i j] as Hq. apply operands_eq in Hq as ->.
  passed H as Hi. apply evident_here in Hi as [m Hm]. injection H as <- <-.
  intros (one & n & -> & Hn & Hle)%shown_one. apply Forall_two. split; by_values.
  - symmetry. apply Nat.div_mod_eq.
  - pose proof (Nat.mod_upper_bound m n). lia.
Qed.

Lemma split_sound sum : justified (infer (Split sum)).
Proof.
  intros nested facts H. cbn in H. got H [count body] as Hsum. got H [k l] as Hcount.
  apply as_sum_eq in Hsum as ->. apply operands_eq in Hcount as ->.
  revert H. apply equate_sound, split_law.
Qed.

Lemma flatten_sound sum : justified (infer (Flatten sum)).
Proof.
  intros nested facts H. cbn in H. got H [count body] as Hsum. got H [rows row] as Hcount.
  apply as_sum_eq in Hsum as ->, Hcount as ->. revert H. apply equate_sound, flatten_law.
Qed.

Lemma linear_sound sum : justified (infer (Linear sum)).
Proof.
  intros nested facts H. cbn in H. got H [count body] as Hsum. apply as_sum_eq in Hsum as ->.
  destruct (linear_law rho count body) as [Hvalue Hdefined].
  destruct (spread count body) as [result constants]. passed H as Hconstants.
  revert H. apply equate_sound. intros v. split; [apply Hvalue|]. intros Hv.
  assert (Hresult : defined rho result).
  { apply orb_prop in Hconstants as [|Hconstants]; [auto|].
    apply Hdefined; [now exists v|exact (forallb_Forall _ _ _ evident_here Hconstants)]. }
  destruct Hresult as [w Hw]. now rewrite (means_unique _ _ _ _ _ Hv (Hvalue _ Hw)).
Qed.

Lemma summand_sound sum k : justified (infer (Summand sum k)).
Proof.
  intros nested facts H. cbn in H. got H [count body] as Hsum. apply as_sum_eq in Hsum as ->.
  passed H as Hdefined. passed H. injection H as <- <-. intros Hk%shown_one.
  apply Forall_one, summand_law; auto.
Qed.

Lemma termwise_sound a count f : justified (infer (Termwise a count f)).
Proof.
  intros nested facts H. cbn in H. passed H as Hcount. passed H as Hf. got H inside as Hinside.
  passed H. injection H as <- <-. intros Heach%Forall_inv. apply usable_here in Hcount as [n Hn].
  apply Forall_one, termwise_law with n; try easy. intros v Hv.
  apply (Forall_inv (l := [])), Heach. eapply below_sound; eassumption.
Qed.

Lemma parts_sound i j : justified (infer (Parts i j)).
Proof.
  intros nested facts H _. cbn [infer] in H. passed H as Hboth. injection H as <- <-.
  apply andb_prop in Hboth as [[m Hm]%usable_here [n Hn]%usable_here].
  pose proof (pair_parts m n). apply Forall_cons, Forall_two; [|split]; by_values; lia.
Qed.

Lemma whole_sound i : justified (infer (Whole i)).
Proof.
  intros nested facts H. cbn in H. passed H. injection H as <- <-.
  intros (one & n & -> & Hn & Hle)%shown_one. apply Forall_one. by_values. now apply pair_whole.
Qed.

Theorem infer_sound rule : justified (infer rule).
Proof.
  destruct rule as [f| | | | | | | | | | | | | |];
    [|apply use_sound|apply induct_sound|apply rewrite_sound|apply unfold_sound|apply minus_sound
     |apply cutoff_sound|apply divide_sound|apply split_sound|apply flatten_sound|apply linear_sound
     |apply summand_sound|apply termwise_sound|apply parts_sound|apply whole_sound].
  intros nested facts H. cbn in H. passed H. injection H as <- <-. apply shown.
Qed.
End Inferences.
