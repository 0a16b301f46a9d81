(* The command line of dlpcf-verified. *)

open Report

let usage =
  "usage: dlpcf-verified [--json] [--unsealed] [--allow-assumptions] [--max-work N] CERT...\n\
   Checks certificates with the checker that is proved in Coq.\n\
   A CERT is a file, a folder of them, or - for the standard input.\n\
   Exits with 0 if all are accepted, 1 if any is rejected, else 2 on wrong usage or a\n\
   file that cannot be read, else 3: a limit was met.\n"

let fail message =
  prerr_endline ("error: " ^ message);
  exit 2

let contents path =
  let channel = if path = "-" then stdin else open_in_bin path and data = Buffer.create 4096 in
  Fun.protect ~finally:(fun () -> close_in_noerr channel) @@ fun () ->
  try
    while Buffer.length data <= Meter.max_bytes do Buffer.add_channel data channel 4096 done;
    raise (Meter.Limit "bytes")
  with End_of_file -> Buffer.contents data

let is_folder path = Sys.file_exists path && Sys.is_directory path

let rec certificates folder =
  Sys.readdir folder |> Array.to_list |> List.sort compare
  |> List.concat_map (fun entry ->
         let path = Filename.concat folder entry in
         if is_folder path then certificates path
         else if Filename.check_suffix path ".cert" then [ path ]
         else [])

let files path =
  if not (is_folder path) then [ path ]
  else match certificates path with [] -> fail (path ^ " holds no certificate") | found -> found

(* Prints the report of one file, and gives its exit code. *)
let check flag path =
  let error message = [ ("error", Fields [ ("message", Text message) ]) ] in
  Shared.restart ();
  Meter.restart ();
  let code, verdict, fields =
    try
      let unsealed = flag "--unsealed" and allow_assumptions = flag "--allow-assumptions" in
      (0, "accepted", accepted (File.check ~unsealed ~allow_assumptions (contents path)))
    with
    | Forms.Bad message -> (1, "rejected", error message)
    | Sys_error message -> (2, "error", error message)
    | Meter.Limit what -> (3, "undecided", error ("met the limit on " ^ what))
    | Stack_overflow -> (3, "undecided", error "met the limit on depth")
    | Out_of_memory -> (3, "undecided", error "met the limit on memory")
  in
  (match fields with
  | _ when flag "--json" ->
      print_endline (json (Fields (("file", Text path) :: ("verdict", Text verdict) :: fields)))
  | [ ("error", Fields [ (_, Text message) ]) ] ->
      Printf.eprintf "%s: %s: %s\n%!" verdict path message
  | _ ->
      Printf.printf "%s: %s\n" path verdict;
      List.iter print_field fields;
      print_newline ());
  code

let () =
  Gc.set { (Gc.get ()) with space_overhead = 200 };
  let rec parse flags paths = function
    | [] -> (flags, List.rev paths)
    | ("--help" | "-h") :: _ -> print_string usage; exit 0
    | (("--json" | "--unsealed" | "--allow-assumptions") as flag) :: rest ->
        parse (flag :: flags) paths rest
    | "--max-work" :: rest -> (
        match Option.bind (List.nth_opt rest 0) int_of_string_opt with
        | Some units -> Meter.max_work := units; parse flags paths (List.tl rest)
        | None -> fail "--max-work needs a number")
    | word :: _ when word <> "-" && String.starts_with ~prefix:"-" word ->
        fail ("there is no flag " ^ word ^ "\n" ^ usage)
    | path :: rest -> parse flags (path :: paths) rest
  in
  let flags, paths = parse [] [] (List.tl (Array.to_list Sys.argv)) in
  let flag word = List.mem word flags in
  if paths = [] then fail ("no certificate is given\n" ^ usage);
  match List.rev_map (check flag) (List.concat_map files paths) with
  | codes ->
      exit (Option.value ~default:0 (List.find_opt (fun code -> List.mem code codes) [ 1; 2; 3 ]))
  | exception Sys_error message -> fail message
