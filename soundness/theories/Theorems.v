(** * Theorems and their promises (sections 6 and 6.1) *)

From Dlpcf Require Import Prelude Machine Terms Indices Substitution Sums Computation State Proofs.
From Dlpcf Require Import Types Judgements.

(** [L] and [U], if [t] is the first-order type over [xs]. *)
Fixpoint first_order (xs : list name) (t : type) : option (index * index) :=
  match xs, t with
  | [], Nat low high => if constant low && constant high then Some (low, high) else None
  | x :: xs, Modal count domain rest =>
      if index_eqb count (Num 1) && type_eqb domain (Nat (Var x) (Var x))
      then first_order xs rest else None
  | _, _ => None
  end.

(** The [ensures] of a theorem record, without its step. *)
Record conditions :=
  { outcome_name : name; ensured : list fact; exact_defined : proof; exact_meets : proof }.

Section Theorems.
Context {E : equations} {L : limits} (s : setting).

Definition check_closed (j : judgement) (p : proof) : outcome unit :=
  check (length (bindings j) =? 0) && program_within [] (term j) else "the context must be empty";
  entails s (names j) (constraints j) p [Subtype (result j) (result j); Le (weight j) (weight j)].

Definition check_ensures (j exact : judgement) (c : conditions) : outcome unit :=
  do _ <- check_closed exact (exact_defined c);
  expect _ <- first_order (names j) (result j) else "the theorem must be first-order";
  expect (low, high) <- first_order (names exact) (result exact)
    else "the step must be first-order";
  check list_eqb Nat.eqb (names exact) (names j) &&
        list_eqb fact_eqb (constraints exact) (constraints j) &&
              program_eqb (term exact) (term j) &&
        index_eqb low high
    else "the step must have the theorem's scope and program, and give the result exactly";
  let r := outcome_name c in
  check negb (among r (names j)) &&
        forallb (fun f => is_constraint f && well_formed (r :: names j) f) (ensured c)
    else "the conditions must be constraints on the variables and a new one";
  entails s (names j) (constraints j) (exact_meets c) (map (on_fact (put [r] [low])) (ensured c)).

Definition conclude (title : name) (rests : list claim) (j : judgement) (p : proof)
                    (more : option (judgement * conditions)) : outcome theorem :=
  do _ <- check_closed j p;
  do _ <- match more with Some (exact, c) => check_ensures j exact c | None => Ok tt end;
  Ok {| theorem_name := title; inputs := names j; requires := constraints j; assumes := rests;
        subject := term j; subject_type := result j; cost := weight j;
        returns := first_order (names j) (result j);
        ensures := option_map (fun e => (outcome_name (snd e), ensured (snd e))) more |}.

Context (Hsetting : sound_setting s) (Hno_lemma : current s = None).

Lemma check_closed_sound j p u rho : check_closed j p = Ok u -> valid j ->
  Forall (holds rho) (constraints j) ->
  exists w, means rho [] (weight j) w /\ subtype rho [] (result j) (result j) /\
            delivers rho (enclose (term j) []) (result j) w.
Proof.
  unfold check_closed. intros H Hvalid Hscope. passed H as Hclosed.
  apply andb_prop in Hclosed as [Hempty%Nat.eqb_eq%length_zero_iff_nil Hclosed].
  apply entails_sound with (rho := rho), Forall_two in H as [Htype (w & _ & Hw & _)]; try easy.
  exists w. repeat split; [easy..|]. specialize (Hvalid rho [] [] w 0 Hscope Hw).
  unfold locate in Hvalid. rewrite Hempty, closed_unchanged, Nat.add_0_r in Hvalid by easy.
  apply Hvalid. constructor.
Qed.

(** Validity, applied once for each variable to a numeral at price 0. *)
Lemma first_order_sound rho low high xs : forall ty bound t c v r,
  first_order xs ty = Some (low, high) -> yields (enclose t [], []) c v ->
    has_type rho bound ty v r ->
  exists c' n l h, yields (call_with t (map rho xs)) c' (Number n) /\ c' <= c + r /\
                   means rho [] low l /\ means rho [] high h /\ l <= n <= h.
Proof.
  induction xs as [|x xs IH]; intros [i j|count domain rest] bound t c v r H Hrun; try easy;
    cbn [first_order] in H; passed H as Hform.
  - injection H as -> ->. apply andb_prop in Hform as [Hlow%index_eqb_eq Hhigh%index_eqb_eq].
    intros (l & h & n & Hl & Hh & -> & Hn). rewrite <- Hlow in Hl. rewrite <- Hhigh in Hh.
    apply means_detach in Hl, Hh. exists c, n, l, h. repeat split; auto; lia.
  - apply andb_prop in Hform as [->%index_eqb_eq ->%type_eqb_eq].
    intros (n & price & Hone & Hprice & Huses). change (n = 1) in Hone. subst n. cbn in Hprice.
    destruct (Huses 0 Nat.lt_0_1 (Number (rho x)) 0) as (c1 & y & r1 & Hrun1 & Hy & Hcost).
    { now exists (rho x), (rho x), (rho x). }
    destruct (IH rest (0 :: bound) (Apply t (Numeral (rho x))) (c + (0 + c1)) y r1 H)
      as (c' & n & l & h & Hrun' & Hc' & Hn); [|easy|].
    + eapply yields_silent; [reflexivity|].
    exact (yields_call _ _ _ _ _ _ _ _ Hrun (yields_value _) Hrun1).
    + exists c', n, l, h. split; [easy|]. split; [lia|easy].
Qed.

Lemma size_call ns : forall t, size (fold_left Apply (map Numeral ns) t) = size t + 4 * length ns.
Proof.
  induction ns as [|n ns IH]; intros t; cbn [map fold_left length]; rewrite ?IH; cbn [size]; lia.
Qed.

Lemma check_ensures_sound j exact c u rho steps weight n :
  check_ensures j exact c = Ok u -> valid exact -> Forall (holds rho) (constraints j) ->
  halts (call_with (term j) (map rho (names j))) steps weight (Number n) ->
  Forall (holds (update rho (outcome_name c) n)) (ensured c).
Proof.
  unfold check_ensures. intros H Hvalid Hscope Hhalts. got H ? as Hclosed. got H ? as Hfirst.
  got H [low high] as Hexact. passed H as Hsame. passed H. rewrite !andb_true_iff in Hsame.
  destruct Hsame as [[[Hnames%(list_eqb_eq _ nat_eqb_eq) Hconstraints%(list_eqb_eq _ fact_eqb_eq)]
                      Hterm%program_eqb_eq] <-%index_eqb_eq].
  destruct (check_closed_sound _ _ _ rho Hclosed Hvalid)
    as (w & _ & _ & c1 & v & r & Hrun & Hv & _);
    [now rewrite Hconstraints|].
  destruct (first_order_sound _ _ _ _ _ _ _ _ _ _ Hexact Hrun Hv)
    as (c2 & m & l & h & [steps' Hagain] & _ & Hl & Hh & Hm).
  rewrite Hnames, Hterm in Hagain.
  injection (halts_deterministic _ _ _ _ Hhalts _ _ _ Hagain) as <-.
  merge_values. replace l with n in Hl by lia.
  apply (all_hold_subst _ _ _ _ (realises_one _ _ _ _ Hl)). eapply entails_sound; eassumption.
Qed.

Theorem conclude_sound title rests j p more th : conclude title rests j p more = Ok th ->
  valid j -> (forall exact c, more = Some (exact, c) -> valid exact) ->
  valid_theorem th /\ forall low high, returns th = Some (low, high) -> promise th low high.
Proof.
  unfold conclude. intros H Hvalid Hexact. got H ? as Hclosed. got H ? as Hensures.
  injection H as <-.
  split; [|intros low high Hfirst]; intros rho Hscope;
    destruct (check_closed_sound _ _ _ rho Hclosed Hvalid Hscope)
      as (w & Hw & Htype & c & v & r & Hrun & Hv & Hcost); [now exists w, c, v, r|].
  destruct (first_order_sound _ _ _ _ _ _ _ _ _ _ Hfirst Hrun Hv)
    as (c' & n & l & h & [steps Hhalts] & Hc' & Hl & Hh & Hn).
  exists l, h, w, steps, c', n. cbn [subject inputs ensures] in *. repeat split; try easy; [lia| |].
  - apply all_steps in Hhalts. rewrite size_call, map_length in Hhalts.
    apply (Nat.le_trans _ _ _ Hhalts), Nat.mul_le_mono_l. lia.
  - destruct more as [[exact conds]|]; [|easy]. intros ? ? [= <- <-].
    eapply check_ensures_sound; eauto.
Qed.
End Theorems.
