(** * Whole proofs, and lemmas (sections 4 and 4.5) *)

From Dlpcf Require Import Prelude Terms Indices Computation State Inferences Closings.

Lemma proof_induction (P : proof -> Prop) :
  (forall i nested rest, Forall P nested -> P rest -> P (Infer i nested rest)) ->
  (forall c nested, Forall P nested -> P (Close c nested)) -> forall p, P p.
Proof.
  intros Hinfer Hclose. fix IH 1.
  intros [i nested rest|c nested]; [apply Hinfer; [|apply IH]|apply Hclose];
    induction nested; constructor; (apply IH || assumption).
Qed.

(** The lemmas and assumptions that a proof uses, put before [others]. *)
Fixpoint uses (p : proof) (others : list positive) : list positive :=
  match p with
  | Infer i nested rest =>
      uses rest (fold_right uses match i with Use key _ => key :: others | _ => others end nested)
  | Close _ nested => fold_right uses others nested
  end.

Section Each.
Variable check_one : proof -> obligation -> outcome unit.

Fixpoint check_each (proofs : list proof) (os : list obligation) : outcome unit :=
  match proofs, os with
  | [], [] => Ok tt
  | p :: proofs, o :: os => do _ <- check_one p o; check_each proofs os
  | _, _ => Reject "there must be one proof for each goal"
  end.

Lemma check_each_sound (P : obligation -> Prop) proofs :
  Forall (fun p => forall o u, check_one p o = Ok u -> P o) proofs ->
  forall os u, check_each proofs os = Ok u -> Forall P os.
Proof.
  induction 1 as [|p proofs Hp _ IH]; intros [|o os] u H; try easy. cbn in H. got H w as Hw. eauto.
Qed.
End Each.

Section Proofs.
Context {E : equations} {L : limits}.

Section Setting.
Variable s : setting.

Fixpoint check_proof (p : proof) (o : obligation) : outcome unit :=
  let (st, goals) := o in
  match p with
  | Infer rule nested rest =>
      do (os, facts) <- infer s st rule;
      do _ <- check_each check_proof nested os;
      check_proof rest (learn st facts, goals)
  | Close rule nested => do os <- close s st goals rule; check_each check_proof nested os
  end.

Theorem check_proof_sound p : sound_setting s -> forall o u, check_proof p o = Ok u -> follows s o.
Proof.
  intros Hs. induction p as [rule nested rest IHnested IHrest|rule nested IHnested]
    using proof_induction; intros [st goals] u H rho Hmeets; cbn [check_proof fst snd] in *.
  - got H [os facts] as Hinfer. got H w as Hnested. apply (IHrest _ _ H), meets_learn; [easy|].
    eapply infer_sound, check_each_sound; eassumption.
  - got H os as Hclose. eapply close_sound, check_each_sound; eassumption.
Qed.

(** The spec's [⊨]: a proof in the state that has these variables and facts. *)
Definition entails (xs : list name) (facts : list fact) (p : proof) (goals : list fact) :=
  check_proof p ({| scope := xs; known := facts |}, goals).

Lemma entails_sound xs facts p goals u rho : sound_setting s -> current s = None ->
  entails xs facts p goals = Ok u -> Forall (holds rho) facts -> Forall (holds rho) goals.
Proof.
  intros Hs Hnone H Hfacts. apply (check_proof_sound _ Hs _ _ H). split; [easy|].
  intros c m. now rewrite Hnone.
Qed.
End Setting.

Definition well_formed_claim (c : claim) :=
  distinct (variables c) && forallb (well_formed (variables c)) (hypotheses c ++ conclusions c).

Definition check_lemma (s : setting) (c : claim) (m : list index) (p : proof) : outcome unit :=
  check well_formed_claim c && forallb (within (variables c)) m else "a lemma must be well formed";
  entails {| lemma_named := lemma_named s; is_total := is_total s; current := Some (c, m) |}
          (variables c) (hypotheses c) p (conclusions c).

(** By well-founded induction on the measure, which gives what [induct] needs. *)
Theorem lemma_sound s c m p u : sound_setting s -> check_lemma s c m p = Ok u -> true_claim c.
Proof.
  unfold check_lemma. intros Hs H rho. passed H. apply check_proof_sound in H; [|exact Hs].
  induction (lower_well_founded m rho) as [rho _ IH]. intros Hhypotheses.
  apply H. split; [easy|]. now intros ? ? [= <- <-].
Qed.
End Proofs.
