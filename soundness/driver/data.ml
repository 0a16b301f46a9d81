(* Declared types and sorts (spec, sections 6.2 and 7.3). No rule reads a sort: the proved checker
   sees only the number of fields of each constructor. *)

open Forms

type sort = Natural | Parameter of int | Tuple of sort list | Applied of declared * sort list

and declared = {
  title : string;
  parameters : string list;
  mutable constructors : (string * sort list) list;
  mutable group : declared list;  (* The types of its record, or none if it is built in. *)
  mutable needs : [ `Unknown | `Under_way | `Parameters of int list ];
}

let built_in title parameters constructors =
  { title; parameters; constructors; group = []; needs = `Parameters [] }

let initial () =
  let types = space "data type" in
  let list = built_in "list" [ "a" ] [] in
  list.constructors <- [ ("nil", []); ("cons", [ Parameter 0; Applied (list, [ Parameter 0 ]) ]) ];
  add types "list" list;
  add types "bool" (built_in "bool" [] [ ("false", []); ("true", []) ]);
  types

let position x items =
  let rec from i = function
    | [] -> None
    | y :: rest -> Meter.spend 1; if x = y then Some i else from (i + 1) rest
  in
  from 0 items

let distinct items = List.compare_lengths (List.sort_uniq compare items) items = 0

let rec sort types parameters form =
  let applied title arguments =
    let declared = find types (name title) in
    require (List.compare_lengths arguments declared.parameters = 0) "each parameter needs a sort";
    Applied (declared, List.map (sort types parameters) arguments)
  in
  match form with
  | A "nat" -> Natural
  | A s -> ( match position s parameters with Some k -> Parameter k | None -> applied form [])
  | L (A "*" :: (_ :: _ :: _ as parts)) -> Tuple (List.map (sort types parameters) parts)
  | L (title :: (_ :: _ as arguments)) -> applied title arguments
  | _ -> unexpected "a sort" form

(* The parameters that decoding 0 needs. Each type that this asks about must be grounded. *)
let rec type_needs declared =
  match declared.needs with
  | `Parameters needs -> needs
  | `Under_way -> bad "`%s` is not grounded: its first constructor leads back to it" declared.title
  | `Unknown ->
      declared.needs <- `Under_way;
      let _, fields = List.hd declared.constructors in
      let needs = List.sort_uniq compare (sort_needs (Tuple fields)) in
      declared.needs <- `Parameters needs;
      needs

and sort_needs sort =
  Meter.spend 1;
  match sort with
  | Natural -> []
  | Parameter k -> [ k ]
  | Tuple parts -> List.concat_map sort_needs parts
  | Applied (declared, sorts) ->
      List.concat_map (fun k -> sort_needs (List.nth sorts k)) (type_needs declared)

let declare types forms =
  let new_name form =
    let s = name form in
    if List.mem s [ "nat"; "bool"; "list"; "tuple" ] then bad "`%s` cannot be declared" s else s
  in
  let announce = function
    | L (title :: L parameters :: (_ :: _ as constructors)) ->
        let declared = built_in (new_name title) (List.map new_name parameters) [] in
        add types declared.title declared;
        (declared, constructors)
    | form -> unexpected "(NAME (NAME*) (NAME sort*)+)" form
  in
  let announced = List.map announce forms in
  let group = List.map fst announced in
  let complete (declared, constructors) =
    let constructor = function
      | L (title :: fields) -> (name title, List.map (sort types declared.parameters) fields)
      | form -> unexpected "(NAME sort*)" form
    in
    require
      (distinct declared.parameters
      && not (List.exists (Hashtbl.mem types.entries) declared.parameters))
      "parameters must be distinct, and not named as a type is";
    declared.constructors <- List.map constructor constructors;
    require (distinct (List.map fst declared.constructors)) "constructors must be distinct";
    declared.group <- group;
    declared.needs <- `Unknown
  in
  List.iter complete announced;
  List.iter (fun declared -> ignore (type_needs declared)) group
