(* The set of a certificate, read from its file. This file is trusted. *)

open Values

type set = {
  kept : (string * P.index) list;
  kept_index : string -> P.index;
  pieces : P.index P.piece list;
  columns : P.index array array;  (* Those of each piece, in its own order. *)
}

let content path =
  let read channel =
    let whole = Buffer.create 65536 in
    (try while true do Buffer.add_channel whole channel 65536 done with End_of_file -> ());
    Buffer.contents whole
  in
  let channel = open_in_bin path in
  let data = Fun.protect ~finally:(fun () -> close_in channel) (fun () -> read channel) in
  if not (String.starts_with ~prefix:"\x1f\x8b" data) then data
  else
    let channel = Unix.open_process_args_in "gzip" [| "gzip"; "-dc"; "--"; path |] in
    let data = read channel in
    need (Unix.close_process_in channel = WEXITED 0) "gzip cannot unpack it";
    data

let parsed data : json =
  let start = if String.starts_with ~prefix:"\xef\xbb\xbf" data then 3 else 0 in
  let json = Yojson.Safe.from_string (String.sub data start (String.length data - start)) in
  need (has_no_repeat (map fst (fields json))) "an object has the same key twice";
  List.iter (fun key -> require_unique_keys (json @. key)) [ "set"; "claim" ];
  json

let last_shared = ref ("", `Null)

(* The certificates of a folder may keep their set in one shared file. *)
let stated_set path certificate : json =
  match certificate @. "shared" with
  | `Null -> certificate @. "set"
  | name ->
      need (certificate @. "set" = `Null) "it has a set beside its shared one";
      need
        (Str.string_match (Str.regexp {|shared/[0-9a-f]+\.json$|}) (text name) 0)
        "its shared file has a wrong name";
      let data = content (Filename.concat (Filename.dirname path) (text name)) in
      if data <> fst !last_shared then last_shared := (data, parsed data @. "set");
      snd !last_shared

let terms index_of entries = map (fun (name, a) -> (index_of name, number a)) (fields entries)

let relation index_of entry : P.index P.relation =
  only_keys [ "coefficients"; "rhs" ] entry;
  { lhs = terms index_of (entry @. "coefficients"); rhs = number (entry @. "rhs") }

let interval lower upper : P.interval = { lower = optional number lower; upper = optional number upper }

let lookup what (named : (string * P.index) list) =
  need (has_no_repeat (map fst named)) "a name is listed twice";
  let table = Hashtbl.of_seq (List.to_seq named) in
  fun name -> try Hashtbl.find table name with Not_found -> raise (Malformed ("'" ^ name ^ "' is no " ^ what))

let of_rows entry named index_of : P.index P.piece =
  only_keys [ "columns"; "lower"; "upper"; "rows"; "integers"; "split" ] entry;
  let lower = Array.of_list (items (entry @. "lower")) and upper = Array.of_list (items (entry @. "upper")) in
  need
    (Array.length lower = List.length named && Array.length upper = List.length named)
    "each column needs two bounds";
  let row entry =
    only_keys [ "name"; "coefficients"; "lower"; "upper" ] entry;
    (terms index_of (entry @. "coefficients"), interval (entry @. "lower") (entry @. "upper"))
  in
  {
    bounds = mapi (fun place (_, column) -> (column, interval lower.(place) upper.(place))) named;
    rows = map row (items (entry @. "rows"));
    integers = map (fun name -> index_of (text name)) (items (entry @. "integers"));
    split = optional (relation index_of) (entry @. "split");
  }

(* Each generator gets a hidden weight. Each coordinate is the weighted sum, with 1 for the vertices in all. *)
let of_generators entry named index_of fresh : P.index P.piece =
  only_keys [ "columns"; "vertices"; "rays"; "lines"; "split" ] entry;
  let links = Hashtbl.create 16 and signed = interval (`String "0") `Null and free = interval `Null `Null in
  let weights key range =
    let weight generator =
      let column = fresh () in
      List.iter (fun (j, a) -> Hashtbl.add links j (column, a)) (terms index_of generator);
      (column, range)
    in
    map weight (items (entry @. key))
  in
  let vertices = weights "vertices" signed and rays = weights "rays" signed and lines = weights "lines" free in
  let equal_to side = interval (`String side) (`String side) in
  let link (_, j) = ((j, exact Q.minus_one) :: Hashtbl.find_all links j, equal_to "0") in
  {
    bounds = List.concat_map Fun.id [ map (fun (_, j) -> (j, free)) named; vertices; rays; lines ];
    rows = map link named @ [ (map (fun (j, _) -> (j, exact Q.one)) vertices, equal_to "1") ];
    integers = [];
    split = optional (relation index_of) (entry @. "split");
  }

let set_of (stated : json) : set =
  only_keys [ "variables"; "pieces" ] stated;
  let count = ref (-1) and known = Hashtbl.create 16 in
  let fresh () = incr count; index !count in
  let named names =
    let with_index name =
      if not (Hashtbl.mem known name) then Hashtbl.add known name (fresh ());
      (name, Hashtbl.find known name)
    in
    map (fun name -> with_index (text name)) (items names)
  in
  let kept = named (stated @. "variables") in
  let piece entry =
    let own = named (entry @. "columns") in
    let index_of = lookup "column of a piece" own in
    List.iter (fun (name, _) -> ignore (index_of name)) kept;
    if entry @. "vertices" = `Null then of_rows entry own index_of else of_generators entry own index_of fresh
  in
  let pieces = map piece (items (stated @. "pieces")) in
  let columns = map (fun (p : _ P.piece) -> Array.of_list (map fst p.bounds)) pieces in
  { kept; kept_index = lookup "kept variable" kept; pieces; columns = Array.of_list columns }
