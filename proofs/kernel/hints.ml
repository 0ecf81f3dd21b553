(* The proof in the kernel's own terms, from the JSON that exactfacet.certificates.verified writes.

   The theorem holds for every proof, so a fault here can only make the kernel reject. Columns come by their
   numbers within a piece, and kept variables by their places. *)

open Values

let rec peano count : P.nat = if count <= 0 then O else S (peano (count - 1))
let numbered index_of entries = map (fun (key, a) -> (index_of (int_of_string key), number a)) (fields entries)
let table_of pairs = List.fold_left (fun table (key, value) -> P.put table key value) P.Blank pairs

let tree_proof (columns : P.index array) entry : P.tree_proof =
  let width = Array.length columns and column json = columns.(integer json) in
  let variable k : P.index = if k < width then Left columns.(k) else Right (index (k - width)) in
  let multipliers = numbered variable and variables json = map (fun k -> variable (integer k)) (items json) in
  let pair read_first read_second json =
    match items json with [ a; b ] -> (read_first a, read_second b) | _ -> raise (Malformed "expected a pair")
  in
  (* The steps are in preorder, so from the end each finds its subtrees on the stack. *)
  let build (stack : P.tree list) step : P.tree list =
    match (items step, stack) with
    | [ `String "branch"; k; b ], low :: high :: rest ->
        Branch (variable (integer k), number b, low, high) :: rest
    | [ `String "lemma"; k; `String (("<=" | ">=") as sense); b ], proof :: after :: rest ->
        let range = if sense = "<=" then Certificate.interval `Null b else Certificate.interval b `Null in
        Establish (variable (integer k), range, proof, after) :: rest
    | [ `String "orbit"; j; b; places; members ], high :: low :: rest ->
        let members = map (pair column (fun place -> peano (integer place))) (items members) in
        Orbit (column j, number b, map (fun place -> index (integer place)) (items places), members, high,
          low) :: rest
    | [ `String "tight"; y ], after :: rest -> Tighten (multipliers y, after) :: rest
    | [ `String "propagate"; listed ], after :: rest -> Propagate (variables listed, after) :: rest
    | [ `String "bound"; y ], _ -> Bound [ multipliers y ] :: stack
    | [ `String "implied"; each ], _ ->
        let both_ways y = [ P.scaled (exact Q.minus_one) y; y ] in
        Bound (List.concat_map (fun y -> both_ways (multipliers y)) (items each)) :: stack
    | [ `String "empty"; y ], _ -> Infeasible (multipliers y) :: stack
    | [ `String "conflict"; listed ], _ -> Conflict (variables listed) :: stack
    | _ -> raise (Malformed "a step of a tree is malformed, or lacks a subtree")
  in
  let symmetry entry =
    let hints (place, listed) = (index (int_of_string place), map multipliers (items listed)) in
    ( table_of (map (pair column column) (items (entry @. "images"))),
      table_of (map hints (fields (entry @. "multipliers"))) )
  in
  match List.fold_left build [] (List.rev (items (entry @. "steps"))) with
  | [ root ] ->
      let own_forms = map (numbered (Array.get columns)) (items (entry @. "forms")) in
      { own_forms; symmetries = map symmetry (items (entry @. "symmetries")); root }
  | _ -> raise (Malformed "the steps are not those of one tree")

let columns_of (set : Certificate.set) entry = set.columns.(integer (entry @. "piece"))
let tree set entry = tree_proof (columns_of set entry) entry
let trees set listed = map (tree set) (items listed)

let family set entry : P.family =
  let vector = numbered (Array.get (columns_of set entry)) in
  {
    place = index (integer (entry @. "piece"));
    base = vector (entry @. "base");
    others = map vector (items (entry @. "others"))
  }

(* The kept variables are the first that get an index, so a place among them is one. *)
let triangular_form entry : P.triangular_form =
  let step json : P.elimination_step =
    match items json with
    | [ source; scale; earlier; pivot ] ->
        {
          source = index (integer source);
          scale = number scale;
          earlier = numbered index earlier;
          pivot = index (integer pivot)
        }
    | _ -> raise (Malformed "a step of an elimination is malformed")
  in
  {
    modulus = Z.of_int (Option.value (optional integer (entry @. "modulus")) ~default:2);
    steps = map step (items (entry @. "steps"))
  }

let equations_rank entry : P.equations_rank =
  match entry @. "contradiction" with
  | `Null -> Independent (triangular_form entry)
  | multipliers -> Contradictory (numbered index multipliers)

let span set entry : P.span =
  let families key = map (family set) (items (entry @. key)) in
  {
    point_families = families "points";
    ray_families = families "rays";
    span_rank = triangular_form (entry @. "rank")
  }

let rec sample set entry : P.sample =
  match items entry with
  | [ point ] -> Plain (family set point)
  | [ start; ray ] -> Onward (sample set start, family set ray)
  | [ share; first; second ] -> Mix (number share, sample set first, sample set second)
  | _ -> raise (Malformed "a point of the hull is malformed")

let equations (set : Certificate.set) listed = map (Certificate.relation set.kept_index) (items listed)

let set_proof set entry : P.set_proof =
  {
    emptiness = map (optional (tree set)) (items (entry @. "emptiness"));
    equation_trees = trees set (entry @. "trees");
    set_rank = equations_rank (entry @. "rank");
    set_span = span set (entry @. "span");
  }

let cut_proof set entry : P.cut_proof =
  let reason entry : P.reason_for_rays =
    if entry = `Null then Alone
    else if entry @. "base" <> `Null then Touches (family set entry).base
    else OnCone (tree set entry)
  in
  {
    bound = optional (fun bound -> (number bound, trees set (entry @. "valid"))) (entry @. "bound");
    combination = optional (numbered index) (entry @. "combination");
    factor = Option.value (optional number (entry @. "factor")) ~default:(exact Q.one);
    face_combination = numbered index (entry @. "face_combination");
    face_equations = equations set (entry @. "equations");
    face_trees = trees set (entry @. "trees");
    face_rays = map reason (items (entry @. "along_rays"));
    face_rank = equations_rank (entry @. "rank");
    face_span = span set (entry @. "span");
    samples = map (sample set) (items (entry @. "points"));
    rays = map (family set) (items (entry @. "rays"));
  }
