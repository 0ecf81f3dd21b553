(** Independent equations bound a dimension from above, and independent directions from below. *)
From Exactfacet Require Export Forms.

Lemma all_zero_or_not {A} (g : A -> Q) l : (forall a, In a l -> g a == 0) \/ exists a, In a l /\ ~ g a == 0.
Proof.
  induction l as [| a l [IH | (b & ? & ?)]]; [now left | | right; exists b; cbn; auto].
  destruct (Qeq_dec (g a) 0); [left; intros b [<- | ?]; auto | right; exists a; cbn; auto].
Qed.

(** A homogeneous system with more unknowns than equations has a solution that is not zero. *)
Lemma underdetermined {A} (unknowns : list A) : forall system : list (A -> Q),
  (length system < length unknowns)%nat ->
  exists w, map fst w = unknowns /\ (exists v a, In (v, a) w /\ ~ a == 0) /\
            forall e, In e system -> value w e == 0.
Proof.
  induction unknowns as [| u rest IH]; intros system short; [cbn in short; lia |].
  destruct (all_zero_or_not (fun e => e u) system)
    as [free | (pivot & (before & after & ->)%in_split & nonzero)].
  - exists ((u, 1) :: map (fun v => (v, 0)) rest). split; [cbn; now rewrite map_map, map_id | split].
    + exists u, 1. split; [now left | lra].
    + intros e He. cbn [value]. rewrite (free e He), value_zero; [ring |].
      intros v a (? & [= _ <-] & _)%in_map_iff. ring.
  - set (cleared := fun (e : A -> Q) v => 1 * e v + - (e u / pivot u) * pivot v).
    destruct (IH (map cleared (before ++ after))) as (w & <- & (v & a & ? & ?) & solved).
    { rewrite map_length, app_length in *. cbn in short. lia. }
    exists ((u, - value w pivot / pivot u) :: w). split; [easy | split; [exists v, a; cbn; auto |]].
    intros e [-> | He]%in_elt_inv; cbn [value].
    + now field.
    + pose proof (solved _ (in_map cleared _ _ He)) as zero.
      rewrite (value_linear w 1 (- (e u / pivot u)) e pivot) in zero by easy. rewrite <- zero. now field.
Qed.

(** A vector that is zero outside the pivots, and orthogonal to all the forms, is zero. *)
Definition determine (forms : list form) (pivots : list index) := forall x : point,
  (forall j, ~ In j pivots -> x j == 0) -> (forall f, In f forms -> value f x == 0) -> forall j, x j == 0.

Definition direction (P : point -> Prop) (d : form) :=
  exists x y, P x /\ P y /\ forall j, vector d j == x j - y j.

Section Dimension.
  Variable kept : list index.
  Implicit Type P : point -> Prop.

  Definition has_rank forms (rank : nat) :=
    exists pivots, length pivots = rank /\ NoDup pivots /\ incl pivots kept /\ determine forms pivots.

  Definition excess (r : relation) (x : point) := value (lhs r) x - rhs r.

  (** What affine functions of the kept variables do with an affine dependence. *)
  Definition affine (g : point -> Q) := forall weights,
    value weights (fun _ => 1) == 0 -> (forall v, In v kept -> value weights (fun x => x v) == 0) ->
      value weights g == 0.

  Lemma excess_is_affine r : only_in kept (lhs r) -> affine (excess r).
  Proof.
    intros inside w total zero.
    rewrite (value_linear w 1 (- rhs r) (value (lhs r)) (fun _ => 1)) by (intros; unfold excess; ring).
    rewrite total, (value_swap w (lhs r) (fun x => x)), value_zero; [ring |]. intros. rewrite zero by eauto.
    ring.
  Qed.

  Lemma extend g x points :
    independent kept points -> affine g -> (forall y, In y points -> g y == 0) -> ~ g x == 0 ->
    independent kept (x :: points).
  Proof.
    intros before is_affine zero nonzero [| [y t] w] [= -> <-] total balanced.
    pose proof (is_affine _ total balanced) as E. cbn [value] in *.
    rewrite value_zero in E by (intros y a Hy%(in_map fst); rewrite (zero y Hy); ring).
    assert (t == 0) as none by (destruct (Qmult_integral t (g x)); easy || lra).
    intros y a [[= _ <-] | ?]; [easy |]. eapply (before w); eauto; [lra |].
    intros v Hv%balanced. rewrite none in Hv. lra.
  Qed.

  Lemma at_least_mono P (P' : point -> Prop) d d' :
    at_least kept P d -> (forall x, P x -> P' x) -> (d' <= d)%Z -> at_least kept P' d'.
  Proof.
    intros (l & all & ? & ?) sub ?. exists l. split; [exact (Forall_impl _ sub all) | split; [easy | lia]].
  Qed.

  Lemma at_most_mono P (P' : point -> Prop) d d' :
    at_most kept P d -> (forall x, P' x -> P x) -> (d <= d')%Z -> at_most kept P' d'.
  Proof. intros most sub ? l all free. specialize (most l (Forall_impl _ sub all) free). lia. Qed.

  Lemma least_below_most P d e : at_least kept P d -> at_most kept P e -> (d <= e)%Z.
  Proof. intros (l & all & free & ?) most. specialize (most l all free). lia. Qed.

  Lemma at_least_nothing P : at_least kept P (-1).
  Proof. exists []. split; [easy | split; [now intros [] | cbn; lia]]. Qed.

  Lemma at_most_nothing P : (forall x, ~ P x) -> at_most kept P (-1).
  Proof. intros none l [| x ? Hx] _; [cbn; lia | now apply none in Hx]. Qed.

  Lemma one_point x : independent kept [x].
  Proof. apply (extend (fun _ => 1)); [now intros [] | now intros ? ? ? | easy | lra]. Qed.

  Lemma at_least_a_point P : at_least kept P 0 <-> exists x, P x.
  Proof.
    split.
    - intros (l & [| x ? ? ?] & _ & ?); [cbn in *; lia | eauto].
    - intros [x ?]. exists [x]. split; [auto | split; [apply one_point | easy]].
  Qed.

  Theorem at_most_by_equations equations rank :
    (forall r, In r equations -> only_in kept (lhs r)) -> has_rank (map lhs equations) rank ->
    at_most kept (solves equations) (Z.of_nat (length kept) - Z.of_nat rank).
  Proof.
    intros inside (pivots & <- & distinct & among & determined) points all free_points.
    set (is_pivot := has (set_of pivots)). set (free := filter (fun j => negb (is_pivot j)) kept).
    assert (length pivots <= length (filter is_pivot kept))%nat.
    { apply NoDup_incl_length; [easy |]. intros j Hj. apply filter_In. split; [auto | now apply has_set_of]. }
    assert (length free + length (filter is_pivot kept) = length kept)%nat.
    { unfold free. clear. induction kept as [| j l]; cbn; [| destruct (is_pivot j); cbn]; lia. }
    apply Z.nlt_ge. intro many.
    destruct (underdetermined points ((fun _ => 1) :: map (fun j x => x j) free))
      as (w & <- & (x & a & Hx & nonzero) & solved).
    { cbn. rewrite map_length. lia. }
    assert (total : value w (fun _ => 1) == 0) by (apply solved; now left).
    set (sum := fun j => if is_pivot j then value w (fun x => x j) else 0).
    assert (on_kept : forall j, In j kept -> sum j == value w (fun x => x j)).
    { intros j Hj. unfold sum. destruct (is_pivot j) eqn:E; [easy |]. symmetry. apply solved. right.
      apply (in_map (fun j (x : point) => x j)), filter_In. now rewrite E. }
    eapply nonzero, (free_points w); eauto. intros j Hj. rewrite <- on_kept by easy. apply determined.
    - intros i Hi. unfold sum. destruct (is_pivot i) eqn:E; [now apply has_set_of in E | easy].
    - intros f (r & <- & Hr)%in_map_iff.
      rewrite (value_same _ (fun j => value w (fun x => x j))) by (intros; eapply on_kept, inside; eauto).
      rewrite <- (value_swap w (lhs r) (fun x => x)), (value_times w (rhs r) (fun _ => 1)), total; [ring |].
      intros y b Hy%(in_map fst). rewrite Qmult_1_r. rewrite Forall_forall in all.
      exact (proj1 (Forall_forall _ _) (all y Hy) r Hr).
  Qed.

  Lemma vector_of_distinct w j a : NoDup (map fst w) -> In (j, a) w -> vector w j == a.
  Proof.
    induction w as [| [i b] w IH]; [easy |]. intros [absent distinct]%NoDup_cons_iff Hj.
    change (b * unit j i + vector w j == a). unfold unit. destruct Hj as [[= -> ->] | Hj].
    - rewrite vector_absent by easy. destruct (same_spec j j); [ring | easy].
    - rewrite IH by easy. destruct (same_spec i j) as [-> |]; [now apply (in_map fst) in Hj | ring].
  Qed.

  Theorem at_least_by_directions P directions rank :
    (exists x, P x) -> (forall d, In d directions -> direction P d) -> has_rank directions rank ->
    at_least kept P (Z.of_nat rank).
  Proof.
    intros [origin ?] inside (pivots & <- & distinct & among & determined).
    enough (forall k, (k <= length pivots)%nat -> exists x l, length l = k /\ Forall P (x :: l) /\
      independent kept (x :: l))
      as grown.
    { destruct (grown _ (le_n _)) as (x & l & <- & ? & ?). exists (x :: l). cbn [length].
      repeat split; easy || lia. }
    induction k as [| k IH]; intro short; [exists origin, []; auto using one_point |].
    destruct IH as (x & l & <- & all & free); [lia |].
    destruct (underdetermined pivots (map (fun y j => 1 * y j + -1 * x j) l))
      as (w & <- & (j & a & Hj & nonzero) & solved).
    { rewrite map_length. lia. }
    destruct (all_zero_or_not (fun d => value d (vector w)) directions) as [zero | (d & Hd & across)].
    { destruct nonzero. rewrite <- (vector_of_distinct w j a) by easy.
      apply determined; [apply vector_absent | easy]. }
    set (g := excess {| lhs := w; rhs := value w x |}).
    assert (exists y, P y /\ ~ g y == 0) as (y & ? & ?).
    { destruct (inside d Hd) as (y & z & ? & ? & E).
      rewrite value_vector, (value_linear w 1 (-1) y z) in across by (intros; rewrite E; ring).
      destruct (Qeq_dec (g y) 0); [exists z | now exists y]. split; [easy |]. unfold g, excess in *. cbn in *.
      lra. }
    exists y, (x :: l). repeat split; auto. apply (extend g); trivial.
    - apply excess_is_affine. intros v b Hv. apply among, (in_map fst _ _ Hv).
    - unfold g, excess. cbn [lhs rhs]. intros z [<- | Hz]; [ring |].
      pose proof (solved _ (in_map _ _ _ Hz)) as E. rewrite (value_linear w 1 (-1) z x) in E by easy. lra.
  Qed.

  (** Where two equations hold that are independent on a larger set, two dimensions are lost. *)
  Theorem loses_two P (part : point -> Prop) r s x y d :
    (forall z, part z -> P z /\ tight z r /\ tight z s) -> only_in kept (lhs r) -> only_in kept (lhs s) ->
    P x -> P y -> ~ excess r x * excess s y == excess r y * excess s x ->
    at_least kept part d -> at_least kept P (d + 2).
  Proof.
    intros inside Hr%excess_is_affine Hs%excess_is_affine Px Py different (l & all & free & ?).
    set (g := fun u z => excess s u * excess r z + - excess r u * excess s z).
    assert (is_affine : forall u, affine (g u)).
    { intros u w ? ?. rewrite (value_linear w (excess s u) (- excess r u) (excess r) (excess s)), (Hr w), (Hs w)
        by easy. ring. }
    assert (zero : forall u z, In z l -> g u z == 0).
    { intros u z Hz. rewrite Forall_forall in all. destruct (inside z (all z Hz)) as (_ & E & F).
      unfold g, excess, tight in *. rewrite E, F. ring. }
    exists (y :: x :: l). repeat split; [repeat constructor; trivial | | cbn [length]; lia].
    - eapply Forall_impl, all. apply inside.
    - apply (extend (g x)); [apply (extend (g y)) | | intros z [<- | ?] |]; auto; unfold g; lra.
  Qed.
End Dimension.
