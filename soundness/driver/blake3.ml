(* BLAKE3 with no key and 256 bits of output, in hexadecimal. Words are the low 32 bits of ints. *)

let iv =
  [| 0x6A09E667; 0xBB67AE85; 0x3C6EF372; 0xA54FF53A;
     0x510E527F; 0x9B05688C; 0x1F83D9AB; 0x5BE0CD19 |]

let chunk_start, chunk_end, parent, root = (1, 2, 4, 8)

(* The order in which each of the seven rounds reads the block. *)
let schedule =
  let permutation = [| 2; 6; 3; 10; 7; 0; 4; 13; 1; 11; 12; 5; 9; 14; 15; 8 |] in
  let rec after rounds i = if rounds = 0 then i else after (rounds - 1) permutation.(i) in
  Array.init 7 (fun round -> Array.init 16 (after round))

let[@inline] rotate word n = ((word lsr n) lor (word lsl (32 - n))) land 0xFFFFFFFF

let[@inline] mix (v : int array) a b c d x y =
  let va = (v.(a) + v.(b) + x) land 0xFFFFFFFF in
  let vd = rotate (v.(d) lxor va) 16 in
  let vc = (v.(c) + vd) land 0xFFFFFFFF in
  let vb = rotate (v.(b) lxor vc) 12 in
  let va = (va + vb + y) land 0xFFFFFFFF in
  let vd = rotate (vd lxor va) 8 in
  let vc = (vc + vd) land 0xFFFFFFFF in
  v.(a) <- va;
  v.(b) <- rotate (vb lxor vc) 7;
  v.(c) <- vc;
  v.(d) <- vd

(* A file has fewer than 2^32 chunks, so the high word of the counter is 0. *)
let compress chain (m : int array) counter length flags =
  let v = Array.append chain [| iv.(0); iv.(1); iv.(2); iv.(3); counter; 0; length; flags |] in
  for round = 0 to 6 do
    let s = schedule.(round) in
    mix v 0 4 8 12 m.(s.(0)) m.(s.(1));
    mix v 1 5 9 13 m.(s.(2)) m.(s.(3));
    mix v 2 6 10 14 m.(s.(4)) m.(s.(5));
    mix v 3 7 11 15 m.(s.(6)) m.(s.(7));
    mix v 0 5 10 15 m.(s.(8)) m.(s.(9));
    mix v 1 6 11 12 m.(s.(10)) m.(s.(11));
    mix v 2 7 8 13 m.(s.(12)) m.(s.(13));
    mix v 3 4 9 14 m.(s.(14)) m.(s.(15))
  done;
  Array.init 8 (fun i -> v.(i) lxor v.(i + 8))

let block text start length =
  let bytes = Bytes.make 64 '\000' in
  Bytes.blit_string text start bytes 0 length;
  Array.init 16 (fun i -> Int32.to_int (Bytes.get_int32_le bytes (4 * i)) land 0xFFFFFFFF)

let rec chunk text chain start stop flags last_flags =
  let length = Int.min 64 (stop - start) in
  let next flags = compress chain (block text start length) (start / 1024) length flags in
  if start + length = stop then next (flags lor chunk_end lor last_flags)
  else chunk text (next flags) (start + 64) stop 0 last_flags

let rec tree text start stop flags =
  if stop - start <= 1024 then chunk text iv start stop chunk_start flags
  else
    let rec left size = if 2 * size < stop - start then left (2 * size) else size in
    let middle = start + left 1024 in
    let halves = Array.append (tree text start middle 0) (tree text middle stop 0) in
    compress iv halves 0 64 (parent lor flags)

let hex text =
  let words = tree text 0 (String.length text) root in
  String.init 64 (fun i ->
      let byte = words.(i / 8) lsr (8 * (i / 2 mod 4)) in
      "0123456789abcdef".[(if i mod 2 = 0 then byte lsr 4 else byte) land 15])
