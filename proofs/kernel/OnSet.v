(** The kernel's first stage checks what a proof says of the set, which many certificates may share. *)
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

Section OnSet.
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
End OnSet.

Arguments all_live {kept pieces equations s}.
Arguments all_ready {kept pieces equations s}.
Arguments all_kept {kept pieces equations s}.
Arguments solved {kept pieces equations s}.
Arguments set_least {kept pieces equations s}.
Arguments set_most {kept pieces equations s}.
Arguments solutions_most {kept pieces equations s}.
