(** * The theorem of soundness is not empty

    The checker accepts certificates/add.cert inside Coq, and so the machine adds. *)

From Dlpcf Require Import Prelude Computation Certificate.
From Embedded Require Import AddCertificate.

(** [fix add. λm. λn. ifz m then n else succ (add (pred m) n)] *)
Definition add :=
  Fix (Lam (Lam (Ifz (Local 1) (Local 0)
                     (Succ (Apply (Apply (Local 2) (Pred (Local 1))) (Local 0)))))).

#[local] Existing Instance symbols.
#[local] Instance small_limits : limits := { max_depth := 100; max_nodes := 100 }.

Definition proved :=
  Eval vm_compute in match check_certificate records with Accepted ths _ => ths | _ => [] end.

Lemma accepted : check_certificate records = Accepted proved [].
Proof. vm_compute. reflexivity. Qed.

Theorem add_adds m n : exists steps weight,
  halts (call_with add [m; n]) steps weight (Number (m + n)) /\
  weight <= 3 * m + 3 /\ steps <= 34 * (3 * m + 4).
Proof.
  destruct (soundness _ _ _ accepted) as [Htrue%Forall_inv _].
  destruct (Htrue (Forall_nil _)) as [_ Hpromise]. specialize (Hpromise _ _ eq_refl).
  match type of Hpromise with promise ?th _ _ => set (rho := assign (inputs th) [m; n]) end.
  destruct (Hpromise rho (Forall_nil _))
    as (l & h & w & steps & weight & result & Hl & Hh & Hw & Hhalts & Hresult & Hweight & Hsteps &
      _).
  pose proof (fun i v w => Indices.means_unique rho [] i v w) as Hunique.
  assert (l = m + n) by (apply (Hunique _ _ _ Hl), (Indices.means_binary _ _ Add); reflexivity).
  assert (h = m + n) by (apply (Hunique _ _ _ Hh), (Indices.means_binary _ _ Add); reflexivity).
  assert (w = 3 * m + 3).
  { apply (Hunique _ _ _ Hw), (Indices.means_binary _ _ Add); [|reflexivity].
    apply (Indices.means_binary _ _ Mul _ _ 3 m); reflexivity. }
  change (steps <= 34 * (w + 1)) in Hsteps. replace result with (m + n) in Hhalts by lia.
  exists steps, weight. split; [exact Hhalts|lia].
Qed.

Print Assumptions soundness.
Print Assumptions add_adds.
