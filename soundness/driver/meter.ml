(* Limits (spec, section 9). Past one there is no verdict, so they cannot make a theorem false. *)

exception Limit of string

let max_bytes = 1 lsl 28
let max_nesting = 2_000
let max_depth = 10_000
let max_bits = 1 lsl 20
let max_work = ref 1_000_000_000
let max_heap_words = 1 lsl 27

(* Half of the usual 8 MiB. An overflow inside C code could not be caught. *)
let max_stack_words = 1 lsl 19
let between_checks = 4096
let spent = ref 0
let next_check = ref 0

let check () =
  next_check := !spent + between_checks;
  let gc = Gc.quick_stat () in
  if !spent > !max_work then raise (Limit "work");
  if gc.heap_words > max_heap_words then raise (Limit "memory");
  if gc.stack_size > max_stack_words then raise (Limit "depth")

let[@inline] spend units =
  spent := !spent + units;
  if !spent > !next_check then check ()

let restart () =
  spent := 0;
  next_check := 0;
  if (Gc.quick_stat ()).heap_words > max_heap_words / 2 then Gc.compact ()
