(** * Pairs as cells (section 2.1)

    The number of a pair has twice the digits of its parts, so evaluation keeps the parts, and works
    out the number only for arithmetic. *)

From Dlpcf Require Import Prelude Pairs.

Inductive datum := Plain (n : nat) | Cell (a b : datum).

Fixpoint code (d : datum) : nat :=
  match d with Plain n => n | Cell a b => pair_code (code a) (code b) end.

Definition left_part d := match d with Plain n => Plain (first n) | Cell a _ => a end.
Definition right_part d := match d with Plain n => Plain (second n) | Cell _ b => b end.

Fixpoint identical (d e : datum) : bool :=
  match d, e with
  | Plain m, Plain n => m =? n
  | Cell a b, Cell a' b' => identical a a' && identical b b'
  | _, _ => false
  end.

Definition datum_leb (d e : datum) : bool :=
  match d, e with
  | Cell _ _, Plain n => if n =? 0 then false else code d <=? n
  | Plain n, Cell _ _ => (n <=? 1) || (n <=? code e)
  | Cell _ _, Cell _ _ => identical d e || (code d <=? code e)
  | Plain m, Plain n => m <=? n
  end.

Fixpoint datum_eqb (d e : datum) : bool :=
  match d, e with
  | Cell a b, Cell a' b' => datum_eqb a a' && datum_eqb b b'
  | _, _ => datum_leb d e && datum_leb e d
  end.

Definition primitive_datum (p : primitive) (operands : list datum) : datum :=
  let a := hd (Plain 0) operands in
  match p with
  | Pair => Cell a (hd (Plain 0) (tl operands))
  | Fst => left_part a
  | Snd => right_part a
  | Make T c => make Plain Cell T c operands
  | Field T c k => field left_part right_part T c k a
  | Tag T =>
      let last := length (arities T) - 1 in
      Plain (if datum_leb a (Plain 0) then 0
             else if tagged T then Nat.min (code (left_part a) + skipped T) last else last)
  | _ => Plain (primitive_value p (map code operands))
  end.

Lemma left_part_code d : code (left_part d) = first (code d).
Proof. destruct d as [|a b]; [easy|]. symmetry. apply pair_parts. Qed.

Lemma right_part_code d : code (right_part d) = second (code d).
Proof. destruct d as [|a b]; [easy|]. symmetry. apply pair_parts. Qed.

Lemma identical_eq d : forall e, identical d e = true -> d = e.
Proof.
  induction d; intros []; try easy; cbn; intros H; split_tests; f_equal; auto using nat_eqb_eq.
Qed.

Lemma datum_leb_code d e : datum_leb d e = (code d <=? code e).
Proof.
  assert (Hpositive : forall a b, 1 <= code (Cell a b))
    by (intros; cbn [code]; unfold pair_code; lia).
  destruct d as [n|a b], e as [m|a' b']; try reflexivity; unfold datum_leb; symmetry.
  - destruct (Nat.leb_spec n 1); [|easy]. apply Nat.leb_le. now transitivity 1.
  - destruct (Nat.eqb_spec m 0) as [->|]; [|easy]. apply Nat.leb_gt, Hpositive.
  - destruct (identical _ _) eqn:H; [|easy]. rewrite (identical_eq _ _ H). apply Nat.leb_refl.
Qed.

Lemma datum_eqb_code d : forall e, datum_eqb d e = true <-> code d = code e.
Proof.
  induction d as [n|a IHa b IHb]; intros [m|a' b']; cbn [datum_eqb]; rewrite andb_true_iff;
    try (rewrite !datum_leb_code, !Nat.leb_le; lia).
  rewrite IHa, IHb. cbn [code]. split; [now intros [-> ->]|]. intros Heq.
  pose proof (pair_parts (code a) (code b)) as H. pose proof (pair_parts (code a') (code b')).
  rewrite Heq in H. lia.
Qed.

Lemma make_code T c l : code (make Plain Cell T c l) = make (fun n => n) pair_code T c (map code l).
Proof.
  assert (Hnest : forall l, code (nest Cell (Plain 0) l) = nest pair_code 0 (map code l)).
  { induction l0 as [|a [|b rest] IH]; [easy..|]. exact (f_equal (pair_code (code a)) IH). }
  unfold make. destruct (c <? skipped T); [easy|]. rewrite Hnest. f_equal. unfold items.
  destruct (tagged T), l as [|? []]; cbn; now rewrite ?app_nil_r.
Qed.

Lemma field_code T c k d :
  code (field left_part right_part T c k d) = field first second T c k (code d).
Proof.
  assert (Hiter : forall n, code (Nat.iter n right_part d) = Nat.iter n second (code d)).
  { induction n as [|n IH]; [easy|]. etransitivity; [apply right_part_code|exact (f_equal _ IH)]. }
  unfold field. destruct (_ =? _); now rewrite ?left_part_code, Hiter.
Qed.

Theorem primitive_datum_code p l : code (primitive_datum p l) = primitive_value p (map code l).
Proof.
  assert (Hfirst : hd 0 (map code l) = code (hd (Plain 0) l)) by now destruct l.
  destruct p; try reflexivity; unfold primitive_datum, primitive_value; rewrite ?Hfirst.
  - now destruct l as [|? []].
  - apply left_part_code.
  - apply right_part_code.
  - apply make_code.
  - apply field_code.
  - now rewrite datum_leb_code, left_part_code.
Qed.
