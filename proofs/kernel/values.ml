(* JSON as the kernel's numbers, indices and lists. This file is trusted. *)

module P = Proven

type json = Yojson.Safe.t

exception Malformed of string

let need condition cause = if not condition then raise (Malformed cause)

(* The standard library's own would exhaust the stack on a long list. *)
let map f l = List.rev (List.rev_map f l)
let mapi f l = Array.to_list (Array.mapi f (Array.of_list l))

let fields : json -> (string * json) list = function
  | `Assoc fields -> fields
  | `Null -> []
  | _ -> raise (Malformed "expected an object")

let items : json -> json list = function
  | `List items -> items
  | `Null -> []
  | _ -> raise (Malformed "expected a list")

let text : json -> string = function `String s -> s | _ -> raise (Malformed "expected a string")
let integer : json -> int = function `Int i -> i | _ -> raise (Malformed "expected a whole number")
let ( @. ) holder key : json = Option.value (List.assoc_opt key (fields holder)) ~default:`Null
let optional read : json -> 'a option = function `Null -> None | value -> Some (read value)

(* A key that is passed over, or that stands twice, could tell a person something else than is proven. *)
let only_keys allowed holder =
  List.iter (fun (key, _) -> need (List.mem key allowed) ("the key '" ^ key ^ "' is unknown")) (fields holder)

let has_no_repeat names = List.length (List.sort_uniq String.compare names) = List.length names

let rec require_unique_keys : json -> unit = function
  | `Assoc fields ->
      need (has_no_repeat (map fst fields)) "an object has the same key twice";
      List.iter (fun (_, value) -> require_unique_keys value) fields
  | `List items -> List.iter require_unique_keys items
  | _ -> ()

(* The theorem needs a positive denominator, which OCaml's types do not enforce. Every rational is made here. *)
let exact (value : Q.t) : P.q =
  need (Z.sign (Q.den value) > 0) "a denominator is zero";
  { qnum = Q.num value; qden = Q.den value }

let rational json : Q.t =
  let natural digits =
    need (digits <> "" && String.for_all (fun c -> '0' <= c && c <= '9') digits) "expected a rational";
    Z.of_string_base 10 digits
  in
  let whole s =
    if String.starts_with ~prefix:"-" s then Z.neg (natural (String.sub s 1 (String.length s - 1)))
    else natural s
  in
  match String.split_on_char '/' (text json) with
  | [ top ] -> Q.of_bigint (whole top)
  | [ top; bottom ] when Z.sign (natural bottom) > 0 -> Q.make (whole top) (natural bottom)
  | _ -> raise (Malformed "expected a rational")

let number json = exact (rational json)

(* Different numbers get different indices. *)
let rec index number : P.index =
  need (number >= 0) "a place is negative";
  if number = 0 then Here
  else if number mod 2 = 1 then Left (index (number / 2))
  else Right (index ((number / 2) - 1))
