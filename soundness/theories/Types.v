(** * Subtyping and the sums of types and contexts (section 3), and properties 1 to 3 of 5.1 *)

From Dlpcf Require Import Prelude Terms Indices Substitution Unfolding.

Definition context := list (name * type).

(** The type of [x], and the context without it. *)
Fixpoint take (x : name) (gamma : context) : option (type * context) :=
  match gamma with
  | [] => None
  | (y, t) :: rest =>
      if x =? y then Some (t, rest)
      else match take x rest with Some (s, rest) => Some (s, (y, t) :: rest) | None => None end
  end.

(** For each variable of [gamma] in turn, its type in [delta] and its type in [gamma]. *)
Fixpoint align (delta gamma : context) : option (list (type * type)) :=
  match gamma with
  | [] => Some []
  | (x, t) :: gamma =>
      match take x delta with
      | Some (s, delta) => option_map (cons (s, t)) (align delta gamma)
      | None => None
      end
  end.

(** [delta] has each variable of [gamma], and their two types pass the test. *)
Definition covers (test : type -> type -> bool) (delta gamma : context) : bool :=
  match align delta gamma with
  | Some pairs => forallb (fun p => test (fst p) (snd p)) pairs
  | None => false
  end.

Definition matches test (delta gamma : context) :=
  covers test delta gamma && (length delta =? length gamma).

Definition same_context := matches type_eqb.

(** [s ⊎ t] *)
Definition join_types (s t : type) : option type :=
  match s, t with
  | Modal i a b, Modal j a' b' =>
      if type_eqb a' (advance_type i a) && type_eqb b' (advance_type i b)
      then Some (Modal (plus i j) a b) else None
  | _, _ => match s with Nat _ _ => if type_eqb s t then Some s else None | _ => None end
  end.

(** [gamma ⊎ delta] *)
Fixpoint join (gamma delta : context) : option context :=
  match gamma with
  | [] => Some delta
  | (x, s) :: gamma =>
      match take x delta with
      | Some (t, delta) =>
          match join_types s t with
          | Some both => option_map (cons (x, both)) (join gamma delta)
          | None => None
          end
      | None => option_map (cons (x, s)) (join gamma delta)
      end
  end.

(** [whole] is [Σ(a < count) part]. *)
Definition is_sum (a : name) (count : index) (whole part : type) : bool :=
  all_in_type (fresh a) whole &&
  match whole, part with
  | Nat _ _, _ => type_eqb whole part
  | Modal uses s t, Modal j s' t' =>
      let start := Sum (Var a) (bind a j) in
      index_eqb uses (Sum count (bind a j)) &&
      type_eqb s' (advance_type start s) && type_eqb t' (advance_type start t)
  | _, _ => false
  end.

Section Soundness.
Context {E : equations}.

Lemma has_type_price rho bound t v p q :
  has_type rho bound t v p -> p <= q -> has_type rho bound t v q.
Proof.
  destruct t; [easy|]. intros (n & price & Hn & Hp & Huses) Hq. exists n, price.
  repeat split; [easy|lia|easy].
Qed.

(** Property 1. *)
Theorem subsumption rho bound s t : subtype rho bound s t ->
  forall v p, has_type rho bound s v p -> has_type rho bound t v p.
Proof.
  induction 1 as [bound i j k h vi vj vk vh Hi Hj Hk Hh Hlow Hhigh
                 |bound i s t j s' t' vi vj Hi Hj Hle _ IHs _ IHt]; intros v p.
  - intros (l & u & n & Hl & Hu & -> & Hn). merge_values. exists vk, vh, n. repeat split; auto; lia.
  - intros (n & price & Hn & Hp & Huses). destruct (means_unique _ _ _ _ _ Hi Hn). exists vj, price.
    pose proof (total_mono price _ _ Hle). repeat split; [easy|lia|]. intros a Ha.
    eapply serves_mono; [apply (IHs a Ha)|apply (IHt a Ha)|reflexivity|apply Huses; lia].
Qed.

(** Property 2. *)
Theorem join_types_sound rho s t both v p :
  join_types s t = Some both -> has_type rho [] both v p ->
  exists p1 p2, has_type rho [] s v p1 /\ has_type rho [] t v p2 /\ p1 + p2 <= p.
Proof.
  destruct s as [i j|i a b]; [|destruct t as [|j a' b']; [easy|]]; cbn [join_types]; intros H;
    passed H as Hsame; injection H as <-.
  - apply type_eqb_eq in Hsame as <-. intros Hv. exists 0, 0. repeat split; [exact Hv..|lia].
  - apply andb_prop in Hsame as [->%type_eqb_eq ->%type_eqb_eq].
    intros (? & price & (m & n & Hm & Hn & ->)%means_plus & Hp & Huses). rewrite total_split in Hp.
    do 2 eexists. split; [|split; [|exact Hp]].
    + exists m, price. repeat split; [easy..|]. intros c Hc. apply Huses. lia.
    + exists n, (fun c => price (m + c)). repeat split; [easy..|]. intros c Hc.
      apply (serves_alike _ _ _ _ _ _ _ _ _ _ (alike_advance _ _ _ c a Hm)
        (alike_advance _ _ _ c b Hm)).
      apply Huses. lia.
Qed.

(** Property 3. Copy [i] takes the uses from [total width i] on. *)
Theorem is_sum_sound rho a count n whole part v p : is_sum a count whole part = true ->
  means rho [] count n -> has_type rho [] whole v p ->
  exists share, total share n <= p /\ forall i, i < n ->
    has_type (update rho a i) [] part v (share i).
Proof.
  intros [Hfresh H]%andb_prop Hn. destruct whole as [l h|uses s t].
  { apply type_eqb_eq in H as <-. intros Hv. exists (fun _ => 0). rewrite total_const.
    split; [lia|].
    intros i _. now apply
      (has_type_alike _ _ _ _ _ _ (alike_fresh a _ _ _ [] (except_update a rho i) Hfresh)). }
  destruct part as [|j s' t']; [easy|].
  apply andb_prop in H as [[->%index_eqb_eq ->%type_eqb_eq]%andb_prop ->%type_eqb_eq].
  apply andb_prop in Hfresh as [[_ Hs]%andb_prop Ht]. intros (all & price & Hall & Hp & Huses).
  apply (sum_value _ _ _ _ _ Hn) in Hall as (width & Hwidth & ->).
  exists (fun i => total (fun c => price (total width i + c)) (width i)).
  split; [now rewrite total_flatten|]. intros i Hi.
  assert (Hstart : means (update rho a i) [] (Sum (Var a) (bind a j)) (total width i)).
  { exists i. split; [symmetry; apply update_same|]. exists width. split; [|easy]. intros d Hd.
    apply (means_bind_over a rho _ _ _ (except_update a rho i)), means_bind, Hwidth. lia. }
  exists (width i), (fun c => price (total width i + c)).
  repeat split; [now apply means_bind, Hwidth|easy|]. intros c Hc.
  assert (Halike : forall u, all_in_type (fresh a) u = true ->
    alike (update rho a i) [c] (advance_type (Sum (Var a) (bind a j)) u) rho [total width i + c] u).
  { intros u Hu. eapply alike_trans; [apply alike_advance, Hstart|].
    exact (alike_fresh a _ _ _ _ (except_update a rho i) Hu). }
  apply (serves_alike _ _ _ _ _ _ _ _ _ _ (Halike s Hs) (Halike t Ht)), Huses.
  pose proof (total_mono width (S i) n Hi) as Hle. cbn in Hle. lia.
Qed.

(** The values of the variables have the types of the context, at a total price. *)
Inductive fits rho (value_of : name -> option value) : context -> nat -> Prop :=
| fits_nil q : fits rho value_of [] q
| fits_cons x t gamma v p q all :
    value_of x = Some v -> has_type rho [] t v p -> fits rho value_of gamma q -> p + q <= all ->
    fits rho value_of ((x, t) :: gamma) all.

Lemma fits_cons_inv rho env x t gamma all : fits rho env ((x, t) :: gamma) all ->
  exists v p q, env x = Some v /\ has_type rho [] t v p /\ fits rho env gamma q /\ p + q <= all.
Proof. inversion 1; eauto 8. Qed.

Lemma fits_take rho env x gamma : forall t rest q, take x gamma = Some (t, rest) ->
  fits rho env gamma q <-> fits rho env ((x, t) :: rest) q.
Proof.
  assert (Hswap : forall b c l q, fits rho env (b :: c :: l) q -> fits rho env (c :: b :: l) q).
  { intros [y s] [z t] l q
      (v & p & ? & Hy & Hv & (w & p' & q' & Hz & Hw & Hl & ?)%fits_cons_inv & ?)
      %fits_cons_inv.
    apply (fits_cons _ _ _ _ _ w p' (p + q')); [easy..| |lia].
    now apply (fits_cons _ _ _ _ _ v p q'). }
  induction gamma as [|[y s] gamma IH]; intros t rest q H; [easy|]. cbn in H.
  destruct (Nat.eqb_spec x y) as [->|]; [now injection H as <- <-|].
  destruct (take x gamma) as [[t' rest']|]; [|easy]. injection H as <- <-.
  split; intros H; [apply Hswap|apply Hswap in H];
    apply fits_cons_inv in H as (v & p & q' & Hy & Hv & Hrest%(IH _ _ _ eq_refl) & Hq);
    econstructor; eassumption.
Qed.

Lemma fits_elsewhere rho env env' gamma q : fits rho env gamma q ->
  (forall x, In x (map fst gamma) -> env' x = env x) -> fits rho env' gamma q.
Proof. induction 1; cbn; intros Hsame; econstructor; try rewrite Hsame; eauto. Qed.

Lemma align_sound rho rho' env gamma : forall delta pairs q, align delta gamma = Some pairs ->
  Forall (fun st =>
      forall v p, has_type rho [] (fst st) v p -> has_type rho' [] (snd st) v p) pairs ->
  fits rho env delta q -> fits rho' env gamma q.
Proof.
  induction gamma as [|[x t] gamma IH]; intros delta pairs q H Hpairs Hfits; [constructor|].
  cbn in H. got H [s rest] as Htake. destruct (align rest gamma) eqn:Hrest; [|easy].
  injection H as <-. apply Forall_cons_iff in Hpairs as [Hst Hpairs].
  apply (fits_take _ _ _ _ _ _ _ Htake), fits_cons_inv in Hfits
    as (v & p & q' & Hx & Hv & Hq & Hle).
  econstructor; eauto.
Qed.

Lemma covers_sound rho rho' env test delta gamma q : covers test delta gamma = true ->
  (forall s t v p, test s t = true -> has_type rho [] s v p -> has_type rho' [] t v p) ->
  fits rho env delta q -> fits rho' env gamma q.
Proof.
  unfold covers. intros H Htest. got H pairs as Hpairs. apply (align_sound _ _ _ _ _ _ _ Hpairs).
  revert H. apply forallb_Forall. eauto.
Qed.

Lemma same_context_sound rho env delta gamma q :
  same_context delta gamma = true -> fits rho env delta q -> fits rho env gamma q.
Proof.
  intros [H _]%andb_prop. apply (covers_sound _ _ _ _ _ _ _ H). now intros s t v p ->%type_eqb_eq.
Qed.

Lemma join_sound rho env gamma : forall delta both q, join gamma delta = Some both ->
  fits rho env both q ->
    exists q1 q2, fits rho env gamma q1 /\ fits rho env delta q2 /\ q1 + q2 <= q.
Proof.
  induction gamma as [|[x s] gamma IH]; intros delta both q H; cbn in H.
  { injection H as <-. exists 0, q. repeat split; [constructor|easy..]. }
  destruct (take x delta) as [[t rest]|] eqn:Htake; [got H st as Hst|];
    destruct (join gamma _) eqn:Hjoin; try easy; injection H as <-;
    intros (v & p & q' & Hx & Hv & (q1 & q2 & H1 & H2 & Hq')%(IH _ _ _ Hjoin) & Hq)%fits_cons_inv.
  - destruct (join_types_sound _ _ _ _ _ _ Hst Hv) as (p1 & p2 & Hs & Ht & Hp).
    exists (p1 + q1), (p2 + q2). rewrite (fits_take _ _ _ _ _ _ _ Htake).
    repeat split; [econstructor; eauto..|lia].
  - exists (p + q1), q2. repeat split; [econstructor; eauto|easy|lia].
Qed.

Lemma sum_context_sound rho env a count n part : means rho [] count n ->
  forall whole q, covers (is_sum a count) whole part = true -> fits rho env whole q ->
  exists share, total share n <= q /\ forall i, i < n -> fits (update rho a i) env part (share i).
Proof.
  intros Hn. induction part as [|[x t] part IH]; intros whole q H Hfits.
  { exists (fun _ => 0). rewrite total_const. split; [lia|constructor]. }
  unfold covers in H, IH. cbn in H. destruct (take x whole) as [[s rest]|] eqn:Htake; [|easy].
  specialize (IH rest). destruct (align rest part); [|easy]. apply andb_prop in H as [Hsum Hrest].
  apply (fits_take _ _ _ _ _ _ _ Htake), fits_cons_inv in Hfits
    as (v & p & q' & Hx & Hv & Hq & Hle).
  destruct (is_sum_sound _ _ _ _ _ _ _ _ Hsum Hn Hv) as (own & Hown & Hcopies).
  destruct (IH _ Hrest Hq) as (others & Hothers & Hfit). exists (fun i => own i + others i).
  rewrite total_add. split; [lia|]. intros i Hi. econstructor; eauto.
Qed.
End Soundness.
