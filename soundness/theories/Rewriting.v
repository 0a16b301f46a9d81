(** * Rewriting (section 4.2) *)

From Dlpcf Require Import Prelude Terms Indices Substitution.

(** The rules are constraints, each already turned the way in which it is read. *)
Fixpoint replacement (rules : list fact) (i : index) : option index :=
  match rules with
  | [] => None
  | Eq a b :: rest => if index_eqb a i then Some b else replacement rest i
  | _ :: rest => replacement rest i
  end.

Definition decision (rules : list fact) (i j : index) : option bool :=
  if member fact_eqb (Le i j) rules then Some true
  else if member fact_eqb (less j i) rules then Some false
  else None.

(** Steps 3 and 4, for [T] and [T']. *)
Definition rewrite_top (rules : list fact) (old new : index) : index :=
  let replaced := match replacement rules new with Some j => j | None => new end in
  match old, new with
  | If i j _ _, If i' j' yes no =>
      match match decision rules i j with None => decision rules i' j' | found => found end with
      | Some first => if first then yes else no
      | None => replaced
      end
  | _, _ => replaced
  end.

Definition rewritten (rules : list fact) : index -> index :=
  match rules with
  | [] => fun i => i
  | _ => fold (replacement rules) (fun i new => rewrite_top rules i (rebuild i new))
  end.

Section Soundness.
Context {E : equations} rules rho (Hrules : Forall (holds rho) rules).

(** A true constraint has no dangling variable, so it is as true under any binder. *)
Lemma replacement_sound i j bound :
  replacement rules i = Some j -> means rho bound j == means rho bound i.
Proof.
  generalize Hrules. generalize rules.
  induction 1 as [|[| a b|] rest Hf _ IH]; cbn; [easy|exact IH| |exact IH].
  destruct (index_eqb a i) eqn:Ha; [|exact IH]. apply index_eqb_eq in Ha as ->. intros [= ->].
  destruct Hf as (n & Hi & Hj). apply both_mean with n; now apply means_anywhere.
Qed.

Lemma decision_sound i j yes no first bound : decision rules i j = Some first ->
  means rho bound (If i j yes no) == means rho bound (if first then yes else no).
Proof.
  intros H.
  assert (Htest : exists m n, means rho [] i m /\ means rho [] j n /\ (m <=? n) = first).
  { unfold decision in H. rewrite Forall_forall in Hrules.
    destruct (member _ (Le i j) _) eqn:Hle; [|destruct (member _ (less j i) _) eqn:Hlt; [|easy]];
      injection H as <-.
    - apply (member_in _ fact_eqb_eq), Hrules in Hle as (m & n & Hm & Hn & Hle%Nat.leb_le). eauto.
    - apply (member_in _ fact_eqb_eq), Hrules, holds_less in Hlt as (n & m & Hn & Hm & Hlt).
      apply Nat.leb_gt in Hlt. eauto. }
  destruct Htest as (m & n & Hm & Hn & <-). apply if_decided; now apply means_anywhere.
Qed.

Lemma rewrite_top_sound g i bound :
  (forall p bound, In p (parts i) -> means rho bound (g p) == means rho bound p) ->
  means rho bound (rewrite_top rules i (rebuild i (map g (parts i)))) == means rho bound i.
Proof.
  intros Hg. pose proof (rebuild_congruence rho rho g i (fun _ _ => eq_refl) Hg bound) as Hnew.
  assert (Hreplaced : forall new, means rho bound new == means rho bound i ->
    means rho bound match replacement rules new with Some j => j | None => new end ==
    means rho bound i).
  { intros new H. destruct (replacement rules new) eqn:Hj; [|easy].
    now rewrite (replacement_sound _ _ _ Hj). }
  destruct i as [| | | |a b c d| |]; try exact (Hreplaced _ Hnew).
  cbn [rewrite_top rebuild parts map] in *.
  destruct (decision rules a b) as [first|] eqn:Hold.
  - rewrite (decision_sound _ _ _ _ _ _ Hold). destruct first; apply Hg; cbn; auto.
  - destruct (decision rules (g a) (g b)) eqn:Htest; [|now apply Hreplaced].
    now rewrite <- (decision_sound _ _ _ _ _ _ Htest).
Qed.

Theorem rewriting_sound i : forall bound, means rho bound (rewritten rules i) == means rho bound i.
Proof.
  enough (H : forall bound,
    means rho bound (fold (replacement rules) (fun i new => rewrite_top rules i (rebuild i new)) i)
    == means rho bound i) by (clear Hrules; destruct rules; [reflexivity|exact H]).
  induction i as [i IH] using parts_induction. rewrite Forall_forall in IH. intros bound.
  rewrite fold_eq. destruct (replacement rules i) eqn:Hj; [now apply replacement_sound|].
  apply rewrite_top_sound. intros p bound' Hp. now apply IH.
Qed.
End Soundness.
