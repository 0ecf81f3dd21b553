(* What each field of a certificate's claim says, in the terms of Statement.v. This file is trusted.

   The cut is turned so that it has the sense <=, and an objective so that it is maximized. *)

open Values

(* A cut, the key of its hints, and the fields that say something about it. *)
type about_cut = { cut : P.index P.relation; key : string; parts : (string * P.index P.claim list) list }

(* [asked] has the fields that only pose the question. *)
type question = { about : about_cut list; asked : string list }

let on cut parts = { cut; key = "cut"; parts }
let covered question = List.concat_map (fun about -> map fst about.parts) question.about
let labels = [ "command"; "set"; "name"; "lp_solves" ]

(* Fields that tell how a verdict was reached. No other may stay outside the cover of a verified claim. *)
let incidental = [ "core"; "psi"; "boundary_point"; "ray" ]
let no_cut : P.index P.relation = { lhs = []; rhs = exact Q.zero }

let point (set : Certificate.set) entries : P.index -> P.q =
  let values = Hashtbl.of_seq (List.to_seq (Certificate.terms set.kept_index entries)) in
  fun j -> Option.value (Hashtbl.find_opt values j) ~default:(exact Q.zero)

let present claim key : json =
  need (claim @. key <> `Null) ("the verdict needs '" ^ key ^ "'");
  claim @. key

(* A field that is null says nothing. *)
let part claim key says = if claim @. key = `Null then [] else [ (key, says (claim @. key)) ]

let verdict claim (meanings : (string * (unit -> P.index P.claim list)) list) =
  match (text (claim @. "verdict"), List.assoc_opt (text (claim @. "verdict")) meanings) with
  | "undecided", _ -> []
  | _, Some says -> [ ("verdict", says ()) ]
  | _, None -> raise (Malformed "the command has no such verdict")

let plain = map (fun (word, says) -> (word, fun () -> [ says ]))

(* A value, or under "proven" a range with null for no bound. *)
let with_range claim key (between : json -> json -> P.index P.claim list) =
  let range ends =
    match items ends with
    | [ low; high ] -> between low high
    | _ -> raise (Malformed "a range has two ends")
  in
  part claim key (fun value -> between value value)
  @ map (fun (key, says) -> ("proven." ^ key, says)) (part (claim @. "proven") key range)

let dimensions (set : Certificate.set) claim =
  let whole default json = Z.of_int (Option.value (optional integer json) ~default) in
  let least = whole (-1) and most = whole (List.length set.kept) in
  with_range claim "dimension" (fun low high -> [ Dimension (least low, most high) ])
  @ with_range claim "face_dimension" (fun low high -> [ FaceDimension (least low, most high) ])

(* The field is sign * m + shift, for the maximum m. *)
let extreme claim key sign shift =
  with_range claim key (fun low high ->
      let reached, limit = if Q.sign sign > 0 then (low, high) else (high, low) in
      let level json =
        Option.to_list (optional (fun value -> exact (Q.mul sign (Q.sub (rational value) shift))) json) in
      map (fun m -> P.Reaches m) (level reached) @ map (fun m -> P.AtMost m) (level limit))

let turned (set : Certificate.set) sign coefficients =
  map (fun (name, a) -> (set.kept_index name, exact (Q.mul sign (rational a)))) (fields coefficients)

let sign_of sense ~kept ~turned =
  need (text sense = kept || text sense = turned) "a sense is unknown";
  if text sense = kept then Q.one else Q.minus_one

let describe (set : Certificate.set) claim =
  need (map text (items (claim @. "variables")) = map fst set.kept) "the variables are not those of the set";
  let solutions equations =
    match claim @. "dimension" with
    | `Int d when d >= 0 -> [ P.Equations (Z.of_int d) ]
    | _ -> [ P.Equations (Z.of_int (List.length set.kept - List.length (items equations))) ]
  in
  let parts = verdict claim (plain [ ("empty", P.Empty); ("nonempty", P.Nonempty) ]) in
  let parts = parts @ dimensions set claim @ part claim "equations" solutions in
  { about = [ on no_cut parts ]; asked = [ "variables" ] }

let separate (set : Certificate.set) claim =
  let cut = Option.value (optional (Certificate.relation set.kept_index) (claim @. "cut")) ~default:no_cut in
  let target = point set (present claim "point") in
  let cuts_off = P.Exceeds (target, cut.rhs) in
  let verdicts =
    [ ("facet", fun () -> [ P.Facet; cuts_off ]); ("improper", fun () -> [ P.Improper; cuts_off ]) ]
    @ plain [ ("inside", P.Inside target); ("empty", P.Empty) ]
  in
  let parts =
    verdict claim verdicts @ part claim "cut" (fun _ -> [ P.Valid; cuts_off ]) @ dimensions set claim
  in
  { about = [ on cut parts ]; asked = [ "point" ] }

let optimize (set : Certificate.set) claim =
  let goal = present claim "goal" in
  only_keys [ "sense"; "coefficients"; "constant" ] goal;
  let sign = sign_of (goal @. "sense") ~kept:"maximize" ~turned:"minimize"
  and shift = rational (goal @. "constant") in
  let is_optimal () =
    let level = exact (Q.mul sign (Q.sub (rational (present claim "objective")) shift)) in
    [ P.Level (point set (present claim "point"), level) ]
  in
  let verdicts = ("optimal", is_optimal) :: plain [ ("infeasible", P.Empty); ("unbounded", P.Unbounded) ] in
  let inside = part claim "point" (fun x -> [ P.Inside (point set x) ]) in
  let parts = verdict claim verdicts @ extreme claim "objective" sign shift @ inside in
  { about = [ on { no_cut with lhs = turned set sign (goal @. "coefficients") } parts ]; asked = [ "goal" ] }

let certify (set : Certificate.set) claim =
  let written = present claim "written" in
  only_keys [ "coefficients"; "sense"; "rhs" ] written;
  let sign = sign_of (written @. "sense") ~kept:"<=" ~turned:">=" in
  let rhs = Q.mul sign (rational (written @. "rhs")) in
  let largest =
    List.fold_left (fun most (_, a) -> Q.max most (Q.abs (rational a))) Q.zero
      (fields (written @. "coefficients"))
  in
  let beyond amount = exact (Q.add rhs amount) in
  let tolerance = Option.value (optional rational (claim @. "tolerance")) ~default:Q.zero in
  need (Q.sign tolerance >= 0) "the tolerance is negative";
  let allowed = beyond (Q.mul largest tolerance) in
  let witness () = point set (present claim "witness") in
  let is_valid () = [ P.AtMost allowed ]
  and is_invalid () = [ P.Inside (witness ()); P.Exceeds (witness (), allowed) ] in
  let verdicts =
    [ ("valid", is_valid); ("invalid", is_invalid) ]
    @ plain P.[ ("facet", Facet); ("face", SmallerFace); ("slack", Slack); ("weak", Weak) ]
    @ plain P.[ ("improper", Improper); ("empty", Empty) ]
  in
  let is_full = claim @. "validity_only" <> `Bool true && claim @. "facet_only" <> `Bool true in
  let has_no_best_rhs = claim @. "best_rhs" = `Null && (claim @. "proven") @. "best_rhs" = `Null in
  let validity = function
    | `Bool true -> is_valid ()
    | `Bool false -> is_invalid ()
    | _ -> raise (Malformed "expected true or false")
  in
  let parts =
    List.concat
      [
        verdict claim verdicts;
        part claim "cut" (fun other -> [ P.Multiple (Certificate.relation set.kept_index other) ]);
        dimensions set claim;
        extreme claim "best_rhs" sign Q.zero;
        (if is_full && has_no_best_rhs && claim @. "verdict" = `String "invalid"
          then [ ("best_rhs", [ P.Unbounded ]) ] else []);
        part claim "witness" (fun _ -> [ P.Inside (witness ()); P.Exceeds (witness (), exact rhs) ]);
        part claim "violation" (fun amount -> [ P.Level (witness (), beyond (rational amount)) ]);
        part claim "relative_violation" (fun share ->
          [ P.Level (witness (), beyond (Q.mul largest (rational share))) ]);
        part claim "face_equation" (fun equation ->
          [ P.OnFace (Certificate.relation set.kept_index equation) ]);
        map (fun (_, says) -> ("proven.valid", says)) (part (claim @. "proven") "valid" validity);
      ]
  in
  let is_valid_too other =
    { cut = Certificate.relation set.kept_index other; key = "stronger"; parts = [ ("stronger", [ P.Valid ]) ] }
  in
  let cut : P.index P.relation = { lhs = turned set sign (written @. "coefficients"); rhs = exact rhs } in
  {
    about = on cut parts :: Option.to_list (optional is_valid_too (claim @. "stronger"));
    asked = [ "written"; "validity_only"; "facet_only"; "tolerance" ];
  }

let readers = [ ("describe", describe); ("separate", separate); ("optimize", optimize); ("certify", certify) ]

(* The fields that say something, and that no part covers. *)
let left_out claim question =
  let named prefix holder =
    List.filter_map (fun (key, value) -> if value = `Null then None else Some (prefix ^ key)) (fields holder)
  in
  let known = ("verdict" :: "proven" :: labels) @ question.asked @ covered question in
  List.filter (fun key -> not (List.mem key known)) (named "" claim @ named "proven." (claim @. "proven"))
