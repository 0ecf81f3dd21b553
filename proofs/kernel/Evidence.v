(** Points of the hull, and bounds on the dimension of a face. The whole set is the face of [0 <= 0]. *)
From Exactfacet Require Export Rank Members Hull.

(** A member of the piece at that place, with moves from it or with rays of the piece. *)
Record family := { place : index; base : form; others : list form }.
Record span := { point_families : list family; ray_families : list family; span_rank : triangular_form }.
Inductive sample := Plain (f : family) | Mix (t : Q) (a b : sample) | Onward (a : sample) (f : family).

(** Equations leave no point if they combine to [0 = 1]. Otherwise each independent one takes a dimension. *)
Inductive equations_rank := Contradictory (multipliers : form) | Independent (t : triangular_form).

Definition trivial : relation := {| lhs := []; rhs := 0 |}.

Definition combines (equations : list relation) (multipliers : form) (r : relation) :=
  let numbered := tabulate equations in
  vanishes (add_forms (fun k => lhs (get trivial numbered k)) (gathered (lhs r)) (scaled (-1) multipliers))
  && Qeq_bool (evaluate multipliers (fun k => rhs (get trivial numbered k))) (rhs r).

Lemma combines_true equations multipliers r x :
  combines equations multipliers r = true -> solves equations x -> tight x r.
Proof.
  intros [H%(vanishes_true _ x) E%Qeq_bool_iff]%andb_prop all. unfold tight. rewrite <- E, evaluate_is_value.
  rewrite value_add_forms, value_gathered, value_scaled in H.
  rewrite (value_same multipliers (fun k => rhs (get trivial (tabulate equations) k))) in H; [lra |].
  intros k _ _. unfold get. destruct (find _ k) eqn:F; [| easy].
  apply (proj1 (Forall_forall _ _) all), in_tabulate. eauto.
Qed.

Definition most_dimension (kept : list index) is_kept (equations : list relation) (proof : equations_rank) :
  option Z :=
  match proof with
  | Contradictory multipliers =>
      if combines equations multipliers {| lhs := []; rhs := 1 |} then Some (-1)%Z else None
  | Independent t =>
      if forallb (fun r => is_only_in is_kept (lhs r)) equations && shows_rank is_kept (map lhs equations) t
      then Some (Z.of_nat (length kept) - rank_of t)%Z else None
  end.

Theorem most_dimension_true kept equations proof d :
  most_dimension kept (set_of kept) equations proof = Some d -> at_most kept (solves equations) d.
Proof.
  destruct proof; cbn [most_dimension]; [destruct (combines _ _ _) eqn:E | destruct (_ && _) eqn:E];
    intros [= <-].
  - apply at_most_nothing. intros x T%(combines_true _ _ _ _ E). discriminate T.
  - passed. apply at_most_by_equations; auto using shows_rank_true, is_only_in_true.
Qed.

Section Evidence.
  Variables (pieces : list piece) (ready : table prepared).
  Hypothesis is_ready : ready = tabulate (map prepare pieces).

  Definition passes (test : prepared -> form -> list form -> bool) (f : family) :=
    match find ready (place f) with Some p => test p (base f) (others f) | None => false end.

  Lemma passes_true test f :
    passes test f = true -> exists p, In p pieces /\ test (prepare p) (base f) (others f) = true.
  Proof.
    unfold passes. rewrite is_ready. destruct (find _ _) as [q |] eqn:E; [| easy].
    assert (In q (map prepare pieces)) as (p & <- & ?)%in_map_iff by (apply in_tabulate; eauto). eauto.
  Qed.

  Lemma points_in_hull f : passes are_members f = true ->
    hull pieces (vector (base f)) /\ forall m, In m (others f) -> hull pieces (vector (m ++ base f)).
  Proof. intros (p & ? & []%are_members_true)%passes_true. eauto using Member. Qed.

  Lemma rays_in_hull f r x t : passes are_rays f = true -> In r (others f) -> hull pieces x -> 0 <= t ->
    hull pieces (shifted x t (vector r)).
  Proof. intros (p & ? & ?)%passes_true ? ? ?. eauto using any_step_along, are_rays_true. Qed.

  Fixpoint point_of (s : sample) : option form :=
    match s with
    | Plain f => if passes are_members f then Some (base f) else None
    | Mix t a b =>
        match point_of a, point_of b with
        | Some x, Some y =>
            if less 0 t && less t 1 then Some (entries (add_form (add_form Blank t x) (1 - t) y)) else None
        | _, _ => None
        end
    | Onward a f =>
        match point_of a, others f with
        | Some x, [r] => if passes are_rays f then Some (r ++ x) else None
        | _, _ => None
        end
    end.

  Theorem point_of_true s : forall x, point_of s = Some x -> hull pieces (vector x).
  Proof.
    induction s as [f | t a IHa b IHb | a IH f]; cbn [point_of]; intro z.
    - destruct (passes _ f) eqn:E; intros [= <-]. now apply points_in_hull.
    - destruct (point_of a) as [x |], (point_of b) as [y |]; try easy. destruct (_ && _) eqn:E; intros [= <-].
      passed.
      apply (Between _ (vector x) (vector y) t); auto. intro. unfold vector. rewrite !value_add_form.
      cbn [entries value]. ring.
    - destruct (point_of a) as [x |], (others f) as [| r [| ? ?]] eqn:O; try easy.
      destruct (passes _ f) eqn:E; intros [= <-].
      apply passes_true in E as (p & ? & R). apply (Along _ (vector x) p (vector r)); auto.
      + apply (are_rays_true _ _ _ _ R). rewrite O. now left.
      + intro. unfold vector. rewrite value_app. ring.
  Qed.

  Definition least_dimension is_kept (c : relation) (s : span) : option Z :=
    match point_families s with
    | [] => Some (-1)%Z
    | first :: _ =>
        let normal := gathered (lhs c) in
        let is_flat f := forallb (fun d => is_zero (evaluate d (at_ normal))) (others f) in
        let back := scaled (-1) (base first) in
        if forallb (fun f => passes are_members f && Qeq_bool (evaluate (base f) (at_ normal)) (rhs c)
                             && is_flat f) (point_families s)
           && forallb (fun f => passes are_rays f && is_flat f) (ray_families s)
           && shows_rank is_kept (flat_map (fun f => (base f ++ back) :: others f) (point_families s)
                                  ++ flat_map others (ray_families s)) (span_rank s)
        then Some (rank_of (span_rank s)) else None
    end.

  Theorem least_dimension_true kept c s d : least_dimension (set_of kept) c s = Some d ->
    at_least kept (face pieces c) d.
  Proof.
    unfold least_dimension.
    destruct (point_families s) as [| first rest]; [intros [= <-]; apply at_least_nothing |].
    destruct (_ && _) eqn:E; intros [= <-].
    apply andb_prop in E as [[points rays]%andb_prop rank%shows_rank_true].
    rewrite forallb_forall in points, rays.
    assert (level : forall d, evaluate d (at_ (gathered (lhs c))) == value (lhs c) (vector d)).
    { intro. now rewrite evaluate_is_value, value_at_gathered, value_vector. }
    assert (on_face : forall f, In f (first :: rest) -> face pieces c (vector (base f))).
    { intros f [[?%points_in_hull T%Qeq_bool_iff]%andb_prop _]%points%andb_prop.
      rewrite level in T. now split. }
    assert (origin : face pieces c (vector (base first))) by (apply on_face; now left).
    eapply at_least_by_directions; [eauto | | exact rank].
    intros d [(f & Hf & [<- | Hd])%in_flat_map | (f & Hf & Hd)%in_flat_map]%in_app_iff.
    - exists (vector (base f)), (vector (base first)). split; [auto | split; [easy |]].
      intro. unfold vector. rewrite value_app, value_scaled. ring.
    - exists (vector (d ++ base f)), (vector (base f)).
      split; [| split; [auto | intro; unfold vector; rewrite value_app; ring]].
      destruct (on_face f Hf) as [_ T].
      apply points, andb_prop in Hf as [[[_ M]%points_in_hull _]%andb_prop flat].
      rewrite forallb_forall in flat. split; [auto |]. apply flat, is_zero_true in Hd. rewrite level in Hd.
      unfold tight in *.
      rewrite value_vector, value_app, <- !(value_vector (lhs c)). lra.
    - exists (shifted (vector (base first)) 1 (vector d)), (vector (base first)).
      split; [| split; [easy | intro; unfold shifted; ring]].
      destruct origin as [? T]. apply rays, andb_prop in Hf as [R flat]. rewrite forallb_forall in flat.
      split; [eapply rays_in_hull; eauto; lra |]. apply flat, is_zero_true in Hd. rewrite level in Hd.
      unfold tight in *.
      rewrite value_shifted. lra.
  Qed.
End Evidence.
