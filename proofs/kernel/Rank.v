(** A lower bound on a rank, from a triangular form modulo a number.

    Each step makes a row from one of the forms and from earlier rows. It has 1 in its pivot, and 0 in all
    earlier pivots. So a whole vector on the pivots that is orthogonal to the forms is a multiple of the
    modulus. So is its quotient by the modulus, and so on for ever, which leaves only zero. *)
From Exactfacet Require Export Dimension.

(** [source] is a form's place in the list, and [earlier] names each row by its pivot. *)
Record elimination_step := { source : index; scale : Q; earlier : form; pivot : index }.
Record triangular_form := { modulus : Z; steps : list elimination_step }.

Section Rank.
  Variables (kept : list index) (is_kept : table Datatypes.unit) (m : Q) (forms : table form).
  Hypothesis kept_set : is_kept = set_of kept.

  Definition residue (a : Q) := add a (- m * floor (a / m)).
  Definition reduced (f : form) :=
    filter (fun t => negb (is_zero (snd t)) && has is_kept (fst t)) (map (fun t => (fst t, residue (snd t))) f).
  Definition row_of (rows : table form) (s : elimination_step) :=
    reduced (entries
      (add_forms (get [] rows) (add_form Blank (scale s) (get [] forms (source s))) (earlier s))).

  Fixpoint is_triangular (rows : table form) (l : list elimination_step) :=
    match l with
    | [] => true
    | s :: rest =>
        let row := row_of rows s in
        forallb (fun t => is_whole (snd t)) (earlier s)
        && forallb (fun t => is_whole (snd t) && negb (has rows (fst t))) row
        && Qeq_bool (evaluate row (unit (pivot s))) 1
        && has is_kept (pivot s) && negb (has rows (pivot s))
        && is_triangular (put rows (pivot s) row) rest
    end.

  Lemma pivots_are_new l : forall rows, is_triangular rows l = true ->
    NoDup (map pivot l) /\ forall j, In j (map pivot l) -> In j kept /\ has rows j = false.
  Proof.
    induction l as [| s l IH]; intros rows H; [split; [constructor | easy] |].
    cbn [is_triangular] in H.
    apply andb_prop in H as [[[_ inside]%andb_prop new%negb_true_iff]%andb_prop [distinct later]%IH].
    setoid_rewrite has_put in later. rewrite kept_set, has_set_of in inside. split.
    - constructor; [| easy]. intros [_ E]%later. now destruct (same_spec (pivot s) (pivot s)).
    - intros j [<- | [? []%orb_false_iff]%later]; auto.
  Qed.

  Definition multiple (q : Q) := exists z, whole z /\ q == m * z.

  Lemma multiple_of q a b c : multiple a -> multiple b -> whole c -> q == a + c * b -> multiple q.
  Proof.
    intros (y & ? & Ea) (z & ? & Eb) ? E. exists (y + c * z). split; [auto using whole_sum, whole_product |].
    rewrite E, Ea, Eb. ring.
  Qed.

  Lemma multiple_zero q : q == 0 -> multiple q.
  Proof. exists 0. split; [apply (whole_integer 0) | lra]. Qed.

  Lemma multiple_value {A} (f : list (A * Q)) x :
    (forall v a, In (v, a) f -> whole a /\ multiple (x v)) -> multiple (value f x).
  Proof.
    induction f as [| [v a] f IH]; intro H; [now apply multiple_zero |]. destruct (H v a); [now left |].
    apply (multiple_of _ (value f x) (x v) a); trivial;
      [apply IH; intros; apply H; now right | cbn [value]; ring].
  Qed.

  Variable x : point.
  Hypothesis is_whole_vector : forall j, whole (x j).
  Hypothesis is_on_kept : forall j, ~ In j kept -> x j == 0.
  Hypothesis is_orthogonal : forall k, value (get [] forms k) x == 0.

  Lemma reduced_is_congruent f : multiple (value (reduced f) x - value f x).
  Proof.
    induction f as [| [j a] f IH]; [apply multiple_zero; cbn; ring |].
    apply (multiple_of _ _ m (- floor (a / m) * x j) IH).
    - exists 1. split; [apply (whole_integer 1) | ring].
    - apply whole_product; [apply whole_opposite, floor_spec | easy].
    - assert (E : residue a == a + - m * floor (a / m)) by apply add_is_sum.
      unfold reduced. cbn [map filter fst snd]. fold (reduced f).
      destruct (is_zero_spec (residue a)) as [Z | _]; [| destruct (has is_kept j) eqn:K]; cbn [negb andb value].
      + setoid_replace a with (m * floor (a / m)) at 1 by lra. ring.
      + rewrite E. ring.
      + rewrite (is_on_kept j); [ring |]. rewrite <- has_set_of. congruence.
  Qed.

  Lemma all_are_multiples l : forall rows, is_triangular rows l = true ->
    (forall k, multiple (value (get [] rows k) x)) ->
    (forall j, has rows j = false -> ~ In j (map pivot l) -> multiple (x j)) ->
    forall j, has rows j = false -> multiple (x j).
  Proof.
    induction l as [| s l IH]; intros rows H old others j fresh; [auto |].
    cbn [is_triangular] in H. set (row := row_of rows s) in *. passed.
    assert (new : multiple (value row x)).
    { set (sum :=
        entries (add_forms (get [] rows) (add_form Blank (scale s) (get [] forms (source s))) (earlier s))).
      apply (multiple_of _ _ (value (earlier s) (fun k => value (get [] rows k) x)) 1
        (reduced_is_congruent sum));
        [apply multiple_value | apply (whole_integer 1) |].
      - intros k a Hk. split; [apply is_whole_true, (H (k, a) Hk) | apply old].
      - unfold row, row_of, sum. rewrite value_add_forms, value_add_form, is_orthogonal. cbn [entries value].
        ring. }
    assert (later : forall i, has rows i = false -> pivot s <> i -> multiple (x i)).
    { intros i Hi ?. eapply IH; [eassumption | | |].
      - intro k. unfold get, put. rewrite find_change. destruct (same (pivot s) k); [easy | apply old].
      - intros k. rewrite has_put. intros [? ?]%orb_false_iff ?. apply others; [easy |].
        intros [E | ?]; [| easy]. now destruct (same_spec (pivot s) k).
      - rewrite has_put, Hi. now destruct (same_spec (pivot s) i). }
    destruct (index_dec (pivot s) j) as [<- | ?]; [| auto].
    set (rest := fun i => if same i (pivot s) then 0 else x i).
    apply (multiple_of _ (value row x) (value row rest) (-1)); [easy | | apply (whole_integer (-1)) |].
    - apply multiple_value. intros i a Hi.
      match goal with H : forall _, In _ row -> _ |- _ => apply H in Hi end.
      cbn in Hi. passed. split; [easy |]. unfold rest.
      destruct (same_spec i (pivot s));
        [now apply multiple_zero | apply later; [now apply negb_true_iff | auto]].
    - rewrite (value_linear row 1 (x (pivot s)) rest (unit (pivot s)) x).
      + rewrite <- (evaluate_is_value row (unit _)).
        match goal with E : evaluate _ _ == 1 |- _ => rewrite E end. ring.
      + intros i _ _. unfold rest, unit. destruct (same_spec i (pivot s)) as [-> |]; ring.
  Qed.
End Rank.

Definition rank_of (t : triangular_form) := Z.of_nat (length (steps t)).
Definition shows_rank is_kept (forms : list form) (t : triangular_form) :=
  (2 <=? modulus t)%Z && is_triangular is_kept (inject_Z (modulus t)) (tabulate forms) Blank (steps t).

Theorem shows_rank_true kept forms t :
  shows_rank (set_of kept) forms t = true -> has_rank kept forms (length (steps t)).
Proof.
  intros [large%Z.leb_le H]%andb_prop. destruct (pivots_are_new _ _ _ _ eq_refl _ _ H) as [distinct inside].
  set (pivots := map pivot (steps t)) in *. set (m := inject_Z (modulus t)) in *.
  assert (2 <= m) by (change 2 with (inject_Z 2); unfold m; now rewrite <- Zle_Qle).
  exists pivots. repeat split; [apply map_length | easy | now intros j ?%inside |].
  assert (descent : forall n (x : point), (forall j, whole (x j)) -> (forall j, ~ In j pivots -> x j == 0) ->
    (forall f, In f forms -> value f x == 0) -> forall j z, x j == inject_Z z -> (Z.abs_nat z < n)%nat ->
      z = 0%Z).
  { induction n as [| n IH]; intros x W outside orthogonal j z E small; [lia |].
    assert (divisible : forall i, multiple m (x i)).
    { intro i. eapply (all_are_multiples kept _ m _ eq_refl x W); [| | exact H | | | easy].
      - intros k ?. apply outside. now intros ?%inside.
      - intro k. unfold get. destruct (find _ k) eqn:F; [apply orthogonal, in_tabulate; eauto | easy].
      - intro. now apply multiple_zero.
      - intros. now apply multiple_zero, outside. }
    destruct (divisible j) as (q & [y Ey] & Eq).
    assert (z = modulus t * y)%Z by (apply inject_Z_injective; rewrite inject_Z_mult, <- E, <- Ey; exact Eq).
    destruct (Z.eq_dec y 0); [lia |]. enough (y = 0%Z) by easy. apply (IH (fun i => / m * x i)) with j.
    - intro i. destruct (divisible i) as (r & ? & ->).
      now setoid_replace (/ m * (m * r)) with r by (field; lra).
    - intros i ->%outside. ring.
    - intros f Hf. rewrite (value_times f (/ m) x), orthogonal by easy. ring.
    - rewrite Eq, Ey. field. lra.
    - nia. }
  intros x outside orthogonal j. destruct (common_denominator x pivots) as (d & _ & ? & cleared).
  assert (W : forall i, whole (d * x i)).
  { intro i. destruct (in_dec index_dec i pivots) as [| Z%outside];
      [auto | exists 0%Z; rewrite Z; unfold inject_Z; ring]. }
  destruct (W j) as [z E]. assert (z = 0%Z) as ->; [| change (inject_Z 0) with 0 in E; nra].
  apply (descent (S (Z.abs_nat z)) (fun i => d * x i) W) with j; auto.
  - intros i ->%outside. ring.
  - intros f Hf. rewrite (value_times f d x), orthogonal by easy. ring.
Qed.
