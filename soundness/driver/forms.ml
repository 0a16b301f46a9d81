(* From bytes to forms (spec, section 7.1), and their canonical text (section 8). *)

type form = A of string | L of form list

exception Bad of string

let bad format = Printf.ksprintf (fun message -> raise (Bad message)) format
let require condition message = if not condition then raise (Bad message)

let rec write out = function
  | A atom -> Buffer.add_string out atom
  | L items ->
      Buffer.add_char out '(';
      List.iteri (fun i item -> if i > 0 then Buffer.add_char out ' '; write out item) items;
      Buffer.add_char out ')'

let to_string form =
  let out = Buffer.create 64 in
  write out form;
  Buffer.contents out

let unexpected what form =
  let text = to_string form in
  bad "expected %s, found %s" what
    (if String.length text > 60 then String.sub text 0 60 ^ "..." else text)

let canonical forms =
  let out = Buffer.create 4096 in
  List.iter (fun form -> write out form; Buffer.add_char out '\n') forms;
  Buffer.contents out

(* Only a comment may hold a surrogate, so it does no harm to read each as U+FFFD. *)
let to_utf_8 data =
  if not (String.contains data '\000') then data
  else begin
    require (String.length data mod 2 = 0) "the file stops in the middle of a character";
    let first = [ 0xFEFF; 0x28; 0x3B; 0x20; 0x09; 0x0A; 0x0D; 0xA0; 0x2007; 0x202F ] in
    let starts get = List.mem (get data 0) first in
    let get = if starts String.get_uint16_le then String.get_uint16_le else String.get_uint16_be in
    require (starts get) "the file is not text";
    let out = Buffer.create (String.length data) in
    for i = 0 to (String.length data / 2) - 1 do
      let code = get data (2 * i) in
      Buffer.add_utf_8_uchar out (if Uchar.is_valid code then Uchar.of_int code else Uchar.rep)
    done;
    Buffer.contents out
  end

let in_atom = function '(' | ')' | ';' | '"' | '\\' -> false | c -> '!' <= c && c <= '~'

(* The forms at the top of the file, each with the line on which it starts. *)
let read data : (int * form) list =
  let text = to_utf_8 data in
  let length = String.length text in
  let at i = if i < length then text.[i] else '\000' in
  let position = ref (if String.starts_with ~prefix:"\xEF\xBB\xBF" text then 3 else 0) in
  let line = ref 1 in
  let rec comment i =
    match (at i, at (i + 1), at (i + 2)) with
    | c, _, _ when i = length || c = '\n' || c = '\r' -> i
    | ('\000' .. '\008' | '\011' .. '\031' | '\127'), _, _
    | '\xC2', '\x80' .. '\x9F', _
    | '\xE2', '\x80', '\xA8' .. '\xAE'
    | '\xE2', '\x81', '\xA6' .. '\xA9' ->
        bad "line %d: a comment must not hold this character" !line
    | _ -> comment (i + 1)
  in
  let rec gap i =
    match at i with
    | '\n' -> incr line; gap (i + 1)
    | ' ' | '\t' | '\r' -> gap (i + 1)
    | '\xC2' when at (i + 1) = '\xA0' -> gap (i + 2)
    | '\xE2' when at (i + 1) = '\x80' && (at (i + 2) = '\x87' || at (i + 2) = '\xAF') -> gap (i + 3)
    | ';' -> gap (comment i)
    | _ -> i
  in
  let rec items depth found =
    Meter.spend 1;
    let start = gap !position in
    position := start + 1;
    match at start with
    | ')' -> L (List.rev found)
    | '(' when depth = Meter.max_nesting -> raise (Meter.Limit "nesting")
    | '(' -> items depth (items (depth + 1) [] :: found)
    | c when in_atom c ->
        while in_atom (at !position) do incr position done;
        items depth (A (String.sub text start (!position - start)) :: found)
    | _ when start = length -> bad "the file ends inside a record"
    | _ -> bad "line %d: only a comment may hold this character" !line
  in
  let rec records found =
    let start = gap !position in
    if start = length then List.rev found
    else if at start <> '(' then bad "line %d: expected a record" !line
    else
      let first_line = !line in
      position := start + 1;
      records ((first_line, items 1 []) :: found)
  in
  records []

let is_digit c = '0' <= c && c <= '9'
let in_name = function 'A' .. 'Z' | 'a' .. 'z' | '0' .. '9' | '_' | '\'' | '.' -> true | _ -> false
let is_name s = String.for_all in_name s && not (is_digit s.[0] || s.[0] = '\'' || s.[0] = '.')
let name = function A s when is_name s -> s | form -> unexpected "a name" form
let rest s = String.sub s 1 (String.length s - 1)

let numeral = function
  | A s when s <> "" && String.for_all is_digit s && (s.[0] <> '0' || s = "0") ->
      if String.length s > Meter.max_bits / 3 then raise (Meter.Limit "bits");
      Z.of_string s
  | form -> unexpected "a numeral" form

let integer = function
  | A s when s.[0] = '-' && s <> "-0" -> Z.neg (numeral (A (rest s)))
  | form -> numeral form

(* A name space, in which no name is given twice. *)
type 'a space = { kind : string; entries : (string, 'a) Hashtbl.t }

let space kind = { kind; entries = Hashtbl.create 16 }

let add space key value =
  if Hashtbl.mem space.entries key then bad "there is a %s `%s` already" space.kind key;
  Hashtbl.add space.entries key value

let find space key =
  match Hashtbl.find_opt space.entries key with
  | Some value -> value
  | None -> bad "there is no %s `%s`" space.kind key
