(** * The unfoldings (sections 2.2 and 4.3) *)

From Dlpcf Require Import Prelude Terms Indices Substitution Defined.

Definition unfold_tag (T : datatype) (i : index) :=
  let last := Num (length (arities T) - 1) in
  If i (Num 0) (Num 0)
     (if tagged T then binary Min (plus (unary Fst i) (Num (skipped T))) last else last).

Definition unfold_primitive (p : primitive) (operands : list index) : option index :=
  let i := hd (Num 0) operands in
  let j := hd (Num 0) (tl operands) in
  match p with
  | Min => Some (If i j i j)
  | Max => Some (If i j j i)
  | Log2 => Some (If i (Num 1) (Num 0) (plus (unary Log2 (binary Div i (Num 2))) (Num 1)))
  | Div => Some (If j (Num 0) (Num 0) (If j i (plus (binary Div (minus i j) j) (Num 1)) (Num 0)))
  | Mod => Some (minus i (times j (binary Div i j)))
  | Pow => Some (If j (Num 0) (Num 1) (times i (binary Pow i (minus j (Num 1)))))
  | Make T c => Some (make Num (binary Pair) T c operands)
  | Field T c k => Some (field (unary Fst) (unary Snd) T c k i)
  | Tag T => Some (unfold_tag T i)
  | Add | Sub | Mul | Pair | Fst | Snd => None
  end.

Definition unfold_sum (count body : index) :=
  let last := minus count (Num 1) in
  If count (Num 0) (Num 0) (plus (Sum last body) (open last body)).

Definition unfold_forest (start trees children : index) :=
  let elder := Forest start (minus trees (Num 1)) children in
  let root := plus start elder in
  If trees (Num 0) (Num 0)
     (plus (plus elder (Num 1)) (Forest (plus root (Num 1)) (open root children) children)).

Section Unfolding.
Context {E : equations}.

Definition unfolding (i : index) : option index :=
  match i with
  | App (Prim p) operands => unfold_primitive p operands
  | App (Call f) operands =>
      match equation f with
      | Some (xs, body) => Some (subst (pairing (fun _ => Num 0) xs operands) body)
      | None => None
      end
  | Sum count body => Some (unfold_sum count body)
  | Forest start trees children => Some (unfold_forest start trees children)
  | _ => None
  end.

Variable rho : valuation.

Lemma means_nest l vs : Forall2 (means rho []) l vs ->
  means rho [] (nest (binary Pair) (Num 0) l) (nest pair_code 0 vs).
Proof.
  induction 1 as [|i v l vs Hv Hrest IH]; [reflexivity|].
  destruct Hrest; [exact Hv|exact (means_binary _ _ Pair _ _ _ _ Hv IH)].
Qed.

Lemma means_make T c l vs : Forall2 (means rho []) l vs ->
  means rho [] (make Num (binary Pair) T c l) (make (fun n => n) pair_code T c vs).
Proof.
  intros H. unfold make. destruct (c <? skipped T); [reflexivity|]. apply means_nest.
  assert (Hpad : forall l vs, Forall2 (means rho []) l vs ->
    Forall2 (means rho []) (l ++ repeat (Num 0) (2 - length l)) (vs ++ repeat 0 (2 - length vs))).
  { intros ? ? Hall. apply Forall2_app; [easy|].
    destruct Hall as [|? ? ? ? _ []]; repeat constructor. }
  apply Hpad. destruct (tagged T); [now constructor|easy].
Qed.

Lemma means_field T c k i v : means rho [] i v ->
  means rho [] (field (unary Fst) (unary Snd) T c k i) (field first second T c k v).
Proof.
  intros H.
  assert (Hiter : forall n, means rho [] (Nat.iter n (unary Snd) i) (Nat.iter n second v)).
  { induction n as [|n IH]; [easy|exact (means_unary _ _ Snd _ _ IH)]. }
  unfold field. destruct (_ =? _); [apply Hiter|apply (means_unary _ _ Fst), Hiter].
Qed.

Lemma log2_halve n : 1 < n -> Nat.log2 (n / 2) + 1 = Nat.log2 n.
Proof.
  intros H. pose proof (Nat.log2_shiftr n 1) as Hshift. rewrite Nat.shiftr_div_pow2 in Hshift.
  change (2 ^ 1) with 2 in Hshift. pose proof (Nat.log2_pos n H). lia.
Qed.

Lemma unfold_primitive_sound p l vs u : unfold_primitive p l = Some u ->
  Forall2 (means rho []) l vs -> means rho [] u (primitive_value p vs).
Proof.
  intros Hu Hvs.
  assert (Hi : means rho [] (hd (Num 0) l) (hd 0 vs)) by now destruct Hvs.
  assert (Hj : means rho [] (hd (Num 0) (tl l)) (hd 0 (tl vs))) by now destruct Hvs
    as [|? ? ? ? _ []].
  unfold primitive_value. set (m := hd 0 vs) in *. set (n := hd 0 (tl vs)) in *. clearbody m n.
  destruct p; try discriminate; injection Hu as <-.
  - has_value. destruct (Nat.leb_spec n 0); [now replace n with 0 by lia|].
    destruct (Nat.leb_spec n m); [|now rewrite Nat.div_small].
    rewrite <- Nat.div_add by lia. f_equal. lia.
  - has_value. pose proof (Nat.div_mod_eq m n). lia.
  - has_value. destruct n; cbn; now rewrite ?Nat.sub_0_r.
  - has_value. destruct (Nat.leb_spec m n); lia.
  - has_value. destruct (Nat.leb_spec m n); lia.
  - has_value. destruct (Nat.leb_spec m 1);
      [symmetry; now apply Nat.log2_null|now apply log2_halve].
  - now apply means_make.
  - now apply means_field.
  - unfold unfold_tag, tag. destruct (tagged T); now has_value.
Qed.

Lemma means_plus i j v : means rho [] (plus i j) v <->
  exists m n, means rho [] i m /\ means rho [] j n /\ v = m + n.
Proof. split; [apply binary_inv|]. intros (m & n & Hm & Hn & ->). now has_value. Qed.

Lemma unfold_sum_sound count body n : means rho [] count n ->
  means rho [] (unfold_sum count body) == means rho [] (Sum count body).
Proof.
  intros Hn. unfold unfold_sum.
  rewrite (if_decided _ _ _ (Num 0) _ _ _ 0 Hn eq_refl), (sum_value _ _ _ _ _ Hn).
  destruct n as [|n]; intros v; cbn [Nat.leb]; [now rewrite sums_zero|].
  assert (Hlast : means rho [] (minus count (Num 1)) n) by (has_value; lia).
  rewrite means_plus, sums_next.
  split; intros (s & x & Hs%(sum_value _ _ _ body _ Hlast) & Hx%(means_open _ _ _ body Hlast) & ->);
    eauto.
Qed.

Lemma unfold_forest_sound start trees children i n : means rho [] start i -> means rho [] trees n ->
  means rho [] (unfold_forest start trees children) == means rho [] (Forest start trees children).
Proof.
  intros Hi Hn. unfold unfold_forest.
  rewrite (if_decided _ _ _ (Num 0) _ _ _ 0 Hn eq_refl), (forest_value _ _ _ _ _ _ _ Hi Hn).
  destruct n as [|n]; intros v; cbn [Nat.leb].
  { split; [intros ->; constructor|now inversion 1]. }
  assert (Hlast : means rho [] (minus trees (Num 1)) n) by (has_value; lia).
  pose proof (forest_value _ _ _ _ children _ _ Hi Hlast) as Helder.
  set (elder := Forest start _ children) in *.
  assert (Hroot : forall m, means rho [] elder m ->
    means rho [] (plus start elder) (i + m) /\
    means rho [] (plus (plus start elder) (Num 1)) (S (i + m))) by (split; has_value; lia).
  rewrite means_plus, forest_last. split.
  - intros (x & y & (m & one & Hm & -> & ->)%means_plus & (next & k & Hnext & Hk & Hy) & ->).
    destruct (Hroot m Hm) as [Hat Hafter]. destruct (means_unique _ _ _ _ _ Hafter Hnext).
    exists m, k, y. repeat split; [now apply Helder|now apply (means_open _ _ _ _ Hat)|easy|lia].
  - intros (m & k & y & Hm%Helder & Hk & Hy & ->). destruct (Hroot m Hm) as [Hat Hafter].
    exists (m + 1), y. repeat split; [now has_value| |lia].
    exists (S (i + m)), k. repeat split; [easy|now apply (means_open _ _ _ _ Hat)|easy].
Qed.

Lemma app_value h l vs :
  Forall2 (means rho []) l vs -> means rho [] (App h l) == head_value calls h vs.
Proof.
  intros Hvs v. rewrite denotes_app. split; [|eauto]. intros (ws & Hws & Hv).
  replace vs with ws; [easy|]. clear Hv. revert ws Hws.
  induction Hvs; inversion 1; subst; f_equal; eauto using means_unique.
Qed.

Theorem unfolding_sound i u : unfolding i = Some u -> Forall (defined rho) (strict i (parts i)) ->
  means rho [] u == means rho [] i.
Proof.
  destruct i as [| | |h l| |count body|start trees children]; try discriminate; cbn;
    intros Hu Hparts.
  - rewrite Forall_forall in Hparts. destruct (all_defined rho [] l Hparts) as (vs & Hvs & _).
    destruct h as [p|f].
    + apply both_mean with (primitive_value p vs); eauto using unfold_primitive_sound, means_prim.
    + got Hu [xs body] as Hf. injection Hu as <-.
      rewrite (app_value _ _ _ Hvs), (means_subst _ _ _ _ (realises_assign _ _ _ Hvs xs)).
      intros v. cbn. rewrite calls_unfold. split; [now exists xs, body|].
      intros (xs' & body' & Hf' & Hv). rewrite Hf in Hf'. now injection Hf' as <- <-.
  - injection Hu as <-. apply Forall_inv in Hparts as [n Hn]. eapply unfold_sum_sound, Hn.
  - injection Hu as <-. apply Forall_two in Hparts as [[i Hi] [n Hn]].
    eapply unfold_forest_sound; eassumption.
Qed.
End Unfolding.
