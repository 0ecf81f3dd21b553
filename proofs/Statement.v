(** What the kernel's verdicts mean. This file uses Coq's standard library alone.
    [==] is the equality of rationals. *)
From Coq Require Import QArith List.

Fixpoint value {A} (terms : list (A * Q)) (x : A -> Q) : Q :=
  match terms with nil => 0 | (v, a) :: rest => a * x v + value rest x end.
Definition whole (q : Q) := exists z : Z, q == inject_Z z.

(** [None] is no bound. The directions in which an interval has no end are its [recession]. *)
Record interval := { lower : option Q; upper : option Q }.
Definition within (i : interval) (q : Q) :=
  (forall l, lower i = Some l -> l <= q) /\ (forall u, upper i = Some u -> q <= u).
Definition recession (i : interval) :=
  {| lower := option_map (fun _ => 0) (lower i); upper := option_map (fun _ => 0) (upper i) |}.

Section Sets.
  Context {name : Type}.
  Notation point := (name -> Q).
  Notation form := (list (name * Q)).

  Record relation := { lhs : form; rhs : Q }.
  Definition satisfies (x : point) (r : relation) := value (lhs r) x <= rhs r.
  Definition tight (x : point) (r : relation) := value (lhs r) x == rhs r.

  (** A piece is a mixed-integer model, or a polyhedron less the inside of a split. *)
  Record piece := { bounds : list (name * interval); rows : list (form * interval);
                    integers : list name; split : option relation }.
  Definition constraints (p : piece) := map (fun b => ((fst b, 1) :: nil, snd b)) (bounds p) ++ rows p.
  Definition member (p : piece) (x : point) :=
    (forall f i, In (f, i) (constraints p) -> within i (value f x)) /\
    (forall v, In v (integers p) -> whole (x v)) /\
    (forall s, split p = Some s -> satisfies x s \/ rhs s + 1 <= value (lhs s) x).
  Definition ray (p : piece) (r : point) :=
    (exists x, member p x) /\ forall f i, In (f, i) (constraints p) -> within (recession i) (value f r).

  (** The rational points of the closed convex hull of the union of the pieces. *)
  Inductive hull (pieces : list piece) : point -> Prop :=
  | Member p x : In p pieces -> member p x -> hull pieces x
  | Between x y t z : hull pieces x -> hull pieces y -> 0 < t < 1 ->
      (forall v, z v == t * x v + (1 - t) * y v) -> hull pieces z
  | Along x p r z : hull pieces x -> In p pieces -> ray p r ->
      (forall v, z v == x v + r v) -> hull pieces z.

  (** The set is that hull, projected on the [kept] variables. So only these count for affine independence. *)
  Variable kept : list name.
  Definition independent (points : list point) := forall weights, map fst weights = points ->
    value weights (fun _ => 1) == 0 -> (forall v, In v kept -> value weights (fun x => x v) == 0) ->
    forall x w, In (x, w) weights -> w == 0.
  Definition at_least (P : point -> Prop) (d : Z) :=
    exists points, Forall P points /\ independent points /\ (d + 1 <= Z.of_nat (length points))%Z.
  Definition at_most (P : point -> Prop) (d : Z) :=
    forall points, Forall P points -> independent points -> (Z.of_nat (length points) <= d + 1)%Z.
  Definition dimension P d := at_least P d /\ at_most P d.

  (** A certificate is about some pieces, a cut [lhs <= rhs] or an objective [lhs], and some equations. *)
  Variables (pieces : list piece) (cut : relation) (equations : list relation).
  Notation set := (hull pieces).
  Definition nonempty := exists x, set x.
  Definition valid := forall x, set x -> satisfies x cut.
  Definition face (x : point) := set x /\ tight x cut.
  Definition improper := nonempty /\ forall x, set x -> tight x cut.
  Definition facet := valid /\ exists d, (0 <= d)%Z /\ dimension face d /\ dimension set (d + 1).
  Definition solves (x : point) := Forall (tight x) equations.

  Inductive claim :=
  | Empty | Nonempty | Inside (x : point) | Valid | Slack | Improper | Facet | SmallerFace | Weak
  | Dimension (least most : Z) | FaceDimension (least most : Z) | Equations (d : Z) | OnFace (r : relation)
  | AtMost (b : Q) | Reaches (b : Q) | Unbounded
  | Exceeds (x : point) (b : Q) | Level (x : point) (b : Q) | Multiple (other : relation).

  Definition holds (c : claim) : Prop :=
    match c with
    | Empty => ~ nonempty
    | Nonempty => nonempty
    | Inside x => exists y, set y /\ forall v, In v kept -> y v == x v
    | Valid => valid
    | Slack => nonempty /\ valid /\ forall x, ~ face x
    | Improper => improper
    | Facet => facet
    | SmallerFace => valid /\ exists d e, (0 <= d < e - 1)%Z /\ dimension face d /\ dimension set e
    | Weak => nonempty /\ valid /\ ~ facet /\ ~ improper
    | Dimension least most => at_least set least /\ at_most set most
    | FaceDimension least most => at_least face least /\ at_most face most
    | Equations d => (forall x, set x -> solves x) /\ at_most solves d
    | OnFace r => forall x, face x -> tight x r
    | AtMost b => forall x, set x -> value (lhs cut) x <= b
    | Reaches b => exists x, set x /\ b <= value (lhs cut) x
    | Unbounded => forall b, exists x, set x /\ b < value (lhs cut) x
    | Exceeds x b => b < value (lhs cut) x
    | Level x b => value (lhs cut) x == b
    | Multiple other => exists t, 0 < t /\ rhs other == t * rhs cut /\
                                  forall x, value (lhs other) x == t * value (lhs cut) x
    end.
End Sets.
