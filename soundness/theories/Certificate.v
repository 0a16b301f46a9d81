(** * Records and acceptance (sections 7.2 and 7.5), and the theorem of soundness *)

From Coq Require Import FMapPositive.
From Dlpcf Require Import Prelude Terms Indices Defined Unfolding Computation State Proofs.
From Dlpcf Require Import Judgements Typing Validity Theorems.

(** The reader expands labels, scopes and contexts, and gives each name a number. *)
Inductive record :=
| Define (f : symbol)
| Assume (c : claim)
| Prove (c : claim) (measure : list index) (p : proof) (is_proposition : bool)
| Step (key : positive) (j : judgement) (r : rule) (premises : list positive)
| Conclude (title : name) (step : positive) (p : proof) (more : option (positive * conditions)).

(** A thing, with the assumptions on which it rests. *)
Definition resting (A : Type) := (A * list claim)%type.

(** What the records so far have established. *)
Record theory := {
  assumed : list claim;
  lemmas : PositiveMap.t (resting claim);
  totals : PositiveMap.t nat;
  steps : PositiveMap.t (resting judgement);
  theorems : list theorem;
  propositions : list (resting claim) }.

Definition empty_theory :=
  {| assumed := []; lemmas := PositiveMap.empty _; totals := PositiveMap.empty _;
     steps := PositiveMap.empty _; theorems := []; propositions := [] |}.

Inductive verdict :=
| Accepted (theorems : list theorem) (propositions : list (resting claim))
| Rejected (position : nat) (why : string)
| Undecided (position : nat).

Definition rests_of {A} (table : PositiveMap.t (resting A)) (key : positive) : list claim :=
  match PositiveMap.find key table with Some (_, rests) => rests | None => [] end.

(** What a record rests on, in the order of the [assume] records. *)
Definition rests_on (th : theory) (premises : list positive) (proofs : list proof) : list claim :=
  match assumed th with
  | [] => []
  | all =>
      let cited := map (rests_of (steps th)) premises ++
                   map (rests_of (lemmas th)) (fold_right uses [] proofs) in
      filter (fun a => existsb (member claim_eqb a) cited) all
  end.

(** An entry is available to a record that rests on all that the entry does. [rests_on] makes that
    so for each one cited, and soundness need not know how. *)
Definition available {A} (table : PositiveMap.t (resting A)) (rests : list claim)
  (key : positive) :=
  match PositiveMap.find key table with
  | Some (a, needs) => if included claim_eqb needs rests then Some a else None
  | None => None
  end.

Definition total_in (table : PositiveMap.t nat) (f : symbol) (arity : nat) : bool :=
  match PositiveMap.find f table with Some n => n =? arity | None => false end.

Definition setting_of (th : theory) (rests : list claim) : setting :=
  {| lemma_named := available (lemmas th) rests; is_total := total_in (totals th); current :=
    None |}.

Definition premise (th : theory) (rests : list claim) (key : positive) : outcome judgement :=
  expect j <- available (steps th) rests key else "a premise must be an earlier step"; Ok j.

(** Section 4.1: a side [f(x₁, …, xₙ)] for distinct variables makes [f] total. *)
Definition note_side (side : index) (table : PositiveMap.t nat) :=
  match side with
  | App (Call f) arguments =>
      let xs := map (fun i => match i with Var x => x | _ => 0 end) arguments in
      if list_eqb index_eqb arguments (map Var xs) && distinct xs
      then PositiveMap.add f (length xs) table else table
  | _ => table
  end.

Definition note_totals (c : claim) (rests : list claim) (table : PositiveMap.t nat) :=
  match hypotheses c, rests with
  | [], [] =>
      fold_right (fun f table => match f with
                                 | Le i j | Eq i j => note_side i (note_side j table)
                                 | Subtype _ _ => table
                                 end) table (conclusions c)
  | _, _ => table
  end.

Section Certificate.
Context {E : equations} {L : limits}.

Definition extend (th : theory) (r : record) : outcome theory :=
  let 'Build_theory assumed lemmas totals steps theorems propositions := th in
  match r with
  | Define f =>
      expect (xs, body) <- equation f else "a symbol must have its equation";
      check distinct xs && within xs body
        else "an equation must have distinct parameters and no other free variable";
      Ok th
  | Assume c =>
      check well_formed_claim c && forallb is_constraint (hypotheses c ++ conclusions c)
        else "an assumption must be well formed, and hold constraints alone";
      Ok (Build_theory (assumed ++ [c]) (PositiveMap.add (claim_name c) (c, [c]) lemmas)
                       totals steps theorems propositions)
  | Prove c measure p stated =>
      let rests := rests_on th [] [p] in
      do _ <- check_lemma (setting_of th rests) c measure p;
      check negb stated || forallb is_constraint (hypotheses c ++ conclusions c)
        else "a proposition holds constraints alone";
      Ok (Build_theory assumed (PositiveMap.add (claim_name c) (c, rests) lemmas)
                       (note_totals c rests totals) steps theorems
                       (if stated then propositions ++ [(c, rests)] else propositions))
  | Step key j r keys =>
      let rests := rests_on th keys (rule_proofs r) in
      do premises <- traverse (premise th rests) keys;
      do _ <- derive (setting_of th rests) j r premises;
      Ok (Build_theory assumed lemmas totals (PositiveMap.add key (j, rests) steps)
                       theorems propositions)
  | Conclude title key p more =>
      let rests := match more with
                   | Some (exact, c) => rests_on th [key; exact] [p; exact_defined c; exact_meets c]
                   | None => rests_on th [key] [p]
                   end in
      do j <- premise th rests key;
      do more <- match more with
                 | Some (key, c) => do exact <- premise th rests key; Ok (Some (exact, c))
                 | None => Ok None
                 end;
      do new <- conclude (setting_of th rests) title rests j p more;
      Ok (Build_theory assumed lemmas totals steps (theorems ++ [new]) propositions)
  end.

Fixpoint check_from (position : nat) (th : theory) (records : list record) : verdict :=
  match records with
  | [] => Accepted (theorems th) (propositions th)
  | r :: rest =>
      match extend th r with
      | Ok th => check_from (S position) th rest
      | Reject why => Rejected position why
      | OutOfFuel => Undecided position
      end
  end.

Definition check_certificate := check_from 0 empty_theory.

(** ** Soundness *)

Definition granted {A} (P : A -> Prop) (entry : resting A) :=
  Forall true_claim (snd entry) -> P (fst entry).

Definition all_granted {A} (P : A -> Prop) (table : PositiveMap.t (resting A)) :=
  forall key entry, PositiveMap.find key table = Some entry -> granted P entry.

Record sound_theory (th : theory) : Prop := {
  sound_lemmas : all_granted true_claim (lemmas th);
  sound_totals : totality (total_in (totals th));
  sound_steps : all_granted valid (steps th);
  sound_theorems : Forall true_theorem (theorems th);
  sound_propositions : Forall (granted true_claim) (propositions th) }.

Lemma all_granted_add {A} (P : A -> Prop) table key entry :
  all_granted P table -> granted P entry -> all_granted P (PositiveMap.add key entry table).
Proof.
  intros Htable Hentry k e. rewrite PositiveMapAdditionalFacts.gsspec.
  destruct (PositiveMap.E.eq_dec k key); [now intros [= <-]|apply Htable].
Qed.

Lemma available_sound {A} (P : A -> Prop) table rests key a :
  all_granted P table -> Forall true_claim rests -> available table rests key = Some a -> P a.
Proof.
  unfold available. intros Htable Hrests H. got H [b needs] as Hfind. passed H as Hneeds.
  injection H as ->. apply (Htable _ _ Hfind).
  exact (incl_Forall (included_incl _ claim_eqb_eq _ _ Hneeds) Hrests).
Qed.

Lemma setting_sound th rests :
  sound_theory th -> Forall true_claim rests -> sound_setting (setting_of th rests).
Proof. intros [] Hrests. split; [easy|]. intros key c. now apply available_sound. Qed.

Lemma premise_sound th rests key j :
  sound_theory th -> Forall true_claim rests -> premise th rests key = Ok j -> valid j.
Proof.
  unfold premise. intros [] Hrests H. got H j' as Hj. injection H as ->.
  revert Hj. now apply available_sound.
Qed.

Lemma assign_distinct xs : forall vs, distinct xs = true -> length xs = length vs ->
  map (assign xs vs) xs = vs.
Proof.
  induction xs as [|x xs IH]; intros [|v vs]; try easy.
  intros [Hx%not_among Hxs]%andb_prop [= Hlength].
  cbn. rewrite update_same. f_equal. rewrite <- (IH vs Hxs Hlength) at 2.
  apply map_ext_in. intros y Hy. apply update_other. now intros ->.
Qed.

Lemma note_side_sound side table : (forall rho, defined rho side) ->
  totality (total_in table) -> totality (total_in (note_side side table)).
Proof.
  intros Hdefined Htable. destruct side as [| | |[|f] arguments| | |]; try easy. cbn [note_side].
  set (xs := map _ arguments). clearbody xs. destruct (_ && _) eqn:Hvariables; [|easy].
  apply andb_prop in Hvariables as [->%(list_eqb_eq _ index_eqb_eq) Hdistinct].
  intros g vs. unfold total_in. rewrite PositiveMapAdditionalFacts.gsspec.
  destruct (PositiveMap.E.eq_dec g f) as [->|]; [|apply Htable]. intros Hlength%Nat.eqb_eq.
  destruct (Hdefined (assign xs vs)) as [v Hv]. exists v.
  rewrite <- (assign_distinct xs vs) by easy. revert Hv. generalize (assign xs vs). intros rho.
  apply (app_value rho (Call f)). clear. induction xs; now constructor.
Qed.

Theorem totals_sound c rests table : granted true_claim (c, rests) ->
  totality (total_in table) -> totality (total_in (note_totals c rests table)).
Proof.
  unfold granted, true_claim, note_totals. cbn [fst snd]. intros Hc Htable.
  destruct (hypotheses c), rests; try easy.
  specialize (fun rho => Hc (Forall_nil _) rho (Forall_nil _)) as Hall. clear Hc.
  induction (conclusions c) as [|f rest IH]; [easy|].
  specialize (IH (fun rho => Forall_inv_tail (Hall rho))).
  destruct f as [i j|i j|]; [| |easy]; cbn [fold_right]; repeat apply note_side_sound; try easy;
    intros rho; pose proof (Forall_inv (Hall rho)) as Hf; cbn in Hf; unfold defined;
    decompose [ex and] Hf; eauto.
Qed.

Lemma extend_sound th r th' : sound_theory th -> extend th r = Ok th' -> sound_theory th'.
Proof.
  intros Hth H. pose proof (fun rests => setting_sound th rests Hth) as Hsetting.
  pose proof (fun rests key j => premise_sound th rests key j Hth) as Hpremise.
  pose proof Hth as [Hlemmas Htotals Hsteps Htheorems Hpropositions].
  destruct th, r as [f|c|c m p stated|key j r keys|title key p more]; cbn [extend] in H.
  - got H [xs body] as Hf. passed H. now injection H as <-.
  - passed H. injection H as <-. split; try easy. apply all_granted_add; [easy|].
    exact (@Forall_inv _ _ _ _).
  - set (rests := rests_on _ _ _) in H. clearbody rests. got H ? as Hlemma. passed H.
    injection H as <-.
    assert (Hc : granted true_claim (c, rests)) by (intros Hrests; eapply lemma_sound; eauto).
    split; try easy; [now apply all_granted_add|now apply totals_sound|].
    destruct stated; [apply Forall_app|]; auto.
  - set (rests := rests_on _ _ _) in H. clearbody rests. got H premises as Hpremises.
    got H ? as Hderive. injection H as <-. split; try easy. apply all_granted_add; [easy|].
    intros Hrests. apply (derive_sound _ _ (Hsetting _ Hrests) eq_refl _ _ _ Hderive).
    revert Hpremises. apply traverse_all. eauto.
  - set (rests := match more with Some _ => _ | None => rests_on _ _ _ end) in H. clearbody rests.
    got H j as Hj. got H exact as Hexact. got H new as Hnew. injection H as <-. split; try easy.
    apply Forall_app. split; [easy|]. apply Forall_one. intros Hrests.
    replace (assumes new) with rests in Hrests
      by (unfold conclude in Hnew; got Hnew ? as H1; got Hnew ? as H2; now injection Hnew as <-).
    apply (conclude_sound _ (Hsetting _ Hrests) eq_refl _ _ _ _ _ _ Hnew); [eauto|].
    intros e c ->. destruct more as [[k c']|]; [|easy]. got Hexact e' as He.
    injection Hexact as -> _. eauto.
Qed.

(** Whatever the equations, the limits and the records: if the checker accepts, then each theorem
    that it returns is true, and so is each proposition whose assumptions are. *)
Theorem soundness records ths props : check_certificate records = Accepted ths props ->
  Forall true_theorem ths /\
  Forall (fun entry => Forall true_claim (snd entry) -> true_claim (fst entry)) props.
Proof.
  assert (Hstart : sound_theory empty_theory).
  { split; try constructor; intros key ?; unfold total_in; cbn; now rewrite PositiveMap.gempty. }
  unfold check_certificate. revert Hstart. generalize 0 empty_theory.
  induction records as [|r rest IH]; intros position th Hth H; cbn in H.
  - injection H as <- <-. now destruct Hth.
  - got H th' as Hextend. eauto using extend_sound.
Qed.
End Certificate.
