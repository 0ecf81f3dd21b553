(** The kernel's last stage checks that each claim follows from what the first two have shown. *)
From Exactfacet Require Export OnCut.

Section Claims.
  Variables (kept : list index) (pieces : list piece) (equations : list relation).
  Variables (s : set_facts) (cut : relation) (proof : cut_proof) (c : cut_facts).
  Notation set := (hull pieces).
  Notation face := (face pieces cut).

  Definition has_point := (0 <=? least s)%Z || negb (is_nil (points c)).
  Definition is_valid := is_at_most s cut (proven_bound c) (is_equation c) (rhs cut).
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
    | AtMost b => is_at_most s cut (proven_bound c) (is_equation c) b
    | Reaches b => existsb (fun x => Qle_bool b (level_at x)) (points c)
    | Unbounded => is_unbounded c
    | Exceeds x b => less b (level_at x)
    | Level x b => Qeq_bool (level_at x) b
    | Multiple other =>
        less 0 (factor proof) && Qeq_bool (rhs other) (factor proof * rhs cut)
          && is_same_form (lhs other) (scaled (factor proof) (lhs cut))
    end.

  Hypotheses (known : set_is_known kept pieces equations s) (cut_known : cut_is_known kept pieces s cut c).

  Lemma has_point_true : has_point = true -> nonempty pieces.
  Proof.
    intros [H | H]%orb_prop.
    - passed. apply (at_least_a_point kept). eapply at_least_mono; [apply (set_least known) | easy | easy].
    - pose proof (points_inside cut_known). destruct (points c) as [| x]; [easy |]. exists x. cbn in *.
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
      pose proof (least_below_most _ _ _ _ (endless (Z.abs (most s) + 1)%Z ltac:(lia)) (set_most known)).
      lia.
  Qed.

  Lemma has_pair_true d : has_pair = true -> at_least kept face d -> at_least kept set (d + 2).
  Proof.
    unfold has_pair. rewrite (all_kept known).
    intros [Hc%is_only_in_true (e & He & [Ke%is_only_in_true H]%andb_prop)%existsb_exists]%andb_prop.
    apply existsb_exists in H as (? & (x & <- & Hx)%in_map_iff &
      (? & (y & <- & Hy)%in_map_iff & H%negb_true_iff%Qeq_bool_neq)%existsb_exists).
    unfold level_at in H. cbn [fst snd] in H. rewrite !evaluate_is_value in H.
    apply (loses_two kept set face cut e x y); auto using (points_inside cut_known).
    intros z Fz. split; [apply Fz | split; [apply Fz |]].
    exact (proj1 (Forall_forall _ _) (further_hold cut_known z Fz) e He).
  Qed.

  Theorem follows_is_sound claimed : follows claimed = true -> holds kept pieces cut equations claimed.
  Proof.
    pose proof (set_least known) as SL. pose proof (set_most known) as SM.
    pose proof (face_at_least cut_known) as FL. pose proof (face_at_most cut_known) as FM.
    pose proof (bounded cut_known (rhs cut) : is_valid = true -> valid pieces cut) as V.
    pose proof has_point_true as N.
    assert (least_set : forall d, d = least s -> at_least kept set d) by now intros ? ->.
    assert (most_set : forall d, d = most s -> at_most kept set d) by now intros ? ->.
    assert (least_face : forall d, d = face_least c -> at_least kept face d) by now intros ? ->.
    destruct claimed; cbn [follows holds]; unfold has_both_dimensions, level_at; intro test; passed;
      rewrite ?evaluate_is_value in *; auto.
    - intros [x Hx]. now apply (no_point _ _ x _ SM).
    - eexists. split; [eapply (points_inside cut_known); eassumption | intros v Hv%test; now passed].
    - repeat split; auto. intro x. now apply (no_point _ _ x _ FM).
    - split; [auto | now apply (all_tight cut_known)].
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
    - split; [apply (solved known) | eapply at_most_mono; [apply (solutions_most known) | easy | easy]].
    - intros x Fx. apply (combines_true _ _ _ _ test). constructor; [apply Fx |].
      apply Forall_app. split; [apply (solved known), Fx | now apply (further_hold cut_known)].
    - now apply (bounded cut_known).
    - eexists. split; [eapply (points_inside cut_known) |]; eassumption.
    - now apply (without_end cut_known).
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
Definition check_claims kept equations s cut (proof : cut_proof) (claims : list claim) : option failure :=
  match check_cut kept equations s cut proof with
  | inl reason => Some reason
  | inr c => option_map Unproven (first_unproven kept equations s cut proof c claims)
  end.

Theorem accepted_claims_hold kept pieces equations set_proof known cut cut_proof claims :
  check_set kept pieces equations set_proof = inr known ->
  check_claims kept equations known cut cut_proof claims = None ->
  Forall (holds kept pieces cut equations) claims.
Proof.
  intros S%check_set_is_sound. unfold check_claims. destruct (check_cut _ _ _ _ _) as [| c] eqn:C; [easy |].
  destruct (first_unproven _ _ _ _ _ _ _) eqn:F; [easy |]. intros _.
  eapply all_follow; eauto using check_cut_is_sound.
Qed.
