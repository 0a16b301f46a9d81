(** * What a theorem means

    Sections 1, 2, 3, 5.1 and 6 of spec.md, as definitions. Nothing here mentions the checker.

    A free variable has a name, which is a number. A bound variable is the number of binders
    between it and its own, so two terms are "the same" exactly when they are equal. *)

From Coq Require Import Arith List BinNums.
Import ListNotations.

Definition name := nat.

(** ** Pairs and data (sections 2.1 and 2.2) *)

Definition triangle (n : nat) := n * (n + 1) / 2.
Definition pair_code (a b : nat) := triangle (a + b) + b + 1.

(** [first] and [second] invert [pair_code], as Pairs.v shows. Both are 0 at 0. *)
Definition diagonal (n : nat) := (Nat.sqrt (8 * (n - 1) + 1) - 1) / 2.
Definition second (n : nat) := n - 1 - triangle (diagonal n).
Definition first (n : nat) := diagonal n - second n.

(** [arities] has the number of fields of each constructor. A constructor is its position. *)
Record datatype := { type_name : name; arities : list nat }.

(** The spec's [z]. *)
Definition skipped (T : datatype) := match arities T with 0 :: _ => 1 | _ => 0 end.
Definition tagged (T : datatype) := 2 <=? length (arities T) - skipped T.

Definition items {A} (numeral : nat -> A) (T : datatype) (c : nat) (fields : list A) :=
  let given := if tagged T then numeral (c - skipped T) :: fields else fields in
  given ++ repeat (numeral 0) (2 - length given).

Fixpoint nest {A} (pair : A -> A -> A) (none : A) (items : list A) :=
  match items with
  | [] => none
  | [last] => last
  | item :: rest => pair item (nest pair none rest)
  end.

Definition make {A} (numeral : nat -> A) pair (T : datatype) (c : nat) (fields : list A) :=
  if c <? skipped T then numeral 0 else nest pair (numeral 0) (items numeral T c fields).

Definition field {A} (first second : A -> A) (T : datatype) (c k : nat) (code : A) :=
  let before := if tagged T then 1 else 0 in
  let rest := Nat.iter (before + k) second code in
  if before + k =? Nat.max 2 (before + nth c (arities T) 0) - 1 then rest else first rest.

Definition tag (T : datatype) (code : nat) :=
  let last := length (arities T) - 1 in
  if code <=? 0 then 0 else if tagged T then Nat.min (first code + skipped T) last else last.

(** The operations that are defined wherever their operands are. *)
Inductive primitive :=
| Add | Sub | Mul | Div | Mod | Pow | Min | Max | Log2 | Pair | Fst | Snd
| Make (T : datatype) (c : nat) | Field (T : datatype) (c k : nat) | Tag (T : datatype).

(** On [nat], [-] stops at 0, [a / 0 = 0], [a mod 0 = a], [0 ^ 0 = 1] and [log2 0 = 0].
    The grammar gives each operation the right number of operands. *)
Definition primitive_value (p : primitive) (operands : list nat) : nat :=
  let a := hd 0 operands in
  let b := hd 0 (tl operands) in
  match p with
  | Add => a + b | Sub => a - b | Mul => a * b | Div => a / b | Mod => a mod b | Pow => a ^ b
  | Min => Nat.min a b | Max => Nat.max a b | Log2 => Nat.log2 a
  | Pair => pair_code a b | Fst => first a | Snd => second a
  | Make T c => make (fun n => n) pair_code T c operands
  | Field T c k => field first second T c k a
  | Tag T => tag T a
  end.

(** ** Programs and the machine (section 1) *)

Inductive relation := AtMost | Above | AtLeast | Below | Equal | Unequal.
Inductive operator := Primitive (p : primitive) | Compare (r : relation).

Definition related (r : relation) (a b : nat) : bool :=
  match r with
  | AtMost => a <=? b | Above => b <? a | AtLeast => b <=? a | Below => a <? b
  | Equal => a =? b | Unequal => negb (a =? b)
  end.

Definition operator_value (o : operator) (operands : list nat) : nat :=
  match o with
  | Primitive p => primitive_value p operands
  | Compare r => if related r (hd 0 operands) (hd 0 (tl operands)) then 1 else 0
  end.

Inductive program :=
| Free (x : name)
| Local (k : nat)
| Numeral (n : nat)
| Lam (body : program)
| Fix (body : program)
| Apply (t u : program)
| Succ (t : program)
| Pred (t : program)
| Ifz (t u s : program)
| Operate (o : operator) (operands : list program).

Fixpoint size (t : program) : nat :=
  2 + match t with
      | Free _ | Local _ | Numeral _ => 0
      | Lam t | Fix t | Succ t | Pred t => size t
      | Apply t u => size t + size u
      | Ifz t u s => size t + size u + size s
      | Operate _ operands => list_sum (map size operands)
      end.

(** An environment lists the values of the bound variables, the innermost first. *)
Inductive value :=
| Number (n : nat)
| Function (body : program) (env : list value)
| Recursive (body : program) (env : list value).

Inductive closure := Value (v : value) | Code (t : program) (env : list value).

(** The closure of [t] in [env]. Seeing that it is a value takes no step. *)
Definition enclose (t : program) (env : list value) : closure :=
  match t with
  | Numeral n => Value (Number n)
  | Lam body => Value (Function body env)
  | Fix body => Value (Recursive body env)
  | _ => Code t env
  end.

Inductive frame :=
| Arg (c : closure)
| Fun (v : value)
| Increment
| Decrement
| Fork (u s : program) (env : list value)
| Operands (o : operator) (done : list nat) (waiting : list program) (env : list value).

Definition configuration := (closure * list frame)%type.

Definition next_operand o done waiting env (stack : list frame) : configuration :=
  match waiting with
  | [] => (Value (Number (operator_value o done)), stack)
  | t :: rest => (enclose t env, Operands o done rest env :: stack)
  end.

(** The next configuration, with 1 for a substitution step and 0 for any other. *)
Definition step (now : configuration) : option (configuration * nat) :=
  match now with
  | (Code (Local k) env, stack) => option_map (fun v => (Value v, stack, 0)) (nth_error env k)
  | (Code (Apply t u) env, stack) => Some (enclose t env, Arg (enclose u env) :: stack, 0)
  | (Code (Succ t) env, stack) => Some (enclose t env, Increment :: stack, 0)
  | (Code (Pred t) env, stack) => Some (enclose t env, Decrement :: stack, 0)
  | (Code (Ifz t u s) env, stack) => Some (enclose t env, Fork u s env :: stack, 0)
  | (Code (Operate o operands) env, stack) => Some (next_operand o [] operands env stack, 0)
  | (Value v, Arg c :: stack) => Some (c, Fun v :: stack, 0)
  | (Value v, Fun (Function t env) :: stack) => Some (enclose t (v :: env), stack, 1)
  | (Value v, Fun (Recursive t env) :: stack) =>
      Some (enclose t (Recursive t env :: env), Arg (Value v) :: stack, 1)
  | (Value (Number n), Fork u s env :: stack) =>
      Some (enclose (if n =? 0 then u else s) env, stack, 0)
  | (Value (Number n), Increment :: stack) => Some (Value (Number (n + 1)), stack, 0)
  | (Value (Number n), Decrement :: stack) => Some (Value (Number (n - 1)), stack, 0)
  | (Value (Number n), Operands o done waiting env :: stack) =>
      Some (next_operand o (done ++ [n]) waiting env stack, 0)
  | _ => None
  end.

(** [halts start steps weight v]: the machine halts at [v] after [steps] steps, of which [weight]
    are substitution steps. *)
Inductive halts : configuration -> nat -> nat -> value -> Prop :=
| halts_now v : halts (Value v, []) 0 0 v
| halts_later now next w steps weight v :
    step now = Some (next, w) -> halts next steps weight v -> halts now (S steps) (w + weight) v.

Definition yields (start : configuration) (weight : nat) (v : value) :=
  exists steps, halts start steps weight v.

(** ** Indices (section 2) *)

Definition symbol := positive.
Inductive head := Prim (p : primitive) | Call (f : symbol).

Inductive index :=
| Var (x : name)
| Bound (k : nat)
| Num (n : nat)
| App (h : head) (operands : list index)
| If (i j yes no : index)
| Sum (count body : index)                 (* binds a variable in [body] *)
| Forest (start trees children : index).   (* binds a variable in [children] *)

Definition valuation := name -> nat.

Definition update (rho : valuation) (x : name) (n : nat) : valuation :=
  fun y => if y =? x then n else rho y.

Fixpoint assign (xs : list name) (ns : list nat) : valuation :=
  match xs, ns with
  | x :: xs, n :: ns => update (assign xs ns) x n
  | _, _ => fun _ => 0
  end.

(** [f 0 + ... + f (n - 1)] *)
Fixpoint total (f : nat -> nat) (n : nat) : nat :=
  match n with 0 => 0 | S n => total f n + f n end.

Definition sums (term : nat -> nat -> Prop) (count result : nat) :=
  exists f, (forall a, a < count -> term a (f a)) /\ result = total f count.

(** [forest children start trees nodes] is the loop of section 2. *)
Inductive forest (children : nat -> nat -> Prop) : nat -> nat -> nat -> Prop :=
| forest_empty start : forest children start 0 0
| forest_node start trees k nodes :
    children start k -> forest children (S start) (trees + k) nodes ->
    forest children start (S trees) (S nodes).

(** What the symbols mean: which calls have which values. *)
Definition interpretation := symbol -> list nat -> nat -> Prop.

Definition head_value (F : interpretation) (h : head) (operands : list nat) (v : nat) :=
  match h with Prim p => v = primitive_value p operands | Call f => F f operands v end.

(** [denotes F rho bound i v]: [i] has the value [v], if its free variables have the values [rho]
    and its bound ones the values [bound]. An undefined index has no value. *)
Fixpoint denotes (F : interpretation) (rho : valuation) (bound : list nat) (i : index) (v : nat) :=
  match i with
  | Var x => v = rho x
  | Bound k => nth_error bound k = Some v
  | Num n => v = n
  | App h operands =>
      exists vs, Forall2 (fun has v => has v : Prop) (map (denotes F rho bound) operands) vs /\
                 head_value F h vs v
  | If i j yes no =>
      exists m n, denotes F rho bound i m /\ denotes F rho bound j n /\
                  if m <=? n then denotes F rho bound yes v else denotes F rho bound no v
  | Sum count body =>
      exists n, denotes F rho bound count n /\ sums (fun a => denotes F rho (a :: bound) body) n v
  | Forest start trees children =>
      exists m n, denotes F rho bound start m /\ denotes F rho bound trees n /\
                  forest (fun a => denotes F rho (a :: bound) children) m n v
  end.

(** The parameters and the body of each symbol. All that follows is relative to them. *)
Class equations := equation : symbol -> option (list name * index).

(** ** Types and facts (section 3) *)

Inductive type :=
| Nat (low high : index)
| Modal (count : index) (domain codomain : type).   (* binds a variable in the two types *)

Inductive fact := Le (i j : index) | Eq (i j : index) | Subtype (s t : type).

(** A lemma, an assumption or a proposition. *)
Record claim := {
  claim_name : positive;
  variables : list name;
  hypotheses : list fact;
  conclusions : list fact }.

Record theorem := {
  theorem_name : name;
  inputs : list name;
  requires : list fact;
  assumes : list claim;
  subject : program;
  subject_type : type;
  cost : index;
  returns : option (index * index);        (* [L] and [U], if it is first-order *)
  ensures : option (name * list fact) }.   (* [r] and the conditions on it *)

Definition unfolds {E : equations} (F : interpretation) : interpretation := fun f arguments v =>
  exists parameters body, equation f = Some (parameters, body) /\
                          denotes F (assign parameters arguments) [] body v.

(** The least fixed point of the equations: what is common to all that are closed under them. *)
Definition calls {E : equations} : interpretation := fun f arguments v =>
  forall F : interpretation, (forall g ns n, unfolds F g ns n -> F g ns n) -> F f arguments v.

Notation means := (denotes calls).

Section Truth.
Context {E : equations}.

Inductive subtype (rho : valuation) : list nat -> type -> type -> Prop :=
| subtype_nat bound i j k h vi vj vk vh :
    means rho bound i vi -> means rho bound j vj -> means rho bound k vk -> means rho bound h vh ->
    vk <= vi -> vj <= vh ->
    subtype rho bound (Nat i j) (Nat k h)
| subtype_modal bound i s t j s' t' vi vj :
    means rho bound i vi -> means rho bound j vj -> vj <= vi ->
    (forall a, a < vj -> subtype rho (a :: bound) s' s) ->
    (forall a, a < vj -> subtype rho (a :: bound) t t') ->
    subtype rho bound (Modal i s t) (Modal j s' t').

Definition holds (rho : valuation) (f : fact) : Prop :=
  match f with
  | Le i j => exists m n, means rho [] i m /\ means rho [] j n /\ m <= n
  | Eq i j => exists n, means rho [] i n /\ means rho [] j n
  | Subtype s t => subtype rho [] s t
  end.

Definition true_claim (c : claim) :=
  forall rho, Forall (holds rho) (hypotheses c) -> Forall (holds rho) (conclusions c).

(** ** Values and their prices (section 5.1) *)

(** One use of the function [f], at the price [p]. *)
Definition serves (domain codomain : value -> nat -> Prop) (f : value) (p : nat) :=
  forall u q, domain u q ->
  exists c v r, yields (Value u, [Fun f]) c v /\ codomain v r /\ c + r <= p + q.

Fixpoint has_type (rho : valuation) (bound : list nat) (t : type) (v : value) (p : nat) : Prop :=
  match t with
  | Nat low high =>
      exists l h n, means rho bound low l /\ means rho bound high h /\ v = Number n /\ l <= n <= h
  | Modal count s t =>
      exists n price, means rho bound count n /\ total price n <= p /\
        forall a, a < n ->
        serves (has_type rho (a :: bound) s) (has_type rho (a :: bound) t) v (price a)
  end.

(** ** Theorems (section 6) *)

(** The judgement is valid, and its type and weight are defined. *)
Definition valid_theorem (th : theorem) :=
  forall rho, Forall (holds rho) (requires th) ->
  exists w c v r,
    means rho [] (cost th) w /\ subtype rho [] (subject_type th) (subject_type th) /\
    yields (enclose (subject th) [], []) c v /\ has_type rho [] (subject_type th) v r /\
    c + r <= w.

(** The machine, about to run [t n1 ... nk]. *)
Definition call_with (t : program) (arguments : list nat) : configuration :=
  (enclose (fold_left Apply (map Numeral arguments) t) [], []).

Definition promise (th : theorem) (low high : index) :=
  forall rho, Forall (holds rho) (requires th) ->
  exists l h w steps weight result,
    means rho [] low l /\ means rho [] high h /\ means rho [] (cost th) w /\
    halts (call_with (subject th) (map rho (inputs th))) steps weight (Number result) /\
    l <= result <= h /\
    weight <= w /\
    steps <= (size (subject th) + 4 * length (inputs th)) * (w + 1) /\
    forall r conditions, ensures th = Some (r, conditions) ->
                         Forall (holds (update rho r result)) conditions.

Definition true_theorem (th : theorem) :=
  Forall true_claim (assumes th) ->
  valid_theorem th /\ forall low high, returns th = Some (low, high) -> promise th low high.

End Truth.
