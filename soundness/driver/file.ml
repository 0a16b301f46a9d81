(* The records of a file (spec, section 7.2), handed to the proved checker, and acceptance (7.5). *)

open Forms
module C = Checker
module G = Grammar

type accepted = {
  hash : string;
  grammar : G.t;
  records : C.record list;
  theorems : (C.theorem * Statements.signature) list;
  propositions : (C.claim * C.claim list) list;
}

type reader = {
  g : G.t;
  statements : form list space;
  stated_propositions : form list space;
  scopes : (Z.t list * C.fact list) space;
  contexts : C.context space;
  lemmas : unit space;
  steps : unit space;
  theorem_tests : (C.theorem -> Statements.signature) space;
  proposition_tests : (C.claim * C.claim list -> unit) space;
}

let scope r = function L [] -> ([], []) | form -> find r.scopes (name form)

let entries r =
  List.map (function
    | L [ x; t ] -> (G.key r.g x, G.type_ r.g t)
    | form -> unexpected "(NAME type)" form)

let context r = function L forms -> entries r forms | form -> find r.contexts (name form)

let claim r title names given shown =
  add r.lemmas (name title) ();
  { C.claim_name = G.key r.g title; variables = List.map (G.variable r.g) names;
    hypotheses = List.map (G.fact r.g) given; conclusions = List.map (G.fact r.g) shown }

let define g equations =
  let announce = function
    | L [ f; L parameters; body ] ->
        add g.G.arities (G.index_name f) (List.length parameters);
        (G.key g f, List.map (G.variable g) parameters, body)
    | form -> unexpected "(NAME (NAME*) index)" form
  and read (f, parameters, body) =
    Hashtbl.add g.G.equations f (parameters, G.index g body);
    C.Define f
  in
  List.map read (List.map announce equations)

let ensures g = function
  | [] -> None
  | [ L [ A "ensures"; step; r; L (_ :: _ as facts); p; q ] ] ->
      G.since_2 g "ensures";
      Some (G.key g step, { C.outcome_name = G.variable g r; ensured = List.map (G.fact g) facts;
                            exact_defined = G.proof g p; exact_meets = G.proof g q })
  | forms -> unexpected "(ensures NAME NAME (fact+) proof proof)" (L forms)

(* What the checker must see of a record. Labels, scopes and contexts are expanded in place. *)
let record ({ g; _ } as r) = function
  | L [ A (("index" | "type" | "program") as sort); A label; form ] ->
      G.add_label g sort label form; []
  | L (A "data" :: (_ :: _ as types)) -> G.since_2 g "data"; Data.declare g.types types; []
  | L (A "define" :: (_ :: _ as equations)) -> define g equations
  | L [ A "assume"; title; L names; L given; L shown ] ->
      [ C.Assume (claim r title names given shown) ]
  | L [ A "lemma"; title; L names; L given; L shown; L measure; p ] ->
      let stated = Hashtbl.find_opt r.stated_propositions.entries (name title) in
      let c = claim r title names given shown in
      let expect forms = add r.proposition_tests (name title) (Statements.proposition g forms) in
      Option.iter expect stated;
      [ C.Prove (c, List.map (G.index g) measure, G.proof g p, Option.is_some stated) ]
  | L (A "scope" :: title :: outer :: L names :: facts) ->
      let variables, constraints = scope r outer in
      Meter.spend (List.length variables + List.length constraints);
      add r.scopes (name title)
        (variables @ List.map (G.variable g) names, constraints @ List.map (G.fact g) facts);
      []
  | L (A "context" :: title :: forms) -> add r.contexts (name title) (entries r forms); []
  | L [ A "step"; title; L [ s; gamma; w; t; ty ]; rule ] ->
      add r.steps (name title) ();
      let names, constraints = scope r s and rule, premises = G.rule g rule in
      let judgement =
        { C.names; constraints; bindings = context r gamma; weight = G.index g w;
          term = G.program g t; result = G.type_ g ty }
      in
      [ C.Step (G.key g title, judgement, rule, List.map (G.key g) premises) ]
  | L (A "theorem" :: title :: step :: p :: more) ->
      add r.theorem_tests (name title) (Statements.statement g (find r.statements (name title)));
      [ C.Conclude (G.key g title, G.key g step, G.proof g p, ensures g more) ]
  | form -> unexpected "a record" form

let place (line, form) =
  match form with
  | L (A kind :: (A title | L (A title :: _)) :: _) ->
      Printf.sprintf "line %d, %s %s" line kind title
  | _ -> Printf.sprintf "line %d" line

let inside where action = try action () with Bad message -> bad "%s: %s" (where ()) message

let rec leading head space = function
  | ((_, L (A found :: title :: clauses)) as first) :: rest when found = head ->
      inside (fun () -> place first) (fun () -> add space (name title) clauses);
      leading head space rest
  | rest -> rest

let all_proved stated proved =
  stated.entries |> Hashtbl.iter (fun title _ ->
      if not (Hashtbl.mem proved.entries title) then
        bad "nothing proves the %s `%s`" stated.kind title)

let limits = { C.max_depth = Z.of_int Meter.max_depth; max_nodes = Z.of_int max_int }

let check ~unsealed ~allow_assumptions data =
  let forms, digest =
    match List.rev (Forms.read data) with
    | (_, L [ A "digest"; A digest ]) :: earlier -> (List.rev earlier, digest)
    | all -> require unsealed "the file must end with its digest"; (List.rev all, "")
  in
  let g, rest =
    match forms with
    | (_, L [ A "dlpcf"; A (("1" | "2") as version) ]) :: rest ->
        (G.create (int_of_string version), rest)
    | _ -> bad "this is not a certificate that starts with `(dlpcf 1)` or `(dlpcf 2)`"
  in
  let r =
    { g; statements = space "statement"; stated_propositions = space "proposition";
      scopes = space "scope"; contexts = space "context"; lemmas = space "lemma";
      steps = space "step"; theorem_tests = space "theorem";
      proposition_tests = space "proposition" }
  in
  let rest = leading "statement" r.statements rest in
  require (Hashtbl.length r.statements.entries > 0) "a statement must follow the version";
  let rest = if g.version < 2 then rest else leading "proposition" r.stated_propositions rest in
  let read source =
    inside (fun () -> place source)
      (fun () -> List.map (fun it -> (source, it)) (record r (snd source)))
  in
  let records = Array.of_list (List.concat_map read rest) in
  all_proved r.statements r.theorem_tests;
  all_proved r.stated_propositions r.proposition_tests;
  let place_of position = place (fst records.(Z.to_int position)) in
  let records = Array.to_list (Array.map snd records) in
  match C.check_certificate (Hashtbl.find_opt g.equations) limits records with
  | C.Rejected (position, why) -> bad "%s: %s" (place_of position) (String.of_seq (List.to_seq why))
  | C.Undecided position -> raise (Meter.Limit ("evaluation, at " ^ place_of position))
  | C.Accepted (theorems, propositions) ->
      let compare tests key rests proved =
        let title = G.spelling g key in
        inside (fun () -> tests.kind ^ " " ^ title) (fun () ->
            require (allow_assumptions || rests == [])
              "it rests on an assumption; --allow-assumptions accepts that";
            find tests title proved)
      in
      let theorems =
        List.map (fun th -> (th, compare r.theorem_tests th.C.theorem_name th.assumes th)) theorems
      in
      propositions |> List.iter (fun (c, rests) ->
          compare r.proposition_tests c.C.claim_name rests (c, rests));
      let hash = Blake3.hex (canonical (List.rev (List.rev_map snd forms))) in
      if not (unsealed || digest = "blake3:" ^ hash) then
        bad "the digest is wrong: the hash is %s" hash;
      { hash; grammar = g; records; theorems; propositions }
