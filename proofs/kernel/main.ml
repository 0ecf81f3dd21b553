(* The program exactfacet-kernel. This file is trusted. *)

open Values

let usage =
  {|exactfacet-kernel is the checker that is proven correct in Coq. Run it by `exactfacet check --verified`.

It reads a request from each line of standard input, as {"certificate": PATH, "set": HINTS, "cut": HINTS,
"stronger": HINTS}, and answers each with a line of JSON. It takes the set and the claim from the file PATH
alone. Where "set" is null, the hints of the request before are meant.|}

let formats = [ "exactfacet-certificate/1"; "exactfacet-certificate/2"; "exactfacet-certificate/3" ]

exception Rejected of string

let failure_words names : P.failure -> string = function
  | Emptiness -> "a piece is not proven empty"
  | SetEquations -> "the equations of the set are not proven"
  | SetRank -> "the rank of the set's equations is not proven"
  | SetPoints -> "the witnesses of the set's dimension do not hold"
  | Validity -> "the bound on the cut or the objective is not proven"
  | Combination -> "the cut is no combination of the set's equations"
  | FaceEquations -> "the equations of the face are not proven"
  | FaceRank -> "the rank of the face's equations is not proven"
  | FacePoints -> "the witnesses of the face's dimension do not hold"
  | Points -> "a point or a ray is not in the set"
  | Unproven place ->
      let rec count : P.nat -> int = function O -> 0 | S before -> 1 + count before in
      "'" ^ List.nth names (count place) ^ "' does not follow from the proof"

(* The latest outcome of check_set, with all that it was given. *)
type checked = {
  stated : json;
  listed : json;
  set : Certificate.set;
  equations : P.index P.relation list;
  facts : P.set_facts
}

let latest : checked option ref = ref None

(* A description claims its equations. For any other claim they are part of the proof. *)
let checked_set stated claim hints =
  let claimed = if claim @. "command" = `String "describe" then Some (claim @. "equations") else None in
  match (hints, !latest) with
  | `Null, Some last
    when compare last.stated stated = 0 && Option.value claimed ~default:last.listed = last.listed ->
      last
  | _ -> (
      latest := None;
      let set = Certificate.set_of stated and listed = Option.value claimed ~default:(hints @. "equations") in
      let equations = Hints.equations set listed in
      match P.check_set (map snd set.kept) set.pieces equations (Hints.set_proof set hints) with
      | Inl failure -> raise (Rejected (failure_words [] failure))
      | Inr facts ->
          latest := Some { stated; listed; set; equations; facts };
          Option.get !latest)

let strings listed : json = `List (map (fun word -> `String word) listed)

let accepted ~is_verified covered left_out : json =
  `Assoc
    [ ("verified", if is_verified then `Bool true else `Null);
      ("covered", strings covered);
      ("not_covered", strings left_out) ]

let answer request =
  let path = text (request @. "certificate") in
  let certificate = Certificate.parsed (Certificate.content path) in
  let claim = certificate @. "claim" in
  (* With rows on demand, the stated set is not the one that the claim is about. *)
  let is_plain = List.mem (text (certificate @. "format")) formats && certificate @. "separator" = `Null in
  match if is_plain then List.assoc_opt (text (claim @. "command")) Claims.readers else None with
  | None -> accepted ~is_verified:false [] [ "verdict" ]
  | Some read -> (
      let { set; equations; facts; _ } =
        checked_set (Certificate.stated_set path certificate) claim (request @. "set") in
      let question = read set claim in
      let confirm ({ cut; key; parts } : Claims.about_cut) =
        let claims = List.concat_map (fun (name, says) -> map (fun one -> (name, one)) says) parts in
        let proof = Hints.cut_proof set (request @. key) in
        match P.check_claims (map snd set.kept) equations facts cut proof (map snd claims) with
        | Some failure -> raise (Rejected (failure_words (map fst claims) failure))
        | None -> ()
      in
      List.iter confirm question.about;
      let covered = Claims.covered question in
      let list = if certificate @. "list" = `Null then [] else [ "list" ] in
      let left_out = Claims.left_out claim question @ list in
      let is_verified = covered <> [] && List.for_all (fun key -> List.mem key Claims.incidental) left_out in
      accepted ~is_verified covered left_out)

let reply line : json =
  let rejected reason = `Assoc [ ("verified", `Bool false); ("reason", `String reason) ] in
  try answer (Yojson.Safe.from_string line) with
  | Rejected reason | Malformed reason | Yojson.Json_error reason | Sys_error reason -> rejected reason
  | Failure _ | Invalid_argument _ -> rejected "the proof names a place that does not exist"

let () =
  if Array.length Sys.argv > 1 || Unix.isatty Unix.stdin then print_endline usage
  else (
    (* Nearly all that the kernel allocates is dead at once. *)
    Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 20; space_overhead = 200 };
    try
      while true do
        print_endline (Yojson.Safe.to_string (reply (read_line ())))
      done
    with End_of_file -> ())
