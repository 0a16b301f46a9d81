(** * Evidently defined (section 4.1) *)

From Dlpcf Require Import Prelude Terms Indices Substitution.

(** Of one item for each part of [i], those of the strict parts. *)
Definition strict {A} (i : index) (l : list A) : list A :=
  match i with If _ _ _ _ | Forest _ _ _ => firstn 2 l | Sum _ _ => firstn 1 l | _ => l end.

(** An index and its strict parts at any depth, without those that case 4 gives anyway. *)
Definition anchors : index -> list index :=
  fold (fun _ => None) (fun i inner =>
    let deeper := unions index_eqb (strict i inner) in
    match i with Var _ | Bound _ | Num _ | App (Prim _) _ => deeper | _ => i :: deeper end).

Section Evident.
(** [is_total f n]: the symbol [f], with [n] arguments, is total. *)
Context (is_total : symbol -> nat -> bool) (known : list fact).

(** Case 1. *)
Definition anchored : list index :=
  flat_map (fun f => match f with
                     | Le a b | Eq a b => union index_eqb (anchors a) (anchors b)
                     | Subtype _ _ => []
                     end) known.

Definition inherits (i : index) : bool :=
  match i with
  | Forest _ _ _ => false
  | App (Call f) l => is_total f (length l)
  | _ => true
  end.

(** Cases 3 and 4, with [pool] for case 1. *)
Definition evident_inside (pool : list index) : index -> bool :=
  fold (fun _ => None)
       (fun i inner => (forallb (fun b => b) inner && inherits i) || member index_eqb i pool).

(** Most indices need no known fact, so the first try spares the gathering of [anchored]. *)
Definition evident_under (binders : nat) (i : index) :=
  (loose i <=? binders) && (evident_inside [] i || evident_inside anchored i).
Definition evident := evident_under 0.

Fixpoint evident_type (binders : nat) (t : type) : bool :=
  match t with
  | Nat i j => evident_under binders i && evident_under binders j
  | Modal i s t =>
      evident_under binders i && evident_type (S binders) s && evident_type (S binders) t
  end || member fact_eqb (Subtype t t) known.
End Evident.

Section Soundness.
Context {E : equations}.

Lemma strict_defined rho i : defined rho i -> Forall (defined rho) (strict i (parts i)).
Proof.
  unfold defined. destruct i as [| | |h l| | |]; intros [v H]; cbn; auto.
  - apply denotes_app in H as (vs & Hvs & _). induction Hvs; eauto.
  - destruct H as (m & n & Hm & Hn & _). eauto.
  - destruct H as (n & Hn & _). eauto.
  - destruct H as (m & n & Hm & Hn & _). eauto.
Qed.

Lemma anchors_defined rho a i : In a (anchors i) -> defined rho i -> defined rho a.
Proof.
  induction i as [i IH] using parts_induction. rewrite Forall_forall in IH. intros Ha Hi.
  assert (Hdeeper : In a (unions index_eqb (map anchors (strict i (parts i)))) -> defined rho a).
  { intros (p & Hp & Hap)%(in_unions _ index_eqb_eq). apply (IH p); [|easy|].
    - destruct i; cbn in *; tauto.
    - apply strict_defined in Hi. rewrite Forall_forall in Hi. auto. }
  unfold anchors in Ha. rewrite fold_eq in Ha.
  destruct i as [| | |[] l| | |]; try exact (Hdeeper Ha); (destruct Ha as [<-|Ha]; auto).
Qed.

Lemma all_defined rho bound l :
  (forall i, In i l -> exists v, means rho bound i v) ->
  exists vs, Forall2 (means rho bound) l vs /\ length vs = length l.
Proof.
  induction l as [|i l IH]; intros H; [now exists []|].
  destruct (H i) as [v Hv]; [now left|]. destruct IH as (vs & Hvs & Hlength); [cbn in H; auto|].
  exists (v :: vs). cbn. auto.
Qed.

Definition totality (is_total : symbol -> nat -> bool) :=
  forall f vs, is_total f (length vs) = true -> exists v, calls f vs v.

Context is_total known rho (Htotal : totality is_total) (Hknown : Forall (holds rho) known).

Lemma anchored_sound : Forall (defined rho) (anchored known).
Proof.
  apply Forall_forall. intros i (f & Hf & H)%in_flat_map.
  rewrite Forall_forall in Hknown. apply Hknown in Hf.
  destruct f as [a b|a b|];
    [destruct Hf as (m & n & Hm & Hn & _)|destruct Hf as (n & Hm & Hn)|easy];
    apply (in_union _ index_eqb_eq) in H as [H|H];
    apply (anchors_defined _ _ _ H); eexists; eassumption.
Qed.

Lemma evident_inside_sound pool i : Forall (defined rho) pool ->
  evident_inside is_total pool i = true ->
  forall bound, loose i <= length bound -> exists v, means rho bound i v.
Proof.
  rewrite Forall_forall. intros Hpool.
  induction i as [i IH] using parts_induction. unfold evident_inside. rewrite fold_eq.
  intros [[Hparts Hhead]%andb_prop|[v Hv]%(member_in _ index_eqb_eq)%Hpool]%orb_prop bound Hloose;
    [|eauto using means_anywhere].
  assert (Hpart : forall p bound, In p (parts i) -> loose p <= length bound ->
                                  exists v, means rho bound p v).
  { rewrite Forall_forall in IH. rewrite forallb_forall in Hparts. intros p ? Hp.
    apply (IH p Hp), Hparts. now apply in_map. }
  clear IH Hparts. destruct i as [x|k|n|h l|a b c d|a b|]; cbn [parts In] in Hpart; [..|easy].
  - now exists (rho x).
  - unfold denotes. destruct (nth_error bound k) eqn:Hk; [eauto|].
    apply nth_error_None in Hk. change (S k <= length bound) in Hloose. lia.
  - now exists n.
  - destruct (all_defined rho bound l) as (vs & Hvs & Hlength).
    { intros p Hp. apply Hpart; [easy|]. pose proof (loose_operand h l p Hp). lia. }
    destruct h as [p|f]; [eauto using means_prim|]. cbn in Hhead. rewrite <- Hlength in Hhead.
    apply Htotal in Hhead as [v Hv]. exists v. apply denotes_app. eauto.
  - change (fold_right Nat.max 0 (map loose [a; b; c; d]) <= length bound) in Hloose.
    cbn [fold_right map] in Hloose. rewrite !Nat.max_lub_iff in Hloose.
    destruct (Hpart a bound), (Hpart b bound), (Hpart c bound), (Hpart d bound); try tauto.
    eexists. evaluate.
  - change (Nat.max (loose a) (loose b - 1) <= length bound) in Hloose.
    destruct (Hpart a bound) as [n Hn]; [auto|lia|].
    destruct (finite_choice (fun x => means rho (x :: bound) b) n) as [f Hf].
    { intros x _. apply Hpart; [auto|cbn; lia]. }
    exists (total f n), n. split; [easy|now exists f].
Qed.

Lemma evident_under_sound bound i :
  evident_under is_total known (length bound) i = true -> exists v, means rho bound i v.
Proof.
  intros [Hloose%Nat.leb_le [H|H]%orb_prop]%andb_prop.
  - exact (evident_inside_sound _ _ (Forall_nil _) H _ Hloose).
  - exact (evident_inside_sound _ _ anchored_sound H _ Hloose).
Qed.

Theorem evident_sound i : evident is_total known i = true -> defined rho i.
Proof. apply (evident_under_sound []). Qed.

Theorem evident_type_sound t : forall bound,
  evident_type is_total known (length bound) t = true -> subtype rho bound t t.
Proof.
  assert (Hcase2 : forall t bound, member fact_eqb (Subtype t t) known = true ->
                                   subtype rho bound t t).
  { intros s bound H%(member_in _ fact_eqb_eq). rewrite Forall_forall in Hknown.
    apply (subtype_weaken rho bound []), (Hknown _ H). }
  induction t as [i j|i s IHs t IHt]; intros bound [H|H]%orb_prop; auto.
  - apply andb_prop in H as [[m Hm]%evident_under_sound [n Hn]%evident_under_sound].
    econstructor; eauto.
  - apply andb_prop in H as [[[n Hn]%evident_under_sound Hs]%andb_prop Ht].
    econstructor; eauto.
Qed.
End Soundness.
