(** The kernel as OCaml, with Zarith's integers. The build stops unless each theorem here is closed. *)
From Coq Require Import ExtrOcamlBasic ExtrOcamlZBigInt.
From Exactfacet Require Import Kernel.

Print Assumptions accepted_claims_hold.
Print Assumptions check_set_is_sound.
Print Assumptions check_cut_is_sound.
Print Assumptions follows_is_sound.

Extract Constant Z.gcd => "Big_int_Z.gcd_big_int".
Extraction "proven.ml" check_set check_claims.
