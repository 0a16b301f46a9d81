(* What is printed of the theorems and propositions that the checker returns. *)

open Forms
module C = Checker
module N = Notation

type json = Text of string | Items of json list | Fields of (string * json) list

let rec json = function
  | Text s ->
      let escape = function
        | ('"' | '\\') as c -> Printf.sprintf "\\%c" c
        | c when c < ' ' -> Printf.sprintf "\\u%04x" (Char.code c)
        | c -> String.make 1 c
      in
      let out = Buffer.create (String.length s) in
      String.iter (fun c -> Buffer.add_string out (escape c)) s;
      "\"" ^ Buffer.contents out ^ "\""
  | Items items -> "[" ^ String.concat "," (List.map json items) ^ "]"
  | Fields fields ->
      let field (key, value) = json (Text key) ^ ":" ^ json value in
      "{" ^ String.concat "," (List.map field fields) ^ "}"

let form f = Text (to_string f)
let forms show items = Items (List.map (fun item -> form (show item)) items)

let rec type_indices = function
  | C.Nat (i, j) -> [ i; j ]
  | C.Modal (i, s, t) -> (i :: type_indices s) @ type_indices t

let sides = function
  | C.Le (i, j) | C.Eq0 (i, j) -> [ i; j ]
  | C.Subtype (s, t) -> type_indices s @ type_indices t

(* [own] are the fields that depend on the kind of entry, and [indices] those that they show. *)
let entry g title variables requires (rests : C.claim list) own indices statement =
  let assumed = List.concat_map (fun (c : C.claim) -> c.hypotheses @ c.conclusions) rests in
  let symbols = N.reached g (indices @ List.concat_map sides (requires @ assumed)) in
  Fields
    ([ ("name", form (N.variable g title)); ("params", forms (N.variable g) variables);
       ("requires", forms (N.fact g) requires); ("assumptions", forms (N.claim g) rests) ]
    @ own
    @ [ ("equations", forms (N.equation g) symbols); ("statement", Text statement) ])

let theorem g hashes (((th : C.theorem), signature) as proved) =
  let index i = form (N.index g 0 i) in
  let optional show = function Some x -> show x | None -> [] in
  let sorts (arguments, result) =
    [ ("signature", form (L [ L (List.map N.sort arguments); N.sort result ])) ]
  and ensures (r, facts) =
    [ ("result", form (N.variable g r)); ("ensures", forms (N.fact g) facts) ]
  and promise =
    match th.returns with
    | Some (low, high) ->
        let size = Z.add (C.size th.subject) (Z.of_int (4 * List.length th.inputs)) in
        let steps = Printf.sprintf "at most %s * (weight + 1)" (Z.to_string size) in
        [ ("low", index low); ("high", index high); ("steps", Text steps) ]
    | None -> [ ("type", form (N.type_ g 0 th.subject_type)) ]
  in
  let own =
    (("program", form (N.program g 0 th.subject)) :: optional sorts signature)
    @ (("weight", index th.cost) :: promise) @ optional ensures th.ensures
  in
  let indices =
    (th.cost :: type_indices th.subject_type) @ List.concat_map sides (optional snd th.ensures) in
  entry g th.theorem_name th.inputs th.requires th.assumes own indices
    (Hashes.theorem hashes proved)

let proposition g hashes (((c : C.claim), rests) as proved) =
  entry g c.claim_name c.variables c.hypotheses rests
    [ ("shows", forms (N.fact g) c.conclusions) ]
    (List.concat_map sides c.conclusions) (Hashes.proposition hashes proved)

let accepted (file : File.accepted) =
  let g = file.grammar and hashes = Hashes.create file.grammar in
  [ ("hash", Text file.hash);
    ("theorems", Items (List.map (theorem g hashes) file.theorems));
    ("propositions", Items (List.map (proposition g hashes) file.propositions)) ]

(* The same fields as text, with a line for each item. *)
let rec print_field (key, value) =
  let label = match key with "requires" -> "ONLY IF" | "assumptions" -> "ASSUMING" | _ -> key in
  match value with
  | Text s -> Printf.printf "  %-10s %s\n" label s
  | Items items -> List.iter (fun item -> print_field (key, item)) items
  | Fields fields -> print_char '\n'; List.iter print_field fields
