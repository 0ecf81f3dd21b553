(** Rationals: a sum that keeps denominators small, tests, whole numbers and intervals. *)
From Coq Require Export QArith Qround Qabs Lqa Lia List Bool.
From Exactfacet Require Export Statement.
Export ListNotations.

(** Coq's own sum multiplies the denominators, which would grow with every term of a long sum. *)
Definition add (a b : Q) : Q :=
  let d := Zpos (Qden a) in
  let e := Zpos (Qden b) in
  if (d =? e)%Z then (Qnum a + Qnum b) # Qden a
  else let g := Z.gcd d e in (Qnum a * (e / g) + Qnum b * (d / g)) # Z.to_pos (d * (e / g)).

Lemma add_is_sum a b : add a b == a + b.
Proof.
  destruct a as [m d], b as [n e]. unfold add, Qplus, Qeq. cbn [Qnum Qden].
  destruct (Z.eqb_spec (Zpos d) (Zpos e)) as [same | _]; cbn [Qnum Qden]; rewrite Pos2Z.inj_mul.
  - rewrite <- same. ring.
  - destruct (Z.gcd_divide_l (Zpos d) (Zpos e)) as [d' Hd], (Z.gcd_divide_r (Zpos d) (Zpos e)) as [e' He].
    pose proof (Z.gcd_nonneg (Zpos d) (Zpos e)). remember (Z.gcd (Zpos d) (Zpos e)) as g eqn:E. clear E.
    assert (0 < g)%Z by (destruct (Z.eq_dec g 0) as [-> |]; lia). assert (0 < Zpos d * e')%Z by nia.
    assert (Zpos e / g = e' /\ Zpos d / g = d')%Z as [-> ->] by (rewrite Hd, He; split; apply Z.div_mul; lia).
    rewrite Z2Pos.id, Hd, He by assumption. ring.
Qed.

Definition less (a b : Q) := negb (Qle_bool b a).
Definition is_zero (a : Q) := (Qnum a =? 0)%Z.
Definition floor (a : Q) := inject_Z (Qfloor a).
Definition ceiling (a : Q) := - floor (- a).
Definition is_whole (a : Q) := (Zpos (Qden a) =? 1)%Z || Qeq_bool a (floor a).

Lemma less_spec a b : BoolSpec (a < b) (b <= a) (less a b).
Proof.
  unfold less. destruct (Qle_bool b a) eqn:E; constructor.
  - now apply Qle_bool_iff.
  - apply Qnot_le_lt. rewrite <- Qle_bool_iff. congruence.
Qed.

Lemma less_true a b : less a b = true -> a < b.
Proof. now destruct (less_spec a b). Qed.

Lemma is_zero_spec a : BoolSpec (a == 0) (~ a == 0) (is_zero a).
Proof. unfold is_zero, Qeq. destruct (Z.eqb_spec (Qnum a) 0); constructor; cbn; lia. Qed.

Lemma is_zero_true a : is_zero a = true -> a == 0.
Proof. now destruct (is_zero_spec a). Qed.

#[export] Instance whole_proper : Morphisms.Proper (Morphisms.respectful Qeq iff) whole.
Proof. intros a b E. split; intros [z H]; exists z; lra. Qed.

Lemma whole_integer z : whole (inject_Z z).
Proof. now exists z. Qed.

Lemma is_whole_true a : is_whole a = true -> whole a.
Proof.
  intros [H | H]%orb_prop.
  - exists (Qnum a). apply Z.eqb_eq in H. unfold Qeq. cbn. lia.
  - exists (Qfloor a). now apply Qeq_bool_iff.
Qed.

Lemma whole_sum a b : whole a -> whole b -> whole (a + b).
Proof. intros [m ->] [n ->]. rewrite <- inject_Z_plus. apply whole_integer. Qed.

Lemma whole_product a b : whole a -> whole b -> whole (a * b).
Proof. intros [m ->] [n ->]. rewrite <- inject_Z_mult. apply whole_integer. Qed.

Lemma whole_opposite a : whole a -> whole (- a).
Proof. intros [m ->]. rewrite <- inject_Z_opp. apply whole_integer. Qed.

Lemma whole_gap a b : whole a -> whole b -> a <= b \/ b + 1 <= a.
Proof.
  intros [m ->] [n ->]. change 1 with (inject_Z 1). rewrite <- inject_Z_plus, <- !Zle_Qle. lia.
Qed.

Lemma floor_spec a : whole (floor a) /\ floor a <= a < floor a + 1.
Proof.
  repeat split; [apply whole_integer | apply Qfloor_le |].
  pose proof (Qlt_floor a) as H. now rewrite inject_Z_plus in H.
Qed.

Lemma below_floor a b : whole a -> a <= b -> a <= floor b.
Proof. intros W H. destruct (floor_spec b) as [F ?], (whole_gap a (floor b) W F); lra. Qed.

Lemma common_denominator {A} (x : A -> Q) l :
  exists d, whole d /\ 1 <= d /\ forall v, In v l -> whole (d * x v).
Proof.
  induction l as [| u l (d & W & ? & IH)].
  - exists 1. split; [apply (whole_integer 1) | split; [lra | easy]].
  - set (e := inject_Z (Zpos (Qden (x u)))). assert (1 <= e) by (unfold e, Qle; cbn; lia).
    exists (e * d). split; [apply whole_product; [apply whole_integer | easy] | split; [nra |]].
    intros v [<- | Hv].
    + setoid_replace (e * d * x u) with (d * (e * x u)) by ring. apply whole_product; [easy |].
      exists (Qnum (x u)). unfold e, Qeq, Qmult, inject_Z. cbn [Qnum Qden]. lia.
    + rewrite <- Qmult_assoc. apply whole_product; [apply whole_integer | auto].
Qed.

(** Turns tests that have passed into what they show. *)
Ltac passed :=
  repeat match goal with
  | H : _ && _ = true |- _ => apply andb_prop in H; destruct H
  | H : Qle_bool _ _ = true |- _ => apply Qle_bool_iff in H
  | H : Qeq_bool _ _ = true |- _ => apply Qeq_bool_iff in H
  | H : less _ _ = true |- _ => apply less_true in H
  | H : is_zero _ = true |- _ => apply is_zero_true in H
  | H : is_whole _ = true |- _ => apply is_whole_true in H
  | H : (_ <=? _)%Z = true |- _ => apply Z.leb_le in H
  | H : (_ =? _)%Z = true |- _ => apply Z.eqb_eq in H
  | H : forallb _ _ = true |- _ => rewrite forallb_forall in H
  | H : existsb _ _ = true |- _ => apply existsb_exists in H; destruct H as (? & ? & H)
  | H : false = true |- _ => discriminate H
  end.

Definition anything := {| lower := None; upper := None |}.
Definition up_to b := {| lower := None; upper := Some b |}.
Definition from b := {| lower := Some b; upper := None |}.
Definition exactly b := {| lower := Some b; upper := Some b |}.

Definition in_order (a b : option Q) := match a, b with Some a, Some b => Qle_bool a b | _, _ => true end.
Definition is_within i q := in_order (lower i) (Some q) && in_order (Some q) (upper i).

#[export] Instance within_proper i : Morphisms.Proper (Morphisms.respectful Qeq iff) (within i).
Proof. intros a b E. unfold within. now setoid_rewrite E. Qed.

Lemma within_ends l u q :
  within {| lower := l; upper := u |} q <->
  match l with Some l => l <= q | None => True end /\ match u with Some u => q <= u | None => True end.
Proof.
  unfold within. cbn. split.
  - intros [? ?]. destruct l, u; auto.
  - intros [? ?]. now split; intros ? ->.
Qed.

Lemma is_within_true i q : is_within i q = true -> within i q.
Proof. destruct i as [[l |] [u |]]; unfold is_within; cbn; rewrite within_ends; intro; now passed. Qed.

(** It fails if the second list is the shorter. *)
Definition all_with {A B} (test : A -> B -> bool) :=
  fix all (l : list A) (hints : list B) :=
    match l, hints with [], _ => true | a :: l, h :: hints => test a h && all l hints | _, [] => false end.

Lemma all_with_true {A B} (test : A -> B -> bool) l :
  forall hints a, all_with test l hints = true -> In a l -> exists h, test a h = true.
Proof. induction l; intros [| h hints] b H; cbn in *; try easy. passed. intros [<- | ?]; eauto. Qed.
