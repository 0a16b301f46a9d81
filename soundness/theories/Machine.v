(** * The machine (sections 1 and 5.1): runs of compound programs, and the number of all steps *)

From Dlpcf Require Import Prelude.

Lemma program_induction (P : program -> Prop) :
  (forall x, P (Free x)) -> (forall k, P (Local k)) -> (forall n, P (Numeral n)) ->
  (forall t, P t -> P (Lam t)) -> (forall t, P t -> P (Fix t)) ->
  (forall t u, P t -> P u -> P (Apply t u)) ->
  (forall t, P t -> P (Succ t)) -> (forall t, P t -> P (Pred t)) ->
  (forall t u s, P t -> P u -> P s -> P (Ifz t u s)) ->
  (forall o l, Forall P l -> P (Operate o l)) -> forall t, P t.
Proof.
  intros Hfree Hlocal Hnum Hlam Hfix Happ Hsucc Hpred Hifz Hop. fix IH 1.
  intros [x|k|n|t|t|t u|t|t|t u s|o l];
    [apply Hfree|apply Hlocal|apply Hnum|apply Hlam|apply Hfix|apply Happ|apply Hsucc|apply Hpred
    |apply Hifz|apply Hop]; try apply IH.
  induction l; constructor; [apply IH|assumption].
Qed.

Lemma halts_deterministic start n c v : halts start n c v ->
  forall n' c' v', halts start n' c' v' -> v = v'.
Proof.
  induction 1 as [v|now next w n c v Hstep _ IH]; intros n' c' v' H; inversion H; subst.
  - reflexivity.
  - now destruct v.
  - now destruct v'.
  - eapply IH. replace next with next0 by congruence. eassumption.
Qed.

Lemma yields_value v : yields (Value v, []) 0 v.
Proof. exists 0. constructor. Qed.

Lemma yields_step now next w c v :
  step now = Some (next, w) -> yields next c v -> yields now (w + c) v.
Proof. intros Hstep [n H]. exists (S n). econstructor; eassumption. Qed.

Lemma yields_silent now next c v : step now = Some (next, 0) -> yields next c v -> yields now c v.
Proof. apply yields_step. Qed.

Lemma step_frame c stack c' stack' w below :
  step (c, stack) = Some (c', stack', w) ->
  step (c, stack ++ below) = Some (c', stack' ++ below, w).
Proof.
  destruct c as [v|t env].
  - destruct stack as [|[|[]| | | |? ? []] stack], v; cbn; now intros [= <- <- <-].
  - destruct t as [|k| | | | | | | |? []]; cbn; try destruct (nth_error env k);
      now intros [= <- <- <-].
Qed.

(** A run does not look at the frames below those with which it started. *)
Lemma yields_frame start stack below c v c' v' :
  yields (start, stack) c v -> yields (Value v, below) c' v' ->
  yields (start, stack ++ below) (c + c') v'.
Proof.
  intros [n H] Hrest. remember (start, stack) as now eqn:Hnow. revert start stack Hnow.
  induction H as [v|now [next stack'] w n c v Hstep _ IH]; intros start stack Hnow.
  - now injection Hnow as <- <-.
  - subst now. rewrite <- Nat.add_assoc. eapply yields_step; [apply step_frame, Hstep|auto].
Qed.

Lemma yields_then start below c v c' v' :
  yields (start, []) c v -> yields (Value v, below) c' v' -> yields (start, below) (c + c') v'.
Proof. apply yields_frame. Qed.

Lemma yields_call function argument f u v c1 c2 c3 :
  yields (function, []) c1 f -> yields (argument, []) c2 u -> yields (Value u, [Fun f]) c3 v ->
  yields (function, [Arg argument]) (c1 + (c2 + c3)) v.
Proof.
  intros Hf Hu Hv. apply (yields_then _ _ _ _ _ _ Hf).
  apply yields_silent with (argument, [Fun f]); [now destruct f|].
  exact (yields_then _ _ _ _ _ _ Hu Hv).
Qed.

(** ** All steps *)

(** The spec's [‖t‖]. *)
Fixpoint norm (t : program) : nat :=
  match t with
  | Numeral _ | Lam _ | Fix _ => 0
  | Free _ | Local _ => 1
  | Succ t | Pred t => 2 + norm t
  | Apply t u => 2 + norm t + norm u
  | Ifz t u s => 2 + norm t + norm u + norm s
  | Operate _ l => 1 + list_sum (map (fun t => 1 + norm t) l)
  end.

Lemma norm_size t : norm t < size t.
Proof.
  induction t as [| | | | | | | | |o l IH] using program_induction; cbn; try lia.
  unfold list_sum. induction IH; cbn; lia.
Qed.

Definition closure_norm c := match c with Value _ => 0 | Code t _ => norm t end.

Definition frame_norm f :=
  match f with
  | Arg c => 1 + closure_norm c
  | Fun _ => 0
  | Increment | Decrement => 1
  | Fork u s _ => 1 + norm u + norm s
  | Operands _ _ waiting _ => 1 + list_sum (map (fun t => 1 + norm t) waiting)
  end.

Definition potential (now : configuration) :=
  closure_norm (fst now) + list_sum (map frame_norm (snd now)).

Lemma enclose_norm t env : closure_norm (enclose t env) = norm t.
Proof. now destruct t. Qed.

(** Every term that the machine holds is a part of the first, and so is no larger than [limit]. *)
Section Small.
Variable limit : nat.

Inductive small_value : value -> Prop :=
| small_number n : small_value (Number n)
| small_function t env :
    2 + size t <= limit -> Forall small_value env -> small_value (Function t env)
| small_recursive t env :
    2 + size t <= limit -> Forall small_value env -> small_value (Recursive t env).

Definition small_closure c :=
  match c with
  | Value v => small_value v
  | Code t env => size t <= limit /\ Forall small_value env
  end.

Definition small_frame f :=
  match f with
  | Arg c => small_closure c
  | Fun v => small_value v
  | Increment | Decrement => True
  | Fork u s env => size u + size s <= limit /\ Forall small_value env
  | Operands _ _ waiting env => list_sum (map size waiting) <= limit /\ Forall small_value env
  end.

Definition small (now : configuration) := small_closure (fst now) /\ Forall small_frame (snd now).

Lemma enclose_small t env :
  size t <= limit -> Forall small_value env -> small_closure (enclose t env).
Proof. destruct t; now constructor. Qed.

Local Ltac still_small :=
  split; [repeat first [assumption|apply enclose_small|lia|constructor]|];
  cbn; rewrite ?enclose_norm; cbn; unfold list_sum; lia.

Lemma step_potential now next w : step now = Some (next, w) -> small now ->
  small next /\ potential next < potential now + w * limit.
Proof.
  destruct now as [[v|t env] stack]; intros Hstep [Hclosure Hstack]; cbn in Hclosure, Hstack;
    unfold potential.
  - destruct Hstack as [|f stack Hframe Hstack]; [now destruct v|].
    destruct f as [c|f| | |u s env|o done waiting env]; cbn in Hframe.
    + destruct v; injection Hstep as <- <-; still_small.
    + destruct Hframe as [|t env Hsize Henv|t env Hsize Henv]; [now destruct v| |];
        pose proof (norm_size t); destruct v; injection Hstep as <- <-; still_small.
    + destruct v; try easy. injection Hstep as <- <-. still_small.
    + destruct v; try easy. injection Hstep as <- <-. still_small.
    + destruct v as [[|n]| |], Hframe; try easy; injection Hstep as <- <-; still_small.
    + destruct v, Hframe as [Hsize Henv], waiting; try easy; injection Hstep as <- <-;
        unfold list_sum in *; cbn in Hsize; split;
        try (repeat first [assumption|apply enclose_small|unfold list_sum; lia|constructor]; fail);
        cbn; rewrite ?enclose_norm; unfold list_sum; lia.
  - destruct Hclosure as [Hsize Henv].
    destruct t as [|k| | | | | | | |o [|t l]]; try easy; cbn in Hstep, Hsize;
      try (injection Hstep as <- <-; still_small).
    destruct (nth_error env k) as [v|] eqn:Hv; [|easy]. injection Hstep as <- <-.
    apply nth_error_In in Hv. rewrite Forall_forall in Henv. apply Henv in Hv. still_small.
Qed.

Lemma halts_potential start n c v :
  halts start n c v -> small start -> n <= potential start + c * limit.
Proof.
  induction 1 as [|now next w n c v Hstep _ IH]; intros Hsmall; [lia|].
  destruct (step_potential _ _ _ Hstep Hsmall) as [Hnext%IH Hless]. lia.
Qed.
End Small.

Theorem all_steps t n c v : halts (enclose t [], []) n c v -> n <= size t * (c + 1).
Proof.
  intros H. apply (halts_potential (size t)) in H.
  - unfold potential in H. cbn in H. rewrite enclose_norm in H. pose proof (norm_size t). lia.
  - split; [now apply enclose_small|constructor].
Qed.
