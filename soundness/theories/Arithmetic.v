(** * Polynomials, and the closings [arith] and [absurd] (section 4.4) *)

From Coq Require Import ZArith.
From Dlpcf Require Import Prelude Terms Indices.
Local Open Scope Z_scope.

(** Neither is sorted, so the checker needs no order on indices. No monomial comes twice. *)
Definition monomial := list index.
Definition polynomial := list (Z * monomial).

Fixpoint without (u : index) (m : monomial) : option monomial :=
  match m with
  | [] => None
  | v :: rest => if index_eqb u v then Some rest else option_map (cons v) (without u rest)
  end.

Fixpoint same_monomial (m m' : monomial) : bool :=
  match m with
  | [] => match m' with [] => true | _ => false end
  | u :: rest => match without u m' with Some rest' => same_monomial rest rest' | None => false end
  end.

Fixpoint insert (c : Z) (m : monomial) (p : polynomial) : polynomial :=
  match p with
  | [] => [(c, m)]
  | (c', m') :: rest =>
      if same_monomial m m' then (if c + c' =? 0 then rest else (c + c', m') :: rest)
      else (c', m') :: insert c m rest
  end.

(** [c * m * p + q] *)
Fixpoint add_multiple (c : Z) (m : monomial) (p q : polynomial) : polynomial :=
  match p with
  | [] => q
  | (c', m') :: rest => add_multiple c m rest (insert (c * c') (m ++ m') q)
  end.

Fixpoint multiply (p q : polynomial) : polynomial :=
  match p with [] => [] | (c, m) :: rest => add_multiple c m q (multiply rest q) end.

Definition number (c : Z) : polynomial := if c =? 0 then [] else [(c, [])].

Definition expands (i : index) : bool :=
  match i with
  | App (Prim p) [_; b] =>
      match p, b with Add, _ | Mul, _ | Pow, Num _ => true | _, _ => false end
  | _ => false
  end.

Definition polynomial_of : index -> polynomial :=
  fold (fun i => match i with
                 | Num n => Some (number (Z.of_nat n))
                 | _ => if expands i then None else Some [(1, [i])]
                 end)
       (fun i operands => match i, operands with
                          | App (Prim Add) _, [p; q] => add_multiple 1 [] q p
                          | App (Prim Mul) _, [p; q] => multiply p q
                          | App (Prim Pow) [_; Num n], [p; _] => Nat.iter n (multiply p) (number 1)
                          | _, _ => []
                          end).

Definition difference (low high : index) :=
  add_multiple (-1) [] (polynomial_of low) (polynomial_of high).

(** A factor is a constraint. An index [I] stands for [0 ≤ I], which has the same polynomial. *)
Definition gap (f : fact) : polynomial :=
  match f with Le i j | Eq i j => difference i j | Subtype _ _ => [] end.

Definition product := (Z * list fact)%type.

Definition null (p : product) :=
  existsb (fun f => match f with Eq _ _ => true | _ => false end) (snd p).
Definition signed (p : product) := (0 <=? fst p) || null p.

Fixpoint product_of (factors : list fact) : polynomial :=
  match factors with
  | [] => number 1
  | [f] => gap f
  | f :: rest => multiply (gap f) (product_of rest)
  end.

(** [p - C] *)
Fixpoint subtract (combination : list product) (p : polynomial) : polynomial :=
  match combination with
  | [] => p
  | (c, factors) :: rest => subtract rest (add_multiple (- c) [] (product_of factors) p)
  end.

Definition nonnegative (p : polynomial) := forallb (fun term => 0 <=? fst term) p.
Definition vanishes (p : polynomial) := forallb (fun term => fst term =? 0) p.

Definition gives_goal (m : nat) (combination : list product) (goal : fact) : bool :=
  let scale := Z.of_nat m in
  (0 <? scale) &&
  match goal with
  | Le _ _ =>
      forallb signed combination &&
      nonnegative (subtract combination (add_multiple scale [] (gap goal) (number (scale - 1))))
  | Eq _ _ =>
      forallb null combination &&
      vanishes (subtract combination (add_multiple scale [] (gap goal) []))
  | Subtype _ _ => false
  end.

Definition contradicts (combination : list product) : bool :=
  forallb signed combination && nonnegative (subtract combination (number (-1))).

Section Soundness.
Context {E : equations} (rho : valuation).

(** Only a polynomial whose unknowns are all defined has a value. *)
Inductive monomial_value : monomial -> Z -> Prop :=
| monomial_nil : monomial_value [] 1
| monomial_cons u m v z :
    means rho [] u v -> monomial_value m z -> monomial_value (u :: m) (Z.of_nat v * z).

Inductive amounts : polynomial -> Z -> Prop :=
| amounts_nil : amounts [] 0
| amounts_cons c m p x z : monomial_value m x -> amounts p z -> amounts ((c, m) :: p) (c * x + z).

Lemma amounts_cast p x y : amounts p x -> x = y -> amounts p y.
Proof. now intros ? <-. Qed.

Lemma monomial_app m m' x y :
  monomial_value m x -> monomial_value m' y -> monomial_value (m ++ m') (x * y).
Proof.
  induction 1; intros Hy; [now rewrite Z.mul_1_l|]. rewrite <- Z.mul_assoc. constructor; auto.
Qed.

Lemma without_sound u v m z : means rho [] u v -> monomial_value m z ->
  forall rest, without u m = Some rest -> exists y, monomial_value rest y /\ z = Z.of_nat v * y.
Proof.
  intros Hv. induction 1 as [|u' m v' z Hv' Hz IH]; intros rest H; [easy|]. cbn in H.
  destruct (index_eqb u u') eqn:Hu.
  - apply index_eqb_eq in Hu as <-. injection H as <-. merge_values. eauto.
  - destruct (without u m); [|easy]. injection H as <-. destruct (IH _ eq_refl) as (y & Hy & ->).
    eexists. split; [constructor; eassumption|ring].
Qed.

Lemma same_monomial_sound m x : monomial_value m x ->
  forall m' y, same_monomial m m' = true -> monomial_value m' y -> x = y.
Proof.
  induction 1 as [|u m v x Hv _ IH]; intros m' y H Hy; cbn in H; [now destruct Hy|].
  destruct (without u m') eqn:Hrest; [|easy].
  destruct (without_sound _ _ _ _ Hv Hy _ Hrest) as (z & Hz & ->). f_equal. eauto.
Qed.

Lemma insert_sound c m x p z :
  monomial_value m x -> amounts p z -> amounts (insert c m p) (c * x + z).
Proof.
  intros Hx. induction 1 as [|c' m' p y z Hy Hz IH]; cbn; [now repeat constructor|].
  destruct (same_monomial m m') eqn:Hsame.
  - destruct (same_monomial_sound _ _ Hx _ _ Hsame Hy). destruct (Z.eqb_spec (c + c') 0).
    + apply (amounts_cast _ _ _ Hz). replace c' with (- c) by lia. ring.
    + eapply amounts_cast; [constructor; eassumption|ring].
  - eapply amounts_cast; [constructor; eassumption|ring].
Qed.

Lemma add_multiple_sound c m x p y : monomial_value m x -> amounts p y ->
  forall q z, amounts q z -> amounts (add_multiple c m p q) (c * x * y + z).
Proof.
  intros Hx. induction 1 as [|c' m' p x' y Hx' _ IH]; intros q z Hz; cbn.
  - apply (amounts_cast _ _ _ Hz). ring.
  - eapply amounts_cast; [apply IH, insert_sound; [apply monomial_app|]; eassumption|ring].
Qed.

Lemma add_scaled_sound c p q y z :
  amounts p y -> amounts q z -> amounts (add_multiple c [] p q) (c * y + z).
Proof.
  intros Hy Hz. apply (amounts_cast _ _ _ (add_multiple_sound c _ _ _ _ monomial_nil Hy _ _ Hz)).
  ring.
Qed.

Lemma multiply_sound p q x y : amounts p x -> amounts q y -> amounts (multiply p q) (x * y).
Proof.
  intros Hx Hy. induction Hx; cbn [multiply]; [constructor|].
  eapply amounts_cast; [apply add_multiple_sound; eassumption|ring].
Qed.

Lemma number_sound c : amounts (number c) c.
Proof.
  unfold number. destruct (Z.eqb_spec c 0) as [->|]; [constructor|].
  eapply amounts_cast; [repeat constructor|ring].
Qed.

Lemma polynomial_sound i : forall v, means rho [] i v -> amounts (polynomial_of i) (Z.of_nat v).
Proof.
  induction i as [i IH] using parts_induction. intros v Hv.
  assert (Hunknown : amounts [(1, [i])] (Z.of_nat v)).
  { eapply amounts_cast; [repeat constructor; eassumption|ring]. }
  unfold polynomial_of. rewrite fold_eq. fold polynomial_of.
  destruct i as [| |n|h l| | |]; try exact Hunknown; [rewrite Hv; apply number_sound|].
  destruct (expands _) eqn:Hexpands; [|exact Hunknown].
  destruct h as [p|], l as [|a [|b []]]; try discriminate. apply Forall_two in IH as [IHa IHb].
  apply binary_inv in Hv as (x & y & Hx%IHa & Hy & ->). clear Hunknown.
  destruct p; try discriminate; cbn [parts map primitive_value hd tl].
  - eapply amounts_cast; [apply add_scaled_sound; eauto|lia].
  - rewrite Nat2Z.inj_mul. apply multiply_sound; auto.
  - destruct b as [| |n| | | |]; try discriminate. rewrite Hy. clear - Hx.
    induction n as [|n IH]; [apply (number_sound 1)|].
    cbn [Nat.pow]. rewrite Nat2Z.inj_mul. now apply multiply_sound.
Qed.

Lemma difference_sound i j m n : means rho [] i m -> means rho [] j n ->
  amounts (difference i j) (Z.of_nat n - Z.of_nat m).
Proof.
  intros Hm%polynomial_sound Hn%polynomial_sound.
  apply (amounts_cast _ _ _ (add_scaled_sound (-1) _ _ _ _ Hm Hn)). ring.
Qed.

Lemma gap_sound f : holds rho f ->
  exists z, amounts (gap f) z /\ 0 <= z /\ match f with Eq _ _ => z = 0 | _ => True end.
Proof.
  destruct f as [i j|i j|].
  - intros (m & n & Hm & Hn & Hle). eexists. split; [apply difference_sound; eassumption|lia].
  - intros (n & Hm & Hn). eexists. split; [apply difference_sound; eassumption|lia].
  - exists 0. now repeat constructor.
Qed.

Lemma product_sound c factors : Forall (holds rho) factors ->
  exists z, amounts (product_of factors) z /\ 0 <= z /\ (null (c, factors) = true -> z = 0).
Proof.
  induction 1 as [|f rest (x & Hx & Hpositive & Hnull)%gap_sound _ (y & Hy & Hrest & Hrest_null)].
  { exists 1. now split; [apply number_sound|]. }
  destruct rest as [|g rest].
  { exists x. now destruct f. }
  exists (x * y). split; [now apply multiply_sound|]. split; [now apply Z.mul_nonneg_nonneg|].
  intros [H|H]%orb_prop; [destruct f; now subst|]. rewrite (Hrest_null H). ring.
Qed.

Definition true_factors (combination : list product) :=
  Forall (fun p : product => Forall (holds rho) (snd p)) combination.

Lemma subtract_sound combination : true_factors combination -> forall p x, amounts p x ->
  exists y, amounts (subtract combination p) y /\
            (forallb signed combination = true -> y <= x) /\
            (forallb null combination = true -> y = x).
Proof.
  induction 1 as [|[c factors] rest Hfactors _ IH]; intros p x Hx; [now exists x|].
  destruct (product_sound c factors Hfactors) as (z & Hz & Hpositive & Hnull).
  destruct (IH _ _ (add_scaled_sound (- c) _ _ _ _ Hz Hx)) as (y & Hy & Hle & Heq).
  exists y. split; [easy|]. split.
  - intros [[Hc%Z.leb_le| ->%Hnull]%orb_prop H%Hle]%andb_prop; [cbn in Hc; nia|lia].
  - intros [->%Hnull H%Heq]%andb_prop. lia.
Qed.

Lemma nonnegative_sound p z : amounts p z -> nonnegative p = true -> 0 <= z.
Proof.
  induction 1 as [|c m p x z Hx _ IH]; [easy|]. intros [Hc%Z.leb_le Hp%IH]%andb_prop.
  assert (0 <= x) by (clear - Hx; induction Hx; nia). cbn in Hc. nia.
Qed.

Lemma vanishes_sound p z : amounts p z -> vanishes p = true -> z = 0.
Proof.
  induction 1 as [|c m p x z Hx _ IH]; [easy|]. intros [Hc%Z.eqb_eq Hp%IH]%andb_prop.
  cbn in Hc. now subst.
Qed.

Theorem gives_goal_sound m combination goal : gives_goal m combination goal = true ->
  true_factors combination ->
  match goal with Le i j | Eq i j => defined rho i /\ defined rho j | _ => True end ->
  holds rho goal.
Proof.
  intros [Hm%Z.ltb_lt H]%andb_prop Hfactors. destruct goal as [i j|i j|]; [| |easy];
    apply andb_prop in H as [Hsigns H]; intros [[x Hx] [y Hy]]; by_values;
    pose proof (difference_sound _ _ _ _ Hx Hy) as Hgap.
  - destruct (subtract_sound _ Hfactors _ _
                (add_scaled_sound (Z.of_nat m) _ _ _ _ Hgap (number_sound (Z.of_nat m - 1))))
      as (z & Hz & Hle & _).
    apply (nonnegative_sound _ _ Hz) in H. specialize (Hle Hsigns). nia.
  - destruct (subtract_sound _ Hfactors _ _
      (add_scaled_sound (Z.of_nat m) _ _ _ _ Hgap amounts_nil))
      as (z & Hz & _ & Heq).
    apply (vanishes_sound _ _ Hz) in H. specialize (Heq Hsigns). nia.
Qed.

Theorem contradicts_sound combination :
  contradicts combination = true -> ~ true_factors combination.
Proof.
  intros [Hsigns H]%andb_prop Hfactors.
  destruct (subtract_sound _ Hfactors _ _ (number_sound (-1))) as (z & Hz & Hle & _).
  apply (nonnegative_sound _ _ Hz) in H. specialize (Hle Hsigns). lia.
Qed.
End Soundness.
