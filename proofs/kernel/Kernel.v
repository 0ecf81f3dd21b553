(** The kernel. It first checks what a proof says of the set, which many certificates may share, then what it
    says of the cut, and last that each claim follows. *)
From Exactfacet Require Export Trees Evidence.

Inductive failure :=
| Emptiness | SetEquations | SetRank | SetPoints
| Validity | Combination | FaceEquations | FaceRank | FacePoints | Points
| Unproven (place : nat).

Notation "'need' test 'or' reason ; rest" :=
  (if test then rest else inl reason) (at level 200, test at level 100, reason at level 0).
Notation "'take' x <- found 'or' reason ; rest" :=
  (match found with Some x => rest | None => inl reason end)
  (at level 200, x name, found at level 100, reason at level 0).

(** [emptiness] has an entry for each piece. All other lists of trees are for the pieces that are left. *)
Record set_proof := {
  emptiness : list (option tree_proof); equation_trees : list tree_proof;
  set_rank : equations_rank; set_span : span }.
Record set_facts := {
  live : list piece; ready : table prepared; is_kept : table Datatypes.unit;
  least : Z; most : Z; most_of_solutions : Z }.

(** Why the face's equations hold along the rays of a piece: it is the only one, it has a point on the face,
    or its cone has a tree. *)
Inductive reason_for_rays := Alone | Touches (x : form) | OnCone (t : tree_proof).
Record cut_proof := {
  bound : option (Q * list tree_proof); combination : option form; factor : Q; face_combination : form;
  face_equations : list relation; face_trees : list tree_proof; face_rays : list reason_for_rays;
  face_rank : equations_rank; face_span : span; samples : list sample; rays : list family }.

Fixpoint not_proven_empty (pieces : list piece) (trees : list (option tree_proof)) : option (list piece) :=
  match pieces, trees with
  | p :: pieces, None :: trees => option_map (cons p) (not_proven_empty pieces trees)
  | p :: pieces, Some t :: trees => if proves [] [] [absurd] p t then not_proven_empty pieces trees else None
  | _, _ => Some pieces
  end.

Lemma not_proven_empty_true pieces : forall trees live p x,
  not_proven_empty pieces trees = Some live -> In p pieces -> member p x -> In p live.
Proof.
  induction pieces as [| q pieces IH]; intros [| [t |] trees] live p x; cbn [not_proven_empty];
    try now intros [= <-].
  - destruct (proves _ _ _ q t) eqn:E; [| easy]. intros ? [-> | ?] M; [| eauto].
    apply proves_true with (x := x), Forall_inv in E; auto. now destruct E.
  - destruct (not_proven_empty pieces trees) eqn:E; intros [= <-] [-> | ?] M; [now left | right; eauto].
Qed.

Definition is_nil {A} (l : list A) := match l with [] => true | _ => false end.
Definition is_some {A} (o : option A) := match o with Some _ => true | None => false end.
Definition all_found {A} (l : list (option A)) :=
  if forallb is_some l then Some (flat_map (fun o => match o with Some a => [a] | None => [] end) l) else None.
Definition homogeneous (r : relation) : relation := {| lhs := lhs r; rhs := 0 |}.

Section Kernel.
  Variables (kept : list index) (pieces : list piece) (equations : list relation).
  Notation set := (hull pieces).

  Definition check_set (proof : set_proof) : failure + set_facts :=
    let is_kept := set_of kept in
    let ready := tabulate (map prepare pieces) in
    take live <- not_proven_empty pieces (emptiness proof) or Emptiness;
    need is_nil equations || all_with (proves [] [] (both_sides equations)) live (equation_trees proof)
      or SetEquations;
    take top <- most_dimension kept is_kept equations (set_rank proof) or SetRank;
    take least <- least_dimension ready is_kept trivial (set_span proof) or SetPoints;
    inr {| live := live; ready := ready; is_kept := is_kept; least := least;
           most := if is_nil live then (-1)%Z else top; most_of_solutions := top |}.

  Record set_is_known (s : set_facts) : Prop := {
    all_live : forall p x, In p pieces -> member p x -> In p (live s);
    all_ready : ready s = tabulate (map prepare pieces);
    all_kept : is_kept s = set_of kept;
    solved : forall x, set x -> solves equations x;
    set_least : at_least kept set (least s);
    set_most : at_most kept set (most s);
    solutions_most : at_most kept (solves equations) (most_of_solutions s) }.

  Lemma goal_on_hull live goal trees : (forall p x, In p pieces -> member p x -> In p live) ->
    all_with (proves [] [] goal) live trees = true -> forall x, set x -> Forall (satisfies x) goal.
  Proof.
    intros is_live H x Hx. apply Forall_forall. intros r Hr. apply (valid_on_hull pieces r); [| easy].
    intros p y Hp M.
    destruct (all_with_true _ _ _ p H) as [t Ht]; [eauto |]. apply proves_true with (x := y) in Ht; auto.
    rewrite Forall_forall in Ht. auto.
  Qed.

  Theorem check_set_is_sound proof s : check_set proof = inr s -> set_is_known s.
  Proof.
    unfold check_set. destruct (not_proven_empty _ _) as [remaining |] eqn:L; [| easy].
    destruct (_ || _) eqn:E; [| easy]. destruct (most_dimension _ _ _ _) as [top |] eqn:T; [| easy].
    destruct (least_dimension _ _ _ _) as [low |] eqn:B; intros [= <-].
    pose proof (fun p x => not_proven_empty_true _ _ _ p x L) as is_live. apply most_dimension_true in T.
    assert (all : forall x, set x -> solves equations x).
    { intros x Hx. apply orb_prop in E as [| E];
        [destruct equations; [constructor | easy] | eapply both_sides_true, goal_on_hull; eauto]. }
    split; cbn; trivial.
    - eapply at_least_mono; [eapply least_dimension_true, B; easy | now intros ? [] | lia].
    - destruct remaining; cbn; [| eapply at_most_mono; eauto; lia].
      apply at_most_nothing. intros x (p & y & Hp & M)%hull_has_member. now destruct (is_live p y).
  Qed.

  Variables (s : set_facts) (cut : relation).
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

  Hypothesis known : set_is_known s.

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
    pose proof (all_live _ known) as is_live.
    assert (members : forall p x, In p pieces -> member p x -> tight x cut -> tight x e).
    { intros p x Hp M T. destruct (all_with_true _ _ _ p on_points) as [t Ht]; [eauto |].
      apply proves_true with (x := x), both_sides_true in Ht; auto; [rewrite Forall_forall in Ht; auto |].
      intros. eapply (solved _ known), Member; eauto. }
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
        apply (proj1 (Forall_forall _ _) (solved _ known u (Member _ p u Hp Mu)) _ He'). }
      apply proves_true with (x := r), both_sides_true in H; auto using ray_in_cone.
      + rewrite Forall_map, Forall_forall in H. now apply H.
      + apply Forall_map, Forall_forall. intros e' [<- | ?%along]; easy.
  Qed.

  Theorem check_cut_is_sound proof c : check_cut proof = inr c -> cut_is_known c.
  Proof.
    unfold check_cut. rewrite (all_kept _ known). pose proof (all_ready _ known) as is_ready.
    destruct (match bound proof with Some _ => _ | None => _ end) eqn:V; [| easy].
    destruct (match combination proof with Some _ => _ | None => _ end) eqn:C; [| easy].
    destruct (is_nil _ || _) eqn:F; [| easy]. destruct (most_dimension _ _ _ _) as [top |] eqn:T; [| easy].
    destruct (least_dimension _ _ _ _) as [low |] eqn:B; [| easy]. unfold all_found.
    destruct (forallb is_some _); [| easy]. destruct (forallb _ (rays proof)) eqn:R; intros [= <-].
    assert (below : forall h, option_map fst (bound proof) = Some h -> forall x, set x ->
      value (lhs cut) x <= h).
    { destruct (bound proof) as [[h trees] |]; intros ? [= <-] x Hx.
      exact (Forall_inv (goal_on_hull _ _ _ (all_live _ known) V x Hx)). }
    assert (equation : is_some (combination proof) = true -> forall x, set x -> tight x cut).
    { destruct (combination proof); [| easy]. intros _ x ?%(solved _ known). eapply combines_true; eauto. }
    assert (limit :
      forall b, is_at_most (option_map fst (bound proof)) (is_some (combination proof)) b = true ->
                    forall x, set x -> value (lhs cut) x <= b).
    { intros b [[H | H]%orb_prop | H]%orb_prop x Hx.
      - passed. now destruct (no_point _ x _ (set_most _ known)).
      - passed. apply equation in Hx; [unfold tight in Hx; lra | easy].
      - destruct (option_map _ _) as [h |]; passed. specialize (below h eq_refl x Hx). lra. }
    assert (on_face : forall x, face x -> Forall (tight x) (face_equations proof)).
    { apply orb_prop in F as [| [[L ?]%andb_prop ?]%andb_prop]; [now destruct (face_equations proof) |].
      eapply further_on_face; eauto. exact (limit _ L). }
    split; cbn [proven_bound is_equation further face_least face_most points is_unbounded]; trivial.
    - destruct (is_some _); [| eapply least_dimension_true; eauto].
      eapply at_least_mono; [apply (set_least _ known) | split; auto | lia].
    - destruct (match option_map _ _ with Some _ => _ | None => _ end) eqn:S.
      + apply at_most_nothing. intros x [Hx Tx]. destruct (option_map _ _) as [h |]; passed.
        specialize (below h eq_refl x Hx). unfold tight in Tx. lra.
      + apply Z.min_case; (eapply at_most_mono; [| | apply Z.le_refl]);
          [eapply most_dimension_true, T | | apply (set_most _ known) | now intros ? []].
        intros x Fx. constructor; [apply Fx | apply Forall_app; split; [apply (solved _ known), Fx | auto]].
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

  Section Claims.
    Variables (proof : cut_proof) (c : cut_facts).

    Definition has_point := (0 <=? least s)%Z || negb (is_nil (points c)).
    Definition is_valid := is_at_most (proven_bound c) (is_equation c) (rhs cut).
    Definition has_both_dimensions :=
      (least s =? most s)%Z && (face_least c =? face_most c)%Z && (0 <=? face_least c)%Z.
    Definition level_at (x : point) := evaluate (lhs cut) x.

    (** Two points at which the cut and a further equation of its face have independent excesses. *)
    Definition has_pair :=
      is_only_in (is_kept s) (lhs cut)
      && existsb (fun e =>
           let excesses := map (fun x => (level_at x - rhs cut, evaluate (lhs e) x - rhs e)) (points c) in
           is_only_in (is_kept s) (lhs e)
           && existsb (fun a =>
             existsb (fun b => negb (Qeq_bool (fst a * snd b) (fst b * snd a))) excesses) excesses)
         (further c).

    Definition follows (claimed : claim) : bool :=
      match claimed with
      | Empty => (most s <=? -1)%Z
      | Nonempty => has_point
      | Inside x => existsb (fun y => forallb (fun v => Qeq_bool (y v) (x v)) kept) (points c)
      | Valid => is_valid
      | Slack => has_point && is_valid && (face_most c <=? -1)%Z
      | Improper => has_point && is_equation c
      | Facet => is_valid && has_both_dimensions && (face_most c + 1 =? least s)%Z
      | SmallerFace => is_valid && has_both_dimensions && (face_most c + 2 <=? least s)%Z
      | Weak => has_point && is_valid && ((face_most c <=? -1)%Z || (face_most c + 2 <=? least s)%Z || has_pair)
      | Dimension low high => ((low <=? least s)%Z || (low <=? 0)%Z && has_point) && (most s <=? high)%Z
      | FaceDimension low high => (low <=? face_least c)%Z && (face_most c <=? high)%Z
      | Equations d => (most_of_solutions s <=? d)%Z
      | OnFace r => combines (cut :: equations ++ further c) (face_combination proof) r
      | AtMost b => is_at_most (proven_bound c) (is_equation c) b
      | Reaches b => existsb (fun x => Qle_bool b (level_at x)) (points c)
      | Unbounded => is_unbounded c
      | Exceeds x b => less b (level_at x)
      | Level x b => Qeq_bool (level_at x) b
      | Multiple other =>
          less 0 (factor proof) && Qeq_bool (rhs other) (factor proof * rhs cut)
            && is_same_form (lhs other) (scaled (factor proof) (lhs cut))
      end.

    Hypothesis cut_known : cut_is_known c.

    Lemma has_point_true : has_point = true -> nonempty pieces.
    Proof.
      intros [H | H]%orb_prop.
      - passed. apply (at_least_a_point kept). eapply at_least_mono; [apply (set_least _ known) | easy | easy].
      - pose proof (points_inside _ cut_known). destruct (points c) as [| x]; [easy |]. exists x. cbn in *.
        auto.
    Qed.

    Lemma two_below_is_weak : nonempty pieces ->
      (forall d, (0 <= d)%Z -> at_least kept face d -> at_least kept set (d + 2)) ->
      ~ facet kept pieces cut /\ ~ improper pieces cut.
    Proof.
      intros some%(at_least_a_point kept) gap. split.
      - intros (_ & d & ? & [L _] & [_ M]). apply gap in L; [| easy]. pose proof (least_below_most _ _ _ _ L M).
        lia.
      - intros [_ all]. assert (endless : forall d, (0 <= d)%Z -> at_least kept set d).
        { apply natlike_ind; [easy |]. intros d ? IH.
          eapply at_least_mono; [apply (gap d) | easy | lia]; trivial.
          eapply at_least_mono; [exact IH | split; auto | lia]. }
        pose proof (least_below_most _ _ _ _ (endless (Z.abs (most s) + 1)%Z ltac:(lia)) (set_most _ known)).
        lia.
    Qed.

    Lemma has_pair_true d : has_pair = true -> at_least kept face d -> at_least kept set (d + 2).
    Proof.
      unfold has_pair. rewrite (all_kept _ known).
      intros [Hc%is_only_in_true (e & He & [Ke%is_only_in_true H]%andb_prop)%existsb_exists]%andb_prop.
      apply existsb_exists in H as (? & (x & <- & Hx)%in_map_iff &
        (? & (y & <- & Hy)%in_map_iff & H%negb_true_iff%Qeq_bool_neq)%existsb_exists).
      unfold level_at in H. cbn [fst snd] in H. rewrite !evaluate_is_value in H.
      apply (loses_two kept set face cut e x y); auto using (points_inside _ cut_known).
      intros z Fz. split; [apply Fz | split; [apply Fz |]].
      exact (proj1 (Forall_forall _ _) (further_hold _ cut_known z Fz) e He).
    Qed.

    Theorem follows_is_sound claimed : follows claimed = true -> holds kept pieces cut equations claimed.
    Proof.
      pose proof (set_least _ known) as SL. pose proof (set_most _ known) as SM.
      pose proof (face_at_least _ cut_known) as FL. pose proof (face_at_most _ cut_known) as FM.
      pose proof (bounded _ cut_known (rhs cut) : is_valid = true -> valid pieces cut) as V.
      pose proof has_point_true as N.
      assert (least_set : forall d, d = least s -> at_least kept set d) by now intros ? ->.
      assert (most_set : forall d, d = most s -> at_most kept set d) by now intros ? ->.
      assert (least_face : forall d, d = face_least c -> at_least kept face d) by now intros ? ->.
      destruct claimed; cbn [follows holds]; unfold has_both_dimensions, level_at; intro test; passed;
        rewrite ?evaluate_is_value in *; auto.
      - intros [x Hx]. now apply (no_point _ x _ SM).
      - eexists. split; [eapply (points_inside _ cut_known); eassumption | intros v Hv%test; now passed].
      - repeat split; auto. intro x. now apply (no_point _ x _ FM).
      - split; [auto | now apply (all_tight _ cut_known)].
      - split; [auto |]. exists (face_most c).
        repeat split; try lia; trivial; (apply least_set + apply most_set + apply least_face); lia.
      - split; [auto |]. exists (face_most c), (most s).
        repeat split; try lia; trivial; (apply least_set + apply most_set + apply least_face); lia.
      - split; [auto | split; [auto |]]. apply two_below_is_weak; [auto |]. intros d ? L.
        pose proof (least_below_most _ _ _ _ L FM).
        match goal with H : _ || _ = true |- _ => apply orb_prop in H as [[|]%orb_prop |] end; passed;
          [lia | apply (at_least_mono _ _ _ _ _ SL); auto; lia | now apply has_pair_true].
      - split; [| now apply (at_most_mono _ _ _ _ _ SM)].
        match goal with H : _ || _ = true |- _ =>
          apply orb_prop in H as [|] end; passed; [now apply (at_least_mono _ _ _ _ _ SL) |].
        apply (at_least_mono kept set set 0); trivial. now apply at_least_a_point, N.
      - split; [now apply (at_least_mono _ _ _ _ _ FL) | now apply (at_most_mono _ _ _ _ _ FM)].
      - split; [apply (solved _ known) | eapply at_most_mono; [apply (solutions_most _ known) | easy | easy]].
      - intros x Fx. apply (combines_true _ _ _ _ test). constructor; [apply Fx |].
        apply Forall_app. split; [apply (solved _ known), Fx | now apply (further_hold _ cut_known)].
      - now apply (bounded _ cut_known).
      - eexists. split; [eapply (points_inside _ cut_known) |]; eassumption.
      - now apply (without_end _ cut_known).
      - exists (factor proof). repeat split; trivial. intro x. rewrite <- value_scaled.
        now apply is_same_form_true.
    Qed.

    Fixpoint first_unproven (claims : list claim) : option nat :=
      match claims with
      | [] => None
      | claimed :: rest => if follows claimed then option_map S (first_unproven rest) else Some O
      end.

    Lemma all_follow claims : first_unproven claims = None -> Forall (holds kept pieces cut equations) claims.
    Proof.
      induction claims as [| claimed rest IH]; cbn; [easy |].
      destruct (follows claimed) eqn:E, (first_unproven rest); try easy.
      auto using follows_is_sound.
    Qed.
  End Claims.

  (** [None] is acceptance. *)
  Definition check_claims (proof : cut_proof) (claims : list claim) : option failure :=
    match check_cut proof with
    | inl reason => Some reason
    | inr c => option_map Unproven (first_unproven proof c claims)
    end.
End Kernel.

Theorem accepted_claims_hold kept pieces equations set_proof known cut cut_proof claims :
  check_set kept pieces equations set_proof = inr known ->
  check_claims kept equations known cut cut_proof claims = None ->
  Forall (holds kept pieces cut equations) claims.
Proof.
  intros S%check_set_is_sound. unfold check_claims. destruct (check_cut _ _ _ _ _) as [| c] eqn:C; [easy |].
  destruct (first_unproven _ _ _ _ _ _ _) eqn:F; [easy |]. intros _.
  eapply all_follow; eauto using check_cut_is_sound.
Qed.
