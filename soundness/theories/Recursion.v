(** * The heart of the rule [fix] (section 5.1): induction over the tree of calls *)

From Dlpcf Require Import Prelude Indices.

Section Recursion.
(** [served b p]: the fixpoint serves the call at node [b] for the price [p]. *)
Context (children served : nat -> nat -> Prop) (cost : nat -> nat) (limit : nat).

(** The root of each of the trees from [start] is served at its price. *)
Definition roots_served (start trees : nat) (price : nat -> nat) :=
  forall a, a < trees ->
    exists elder, forest children start a elder /\ served (start + elder) (price a).

Hypothesis node : forall b k price,
  b < limit -> children b k -> roots_served (S b) k price -> served b (cost b + total price k).

(** The prices of the roots add up to the costs of all the nodes. The last tree is a root and its
    subtrees, and both these and the earlier trees have fewer nodes than the whole. *)
Theorem forest_served nodes : forall start trees,
  forest children start trees nodes -> start + nodes <= limit ->
  exists price, roots_served start trees price /\
                total cost start + total price trees <= total cost (start + nodes).
Proof.
  induction nodes as [nodes IH] using lt_wf_ind. intros start [|trees] Hforest Hlimit.
  { exists (fun _ => 0). split; [easy|]. cbn. rewrite Nat.add_0_r. apply total_mono. lia. }
  apply forest_last in Hforest as (m & k & n & Hearlier & Hk & Hsubtrees & ->).
  apply IH in Hsubtrees as (inner & Hinner & Hinner_cost); [|lia..].
  destruct (IH m) with (2 := Hearlier) as (price & Hprice & Hprice_cost); [lia..|].
  exists (update price trees (cost (start + m) + total inner k)). split.
  - refine (below_update (fun a p => exists elder, _ /\ served (start + elder) p) _ _ _ Hprice _).
    exists m. split; [easy|]. apply node; [lia|easy..].
  - rewrite total_update. replace (start + (m + S n)) with (S (start + m) + n) by lia.
    cbn [total] in Hinner_cost. lia.
Qed.
End Recursion.
