(* The statements and propositions at the head of a file (spec, section 7.2). Nothing is printed
   from them but a signature: they are only compared with what the checker returns. *)

open Forms
module C = Checker
module G = Grammar

type signature = (Data.sort list * Data.sort) option

(* Takes the first clause, if it has this head and any item. *)
let optional head = function
  | L (A found :: (_ :: _ as items)) :: rest when found = head -> (items, rest)
  | clauses -> ([], clauses)

(* Reads `requires` and `assumes`. Gives a test of the three clauses, and the clauses left. *)
let heading g names clauses =
  let requires, clauses = optional "requires" clauses in
  let assumes, clauses = optional "assumes" clauses in
  let names = List.map (G.variable g) names and requires = List.map (G.fact g) requires in
  let assumes = List.map (G.key g) assumes in
  let compare variables facts rests =
    require (names = variables) "`for` must list the variables of what is proved";
    require (C.list_eqb C.fact_eqb requires facts) "`requires` must list its conditions";
    require (assumes = List.map (fun a -> a.C.claim_name) rests)
      "`assumes` must list its assumptions"
  in
  (compare, clauses)

let signature g = function
  | [] -> None
  | [ L arguments; result ] ->
      G.since_2 g "signature";
      let sort = Data.sort g.G.types [] in
      Some (List.map sort arguments, sort result)
  | items -> unexpected "(signature (sort*) sort)" (L items)

let result g names = function
  | L (A "returns" :: ends) ->
      let argument x rest =
        let x = Shared.var (G.variable g x) in
        C.Modal (Shared.num Z.one, C.Nat (x, x), rest)
      in
      List.fold_right argument names (G.type_ g (L (A "nat" :: ends)))
  | L [ A "type"; t ] -> G.type_ g t
  | form -> unexpected "`returns` or `type`" form

let ensures g = function
  | [] -> None
  | r :: facts -> Some (G.variable g r, List.map (G.fact g) facts)

(* Reads the terms now, and gives the comparison to make once the theorem is proved. *)
let statement g clauses : C.theorem -> signature =
  match clauses with
  | L (A "for" :: names) :: clauses -> (
      let sorts, clauses = optional "signature" clauses in
      let compare_heading, clauses = heading g names clauses in
      match (clauses, optional "ensures" (match clauses with [] -> [] | _ :: rest -> rest)) with
      | returns :: _, (conditions, [ L [ A "weight"; weight ]; L [ A "program"; program ] ]) ->
          let signature = signature g sorts and ty = result g names returns in
          let conditions = ensures g conditions in
          let weight = G.index g weight and program = G.program g program in
          let same_conditions (r, facts) (r', facts') =
            r = r' && C.list_eqb C.fact_eqb facts facts'
          in
          fun th ->
            compare_heading th.inputs th.requires th.assumes;
            require (C.type_eqb ty th.subject_type) "the type must be the theorem's";
            require (Option.equal same_conditions conditions th.ensures)
              "`ensures` must be the theorem's";
            require (weight == th.cost) "the weight must be the theorem's";
            require (C.program_eqb program th.subject) "the program must be the theorem's";
            (match (signature, th.returns) with
            | None, _ -> ()
            | Some _, None -> bad "a signature needs a first-order theorem"
            | Some (arguments, result), Some (low, high) ->
                require (List.compare_lengths arguments th.inputs = 0) "each variable needs a sort";
                require (result == Data.Natural || low == high)
                  "a result that is data must be exact");
            signature
      | _ -> bad "a statement must have its clauses in order")
  | _ -> bad "a statement must start with `for`"

let proposition g clauses : C.claim * C.claim list -> unit =
  match clauses with
  | L (A "for" :: names) :: clauses -> (
      match heading g names clauses with
      | compare_heading, [ L (A "shows" :: (_ :: _ as shows)) ] ->
          let shows = List.map (G.fact g) shows in
          fun (c, rests) ->
            compare_heading c.variables c.hypotheses rests;
            require (C.list_eqb C.fact_eqb shows c.conclusions) "`shows` must list the conclusions"
      | _ -> bad "a proposition must have its clauses in order")
  | _ -> bad "a proposition must start with `for`"
