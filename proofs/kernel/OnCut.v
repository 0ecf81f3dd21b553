(** The kernel's second stage checks what a proof says of the cut or the objective. *)
From Exactfacet Require Export OnSet.

(** Why the face's equations hold along the rays of a piece: it is the only one, it has a point on the face,
    or its cone has a tree. *)
Inductive reason_for_rays := Alone | Touches (x : form) | OnCone (t : tree_proof).
Record cut_proof := {
  bound : option (Q * list tree_proof); combination : option form; factor : Q; face_combination : form;
  face_equations : list relation; face_trees : list tree_proof; face_rays : list reason_for_rays;
  face_rank : equations_rank; face_span : span; samples : list sample; rays : list family }.

Definition is_some {A} (o : option A) := match o with Some _ => true | None => false end.
Definition all_found {A} (l : list (option A)) :=
  if forallb is_some l then Some (flat_map (fun o => match o with Some a => [a] | None => [] end) l) else None.
Definition homogeneous (r : relation) : relation := {| lhs := lhs r; rhs := 0 |}.

Section OnCut.
  Variables (kept : list index) (pieces : list piece) (equations : list relation).
  Variables (s : set_facts) (cut : relation).
  Notation set := (hull pieces).
  Notation face := (face pieces cut).

  Definition holds_along_rays (further : list relation) (p : piece) (reason : reason_for_rays) :=
    match reason with
    | Alone => match live s with [_] => true | _ => false end
    | Touches x => are_members (prepare p) x [] && Qeq_bool (evaluate (lhs cut) (at_ (gathered x))) (rhs cut)
    | OnCone t =>
      proves (map homogeneous (cut :: equations)) [] (both_sides (map homogeneous further)) (cone p) t
    end.

  (** The evidence on the cut, once it is checked. Each point is one of the hull. *)
  Record cut_facts := {
    proven_bound : option Q; is_equation : bool; further : list relation; face_least : Z; face_most : Z;
    points : list point; is_unbounded : bool }.

  Definition is_at_most (proven_bound : option Q) (is_equation : bool) (b : Q) :=
    (most s <=? -1)%Z
    || is_equation && Qle_bool (rhs cut) b
    || match proven_bound with Some h => Qle_bool h b | None => false end.

  Definition check_cut (proof : cut_proof) : failure + cut_facts :=
    let further := face_equations proof in
    let proven_bound := option_map fst (bound proof) in
    let is_equation := is_some (combination proof) in
    need match bound proof with
         | Some (h, trees) => all_with (proves [] [] [{| lhs := lhs cut; rhs := h |}]) (live s) trees
         | None => true
         end or Validity;
    need match combination proof with
         | Some multipliers => combines equations multipliers cut
         | None => true
         end or Combination;
    need is_nil further
         || is_at_most proven_bound is_equation (rhs cut)
            && all_with (proves [cut] equations (both_sides further)) (live s) (face_trees proof)
            && all_with (holds_along_rays further) (live s) (face_rays proof) or FaceEquations;
    take top <- most_dimension kept (is_kept s) (cut :: equations ++ further) (face_rank proof) or FaceRank;
    take low <- least_dimension (ready s) (is_kept s) cut (face_span proof) or FacePoints;
    take found <- all_found (map (point_of (ready s)) (samples proof)) or Points;
    need forallb (passes (ready s) are_rays) (rays proof) or Points;
    inr {| proven_bound := proven_bound; is_equation := is_equation; further := further;
           face_least := if is_equation then least s else low;
           face_most := if match proven_bound with Some h => less h (rhs cut) | None => false end
                        then (-1)%Z else Z.min top (most s);
           points := map (fun x => at_ (gathered x)) found;
           is_unbounded :=
             existsb (fun f => existsb (fun r => less 0 (evaluate (lhs cut) (at_ (gathered r)))) (others f))
                     (rays proof) |}.

  Record cut_is_known (c : cut_facts) : Prop := {
    bounded : forall b, is_at_most (proven_bound c) (is_equation c) b = true ->
              forall x, set x -> value (lhs cut) x <= b;
    all_tight : is_equation c = true -> forall x, set x -> tight x cut;
    further_hold : forall x, face x -> Forall (tight x) (further c);
    face_at_least : at_least kept face (face_least c);
    face_at_most : at_most kept face (face_most c);
    points_inside : forall x, In x (points c) -> set x;
    without_end : is_unbounded c = true -> forall b, exists x, set x /\ b < value (lhs cut) x }.

  Hypothesis known : set_is_known kept pieces equations s.

  Lemma no_point P x d : at_most kept P d -> (d <= -1)%Z -> ~ P x.
  Proof.
    intros H ? ?. enough (0 <= d)%Z by lia.
    apply (least_below_most kept P); [apply at_least_a_point; eauto | easy].
  Qed.

  Lemma hull_pointwise x y : set x -> (forall j, y j == x j) -> set y.
  Proof. intros ? E. apply (Between _ x x (1 # 2)); trivial; [lra | intro; rewrite E; ring]. Qed.

  Lemma further_on_face further trees reasons : valid pieces cut ->
    all_with (proves [cut] equations (both_sides further)) (live s) trees = true ->
    all_with (holds_along_rays further) (live s) reasons = true -> forall x, face x -> Forall (tight x) further.
  Proof.
    intros is_valid on_points on_rays z Hz. apply Forall_forall. intros e He.
    pose proof (all_live known) as is_live.
    assert (members : forall p x, In p pieces -> member p x -> tight x cut -> tight x e).
    { intros p x Hp M T. destruct (all_with_true _ _ _ p on_points) as [t Ht]; [eauto |].
      apply proves_true with (x := x), both_sides_true in Ht; auto; [rewrite Forall_forall in Ht; auto |].
      intros. eapply (solved known), Member; eauto. }
    apply (equation_on_face pieces cut); trivial. intros (q & y & Hq & My & Ty) p r Hp R flat.
    pose proof R as [[x M] _].
    destruct (all_with_true _ _ _ p on_rays) as [[| w | t] H]; [eauto | | |]; cbn [holds_along_rays] in H.
    - apply (tight_along p cut e y); eauto. pose proof (is_live p x Hp M) as Lp.
      pose proof (is_live q y Hq My) as Lq.
      destruct (live s) as [| only [| ? ?]]; try easy. now destruct Lp as [<- | []], Lq as [<- | []].
    - apply andb_prop in H as [[? _]%are_members_true T%Qeq_bool_iff].
      rewrite evaluate_is_value, value_at_gathered in T.
      apply (tight_along p cut e (vector w)); eauto.
    - assert (along : forall e, In e equations -> value (lhs e) r == 0).
      { intros e' He'. apply (tight_along p trivial e' x); try easy. intros u Mu _.
        apply (proj1 (Forall_forall _ _) (solved known u (Member _ p u Hp Mu)) _ He'). }
      apply proves_true with (x := r), both_sides_true in H; auto using ray_in_cone.
      + rewrite Forall_map, Forall_forall in H. now apply H.
      + apply Forall_map, Forall_forall. intros e' [<- | ?%along]; easy.
  Qed.

  Theorem check_cut_is_sound proof c : check_cut proof = inr c -> cut_is_known c.
  Proof.
    unfold check_cut. rewrite (all_kept known). pose proof (all_ready known) as is_ready.
    destruct (match bound proof with Some _ => _ | None => _ end) eqn:V; [| easy].
    destruct (match combination proof with Some _ => _ | None => _ end) eqn:C; [| easy].
    destruct (is_nil _ || _) eqn:F; [| easy]. destruct (most_dimension _ _ _ _) as [top |] eqn:T; [| easy].
    destruct (least_dimension _ _ _ _) as [low |] eqn:B; [| easy]. unfold all_found.
    destruct (forallb is_some _); [| easy]. destruct (forallb _ (rays proof)) eqn:R; intros [= <-].
    assert (below : forall h, option_map fst (bound proof) = Some h -> forall x, set x ->
      value (lhs cut) x <= h).
    { destruct (bound proof) as [[h trees] |]; intros ? [= <-] x Hx.
      exact (Forall_inv (goal_on_hull _ _ _ _ (all_live known) V x Hx)). }
    assert (equation : is_some (combination proof) = true -> forall x, set x -> tight x cut).
    { destruct (combination proof); [| easy]. intros _ x ?%(solved known). eapply combines_true; eauto. }
    assert (limit :
      forall b, is_at_most (option_map fst (bound proof)) (is_some (combination proof)) b = true ->
                    forall x, set x -> value (lhs cut) x <= b).
    { intros b [[H | H]%orb_prop | H]%orb_prop x Hx.
      - passed. now destruct (no_point _ x _ (set_most known)).
      - passed. apply equation in Hx; [unfold tight in Hx; lra | easy].
      - destruct (option_map _ _) as [h |]; passed. specialize (below h eq_refl x Hx). lra. }
    assert (on_face : forall x, face x -> Forall (tight x) (face_equations proof)).
    { apply orb_prop in F as [| [[L ?]%andb_prop ?]%andb_prop]; [now destruct (face_equations proof) |].
      eapply further_on_face; eauto. exact (limit _ L). }
    split; cbn [proven_bound is_equation further face_least face_most points is_unbounded]; trivial.
    - destruct (is_some _); [| eapply least_dimension_true; eauto].
      eapply at_least_mono; [apply (set_least known) | split; auto | lia].
    - destruct (match option_map _ _ with Some _ => _ | None => _ end) eqn:S.
      + apply at_most_nothing. intros x [Hx Tx]. destruct (option_map _ _) as [h |]; passed.
        specialize (below h eq_refl x Hx). unfold tight in Tx. lra.
      + apply Z.min_case; (eapply at_most_mono; [| | apply Z.le_refl]);
          [eapply most_dimension_true, T | | apply (set_most known) | now intros ? []].
        intros x Fx. constructor; [apply Fx | apply Forall_app; split; [apply (solved known), Fx | auto]].
    - intros x (y & <- & ([z |] & (u & E & _)%in_map_iff & Hz)%in_flat_map)%in_map_iff; [| easy].
      destruct Hz as [-> | []].
      apply (hull_pointwise (vector y));
        [eapply point_of_true; eauto | intro; rewrite at_is_vector; apply value_gathered].
    - intros (f & Hf & (r & Hr & up%less_true)%existsb_exists)%existsb_exists b.
      rewrite evaluate_is_value, value_at_gathered in up.
      rewrite forallb_forall in R. apply R in Hf.
      destruct (passes_true _ _ is_ready _ _ Hf) as (p & Hp & Rp).
      apply (are_rays_true _ _ _ r) in Rp; [| easy]. pose proof Rp as [[x M] _].
      destruct (eventually_above (value (lhs cut) x) _ b up) as [start far], (far_along p x _ start M Rp)
        as (t & ?%far & ?).
      exists (shifted x t (vector r)). rewrite value_shifted. eauto using Member.
  Qed.
End OnCut.

Arguments bounded {kept pieces s cut c}.
Arguments all_tight {kept pieces s cut c}.
Arguments further_hold {kept pieces s cut c}.
Arguments face_at_least {kept pieces s cut c}.
Arguments face_at_most {kept pieces s cut c}.
Arguments points_inside {kept pieces s cut c}.
Arguments without_end {kept pieces s cut c}.
