(** * Pairs (section 2.1): [first] and [second] invert [pair_code] *)

From Dlpcf Require Import Prelude.

Lemma triangle_double n : 2 * triangle n = n * (n + 1).
Proof.
  assert (Heven : exists k, n * (n + 1) = k * 2).
  { induction n as [|n [k IH]]; [now exists 0|exists (k + n + 1); lia]. }
  destruct Heven as [k Hk]. unfold triangle. rewrite Hk, Nat.div_mul; lia.
Qed.

Lemma triangle_next n : triangle (S n) = triangle n + S n.
Proof. pose proof (triangle_double n). pose proof (triangle_double (S n)). lia. Qed.

Lemma diagonal_pair a b : diagonal (pair_code a b) = a + b.
Proof.
  unfold diagonal, pair_code. rewrite Nat.add_sub. pose proof (triangle_double (a + b)) as Hdouble.
  set (square := 8 * _ + 1).
  assert (Hlow : 2 * (a + b) + 1 <= Nat.sqrt square) by (apply Nat.sqrt_le_square; lia).
  assert (Hhigh : Nat.sqrt square < 2 * (a + b) + 3) by (apply Nat.sqrt_lt_square; lia).
  symmetry. apply Nat.div_unique with (Nat.sqrt square - 1 - 2 * (a + b)); lia.
Qed.

Lemma pair_parts a b :
  first (pair_code a b) = a /\ second (pair_code a b) = b /\ a + b < pair_code a b.
Proof.
  unfold first, second. rewrite diagonal_pair. unfold pair_code.
  assert (a + b <= triangle (a + b)) by (destruct (a + b); rewrite ?triangle_next; lia). lia.
Qed.

Lemma pair_onto n : exists a b, pair_code a b = S n.
Proof.
  unfold pair_code. induction n as [|n ([|a] & b & IH)].
  - now exists 0, 0.
  - exists (S b), 0. rewrite (Nat.add_0_r (S b)), triangle_next. cbn [Nat.add] in IH. lia.
  - exists a, (S b). replace (a + S b) with (S a + b); lia.
Qed.

Lemma pair_whole n : 1 <= n -> pair_code (first n) (second n) = n.
Proof.
  destruct n as [|n]; [lia|intros _]. destruct (pair_onto n) as (a & b & <-).
  now destruct (pair_parts a b) as (-> & -> & _).
Qed.
