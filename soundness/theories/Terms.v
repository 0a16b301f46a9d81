(** * Syntax: equality, traversals, free variables and substitution

    Only definitions and syntactic lemmas are here. [Substitution] says what they mean. *)

From Dlpcf Require Import Prelude.

Definition unary p i := App (Prim p) [i].
Definition binary p i j := App (Prim p) [i; j].
Definition plus := binary Add.
Definition minus := binary Sub.
Definition times := binary Mul.

Definition less (i j : index) : fact :=
  match i with Num n => Le (Num (S n)) j | _ => Le (plus i (Num 1)) j end.

(** ** Equality *)

Definition datatype_eqb T U :=
  (type_name T =? type_name U) && list_eqb Nat.eqb (arities T) (arities U).

Definition primitive_eqb p q :=
  match p, q with
  | Add, Add | Sub, Sub | Mul, Mul | Div, Div | Mod, Mod | Pow, Pow | Min, Min | Max, Max
  | Log2, Log2 | Pair, Pair | Fst, Fst | Snd, Snd => true
  | Make T c, Make U d => datatype_eqb T U && (c =? d)
  | Field T c k, Field U d l => datatype_eqb T U && (c =? d) && (k =? l)
  | Tag T, Tag U => datatype_eqb T U
  | _, _ => false
  end.

Definition head_eqb g h :=
  match g, h with
  | Prim p, Prim q => primitive_eqb p q
  | Call f, Call f' => BinPos.Pos.eqb f f'
  | _, _ => false
  end.

Fixpoint index_eqb (i j : index) : bool :=
  match i, j with
  | Var m, Var n | Bound m, Bound n | Num m, Num n => m =? n
  | App g l, App h m => head_eqb g h && list_eqb index_eqb l m
  | If a b c d, If a' b' c' d' =>
      index_eqb a a' && index_eqb b b' && index_eqb c c' && index_eqb d d'
  | Sum a b, Sum a' b' => index_eqb a a' && index_eqb b b'
  | Forest a b c, Forest a' b' c' => index_eqb a a' && index_eqb b b' && index_eqb c c'
  | _, _ => false
  end.

Fixpoint type_eqb (s t : type) : bool :=
  match s, t with
  | Nat i j, Nat k l => index_eqb i k && index_eqb j l
  | Modal i s t, Modal j s' t' => index_eqb i j && type_eqb s s' && type_eqb t t'
  | _, _ => false
  end.

Definition fact_eqb (f g : fact) : bool :=
  match f, g with
  | Le i j, Le k l | Eq i j, Eq k l => index_eqb i k && index_eqb j l
  | Subtype s t, Subtype s' t' => type_eqb s s' && type_eqb t t'
  | _, _ => false
  end.

Definition claim_eqb (c d : claim) : bool :=
  BinPos.Pos.eqb (claim_name c) (claim_name d) && list_eqb Nat.eqb (variables c) (variables d) &&
  list_eqb fact_eqb (hypotheses c) (hypotheses d) &&
  list_eqb fact_eqb (conclusions c) (conclusions d).

Definition parts (i : index) : list index :=
  match i with
  | App _ l => l
  | If a b c d => [a; b; c; d]
  | Sum a b => [a; b]
  | Forest a b c => [a; b; c]
  | _ => []
  end.

Lemma parts_induction (P : index -> Prop) :
  (forall i, Forall P (parts i) -> P i) -> forall i, P i.
Proof.
  intros H. fix IH 1. intros i. apply H. destruct i as [| | |h l| | |]; cbn;
    try (repeat (apply Forall_cons; [apply IH|]); apply Forall_nil).
  induction l; constructor; [apply IH|assumption].
Qed.

Lemma index_induction (P : index -> Prop) :
  (forall x, P (Var x)) -> (forall k, P (Bound k)) -> (forall n, P (Num n)) ->
  (forall h l, (forall i, In i l -> P i) -> P (App h l)) ->
  (forall a b c d, P a -> P b -> P c -> P d -> P (If a b c d)) ->
  (forall a b, P a -> P b -> P (Sum a b)) ->
  (forall a b c, P a -> P b -> P c -> P (Forest a b c)) -> forall i, P i.
Proof.
  intros ? ? ? ? ? ? ?. apply parts_induction. intros i IH. rewrite Forall_forall in IH.
  destruct i; cbn in IH; auto 20.
Qed.

Create HintDb equal.
#[global] Hint Resolve nat_eqb_eq list_eqb_eq BinPos.Peqb_true_eq : equal.

Lemma datatype_eqb_eq T U : datatype_eqb T U = true -> T = U.
Proof.
  destruct T, U. unfold datatype_eqb. cbn. intros H. split_tests. f_equal; eauto with equal.
Qed.
#[global] Hint Resolve datatype_eqb_eq : equal.

Lemma primitive_eqb_eq p q : primitive_eqb p q = true -> p = q.
Proof. destruct p, q; try discriminate; cbn; intros H; split_tests; f_equal; auto with equal. Qed.
#[global] Hint Resolve primitive_eqb_eq : equal.

Lemma head_eqb_eq g h : head_eqb g h = true -> g = h.
Proof. destruct g, h; try discriminate; cbn; intros H; f_equal; auto with equal. Qed.
#[global] Hint Resolve head_eqb_eq : equal.

Lemma index_eqb_eq i : forall j, index_eqb i j = true -> i = j.
Proof.
  induction i using index_induction; intros []; try discriminate; cbn; intros Heq; split_tests;
    f_equal; auto with equal.
  apply (list_eqb_eq_in index_eqb); auto.
Qed.
#[global] Hint Resolve index_eqb_eq : equal.

Lemma type_eqb_eq s : forall t, type_eqb s t = true -> s = t.
Proof.
  induction s; intros []; try discriminate; cbn; intros H; split_tests; f_equal; auto with equal.
Qed.
#[global] Hint Resolve type_eqb_eq : equal.

Lemma fact_eqb_eq f g : fact_eqb f g = true -> f = g.
Proof. destruct f, g; try discriminate; cbn; intros H; split_tests; f_equal; auto with equal. Qed.
#[global] Hint Resolve fact_eqb_eq : equal.

Lemma claim_eqb_eq c d : claim_eqb c d = true -> c = d.
Proof. destruct c, d. unfold claim_eqb. cbn. intros H. split_tests. f_equal; eauto with equal. Qed.

(** The operands of [i], if it is the binary operation [p]. *)
Definition as_binary (p : primitive) (i : index) : option (index * index) :=
  match i with
  | App (Prim q) [a; b] => if primitive_eqb q p then Some (a, b) else None
  | _ => None
  end.

Lemma as_binary_eq p i a b : as_binary p i = Some (a, b) -> i = binary p a b.
Proof.
  destruct i as [| | |[q|] [|x [|y []]]| | |]; try discriminate. cbn. intros H. passed H as Hq.
  apply primitive_eqb_eq in Hq. injection H as <- <-. now subst.
Qed.

(** ** Traversal

    [fold] computes a result for an index from those for its parts, unless [stop] gives it at once.
    The extracted [fold] remembers its results, so that it visits a shared part once. *)
Definition fold {A} (stop : index -> option A) (combine : index -> list A -> A) : index -> A :=
  fix fold i :=
    match stop i with
    | Some result => result
    | None =>
        combine i match i with
                  | App _ l => map fold l
                  | If a b c d => [fold a; fold b; fold c; fold d]
                  | Sum a b => [fold a; fold b]
                  | Forest a b c => [fold a; fold b; fold c]
                  | _ => []
                  end
    end.

Lemma fold_eq {A} stop (combine : index -> list A -> A) i :
  fold stop combine i =
  match stop i with Some r => r | None => combine i (map (fold stop combine) (parts i)) end.
Proof. now destruct i. Qed.
Arguments fold : simpl never.

Definition rebuild (i : index) (new : list index) : index :=
  match i, new with
  | App h _, _ => App h new
  | If _ _ _ _, [a; b; c; d] => If a b c d
  | Sum _ _, [a; b] => Sum a b
  | Forest _ _ _, [a; b; c] => Forest a b c
  | _, _ => i
  end.

(** The indices of a type are mapped with the number of binders around each. *)
Fixpoint map_type (g : nat -> index -> index) (depth : nat) (t : type) : type :=
  match t with
  | Nat i j => Nat (g depth i) (g depth j)
  | Modal i s t => Modal (g depth i) (map_type g (S depth) s) (map_type g (S depth) t)
  end.

Definition on_type (g : index -> index) := map_type (fun _ => g) 0.

Definition on_fact (g : index -> index) (f : fact) : fact :=
  match f with
  | Le i j => Le (g i) (g j)
  | Eq i j => Eq (g i) (g j)
  | Subtype s t => Subtype (on_type g s) (on_type g t)
  end.

Fixpoint all_in_type (test : index -> bool) (t : type) : bool :=
  match t with
  | Nat i j => test i && test j
  | Modal i s t => test i && all_in_type test s && all_in_type test t
  end.

Definition all_in_fact (test : index -> bool) (f : fact) : bool :=
  match f with
  | Le i j | Eq i j => test i && test j
  | Subtype s t => all_in_type test s && all_in_type test t
  end.

Definition is_constraint (f : fact) := match f with Subtype _ _ => false | _ => true end.

(** ** Variables *)

Definition free : index -> list name :=
  fold (fun i => match i with Var x => Some [x] | _ => None end) (fun _ => unions Nat.eqb).

Lemma free_part i p x : In p (parts i) -> In x (free p) -> In x (free i).
Proof.
  intros Hp Hx. unfold free. rewrite fold_eq.
  destruct i; try easy; apply (in_unions _ nat_eqb_eq); eauto.
Qed.

Definition within (scope : list name) (i : index) := included Nat.eqb (free i) scope.
Definition fresh (x : name) (i : index) := negb (among x (free i)).

(** The number of binders that must stand around an index for it to have no dangling variable. *)
Definition loose : index -> nat :=
  fold (fun i => match i with Bound k => Some (S k) | _ => None end)
       (fun i needs => match i, needs with
                       | Sum _ _, [a; b] => Nat.max a (b - 1)
                       | Forest _ _ _, [a; b; c] => Nat.max (Nat.max a b) (c - 1)
                       | _, _ => fold_right Nat.max 0 needs
                       end).

Lemma loose_operand h l i : In i l -> loose i <= loose (App h l).
Proof.
  change (loose (App h l)) with (fold_right Nat.max 0 (map loose l)).
  induction l as [|j l IH]; [easy|]. cbn. intros [->|H%IH]; lia.
Qed.

Fixpoint same_skeleton (s t : type) : bool :=
  match s, t with
  | Nat _ _, Nat _ _ => true
  | Modal _ s t, Modal _ s' t' => same_skeleton s s' && same_skeleton t t'
  | _, _ => false
  end.

Definition well_formed (scope : list name) (f : fact) : bool :=
  all_in_fact (within scope) f && match f with Subtype s t => same_skeleton s t | _ => true end.

(** ** Substitution for free variables *)

Definition subst (theta : name -> index) : index -> index :=
  fold (fun i => match i with Var x => Some (theta x) | _ => None end) rebuild.

(** Each of [xs] gives the index at its position, and any other variable what [others] does. *)
Fixpoint pairing (others : name -> index) (xs : list name) (is : list index) (x : name) : index :=
  match xs, is with
  | y :: xs, i :: is => if x =? y then i else pairing others xs is x
  | _, _ => others x
  end.

(** [T{is/xs}] *)
Definition put (xs : list name) (is : list index) := subst (pairing Var xs is).

(** ** Entering and leaving a binder *)

(** An index that is undefined everywhere: an endless chain. No term that was read from a file has a
    dangling variable. Turning any into this spares the lemmas a hypothesis that says so. *)
Definition nowhere := Forest (Num 0) (Num 1) (Num 1).

(** Maps the variables of [i], with the number of binders around each. It leaves a part alone, and
    so
    shared, if [keeps] says that [f] changes no free variable of it, and no variable dangles. *)
Fixpoint map_variables (keeps : index -> bool) (f : nat -> index -> index) depth (i : index) :=
  let here := map_variables keeps f depth in
  let inside := map_variables keeps f (S depth) in
  if keeps i && (loose i <=? depth) then i else
  match i with
  | Var _ | Bound _ => f depth i
  | Num _ => i
  | App h l => App h (map here l)
  | If a b c d => If (here a) (here b) (here c) (here d)
  | Sum a b => Sum (here a) (inside b)
  | Forest a b c => Forest (here a) (here b) (inside c)
  end.

Definition undangle (depth : nat) (v : index) :=
  match v with Bound k => if k <? depth then v else nowhere | _ => v end.

(** Puts [u depth] for the variable of the binder whose body this is. *)
Definition open_at (u : nat -> index) := map_variables (fun _ => true) (fun depth v =>
  match v with Bound k => if k =? depth then u depth else undangle depth v | _ => v end).

(** Makes the body of a binder for [x]. *)
Definition bind_at (x : name) := map_variables (fresh x) (fun depth v =>
  match v with Var y => if y =? x then Bound depth else v | _ => undangle depth v end).

(** [J{u/a}], for the body [J] of a binder for [a]. *)
Definition open (u : index) := open_at (fun _ => u) 0.
Definition open_type (u : index) := map_type (open_at (fun _ => u)) 0.

(** [J{u + a/a}], which is again such a body. *)
Definition advance (u : index) := open_at (fun depth => plus u (Bound depth)) 0.
Definition advance_type (u : index) := map_type (open_at (fun depth => plus u (Bound depth))) 0.

Definition bind (x : name) := bind_at x 0.
Definition bind_type (x : name) := map_type (bind_at x) 0.

(** Is [i] itself, unless [i] has a dangling variable. *)
Definition detach := map_variables (fun _ => true) undangle 0.
