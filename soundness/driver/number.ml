(* Coq's nat, positive and Z, on Zarith and under the meter. *)

type t = Z.t

let zero = Z.zero
let one = Z.one

(* Zarith keeps a number that fits in an int as that int. *)
let[@inline] small (n : t) = Obj.is_int (Obj.repr n)
let too_large () = raise (Meter.Limit "bits")

let[@inline] metered n =
  if small n then Meter.spend 1
  else if Z.numbits n > Meter.max_bits then too_large ()
  else Meter.spend (8 * Z.size n);
  n

let[@inline] is_zero n = n == zero
let[@inline] equal a b = metered a == b || ((not (small a)) && Z.equal a b)
let leq a b = Z.leq (metered a) b
let lt a b = Z.lt (metered a) b
let min a b = if leq a b then a else b
let max a b = if leq a b then b else a
let succ n = metered (Z.succ n)
let pred n = metered (Z.pred n)
let neg n = metered (Z.neg n)
let add a b = metered (Z.add a b)
let sub a b = metered (Z.sub a b)
let monus a b = if leq a b then zero else Z.sub a b
let mul a b = metered (Z.mul a b)
let div a b = if is_zero b then zero else Z.div (metered a) b
let rem a b = if is_zero b then a else Z.rem (metered a) b
let sqrt n = Z.sqrt (metered n)
let log2 n = if is_zero n then zero else Z.of_int (Z.log2 n)
let is_odd = Z.is_odd
let half n = Z.shift_right n 1
let double n = add n n
let double_succ n = succ (double n)

let pow a b =
  if is_zero b then one
  else if Z.leq a one then a
  else if Z.gt (Z.mul (log2 a) b) (Z.of_int Meter.max_bits) then too_large ()
  else metered (Z.pow a (Z.to_int b))
