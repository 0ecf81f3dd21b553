(** Trees of cases that prove inequalities on one piece. Emptiness is [0 <= -1], and an equation two
    inequalities. *)
From Exactfacet Require Export Boxes.

(** An orbit lists its members after the first, each as an earlier member and the place of a generator. *)
Inductive tree :=
| Branch (v : index) (b : Q) (low high : tree)
| Establish (v : index) (i : interval) (proof rest : tree)
| Orbit (j : index) (b : Q) (generators : list index) (members : list (index * nat)) (high low : tree)
| Tighten (multipliers : form) (rest : tree)
| Propagate (variables : list index) (rest : tree)
| Bound (multipliers : list form)
| Infeasible (multipliers : form)
| Conflict (variables : list index).

(** A map of columns, in which those that are not listed stay. *)
Definition image (s : table index) (j : index) := get j s j.
Definition moved (s : table index) (x : point) : point := fun j => x (image s j).
Definition renamed (s : table index) (r : relation) : relation :=
  {| lhs := under (image s) (lhs r); rhs := rhs r |}.
Definition is_fixed (s : table index) (f : form) :=
  forallb (fun t => negb (has s (fst t))) f || is_same_form (under (image s) f) f.

Lemma is_fixed_true s f x : is_fixed s f = true -> value f (moved s x) == value f x.
Proof.
  intros [H | H]%orb_prop.
  - passed. apply value_same. intros j a Hj%H. revert Hj. unfold moved, image, get, has. cbn.
    now destruct (find s j).
  - now rewrite <- (is_same_form_true _ _ x H), value_under.
Qed.

Definition absurd : relation := {| lhs := []; rhs := -1 |}.
Definition both_sides (equations : list relation) :=
  flat_map (fun r => sides (lhs r) (exactly (rhs r))) equations.

Lemma both_sides_true x equations : Forall (satisfies x) (both_sides equations) -> Forall (tight x) equations.
Proof.
  unfold both_sides. rewrite Forall_flat_map. apply Forall_impl. intros r ?%within_sides%within_ends.
  unfold tight. lra.
Qed.

Section Trees.
  Variables (forms : table form) (is_integer : index -> bool).
  Variables (own_split : option relation) (symmetries : table (table index)).
  Notation form_of := (form_of forms).
  Notation derives := (derives forms is_integer).

  Definition may_branch (f : form) (b : Q) :=
    is_integral is_integer f && is_whole b
    || match own_split with Some s => Qeq_bool (rhs s) b && is_same_form (lhs s) f | None => false end.

  (** The image of each point of the box satisfies the relation, if the point itself does. *)
  Definition keeps (b : box) (s : table index) (hints : list form) (r : relation) :=
    is_fixed s (lhs r) || existsb (derives b (renamed s r)) ([] :: hints).

  Definition orbit_of (j : index) (generators : list (table index)) (members : list (index * nat)) :=
    let extend found (m : index * nat) :=
      match nth_error generators (snd m) with
      | Some s => if existsb (same (fst m)) found then image s (fst m) :: found else found
      | None => found
      end in
    fold_left extend members [j].

  (** A goal in integers fails by a whole step, if at all. *)
  Definition deny (b : box) (goal : list relation) :=
    match goal with
    | [r] => let s := inject_Z (denominator (lhs r)) in
             if less 0 s && is_integral is_integer (scaled s (lhs r))
             then propagate is_integer (Some b) (under Left (scaled s (lhs r))) (floor (s * rhs r) + 1)
             else Some b
    | _ => Some b
    end.

  Definition as_cases (changes : list (index * interval)) :=
    flat_map (fun c => sides (form_of (fst c)) (snd c)) changes.

  (** [cases] is what the branches above assume. All other bounds follow from that. *)
  Fixpoint closes (t : tree) (state : option box) (cases goal : list relation) : bool :=
    match state with
    | None => true
    | Some b =>
        let assuming changes t := closes t (narrow_all b changes) (as_cases changes ++ cases) goal in
        match t with
        | Branch v c low high =>
            may_branch (form_of v) c && assuming [(v, up_to c)] low && assuming [(v, from (add c 1))] high
        | Establish v i proof rest =>
            closes proof state cases (sides (form_of v) i) && closes rest (narrow state (v, i)) cases goal
        | Orbit j c places members high low =>
            let generators := map (get Blank symmetries) places in
            let orbit := orbit_of j generators members in
            (* A point at which another column of the orbit is high has an image in the first case. *)
            is_whole c && forallb is_integer orbit
            && forallb (fun s => forallb (fun r => is_fixed s (lhs r)) goal && forallb (keeps b s []) cases)
                       generators
            && assuming [(Left j, from (add c 1))] high && assuming (map (fun k => (Left k, up_to c)) orbit) low
        | Tighten multipliers rest => closes rest (tighten forms b multipliers) cases goal
        | Propagate variables rest =>
            closes rest (fold_left (propagate_variable forms is_integer) variables state) cases goal
        | Bound multipliers => all_with (derives b) goal multipliers
        | Infeasible multipliers =>
            match highest b (weights forms [] multipliers) 0 with Some h => less h 0 | None => false end
        | Conflict variables =>
            match fold_left (propagate_variable forms is_integer) variables (deny b goal) with
            | None => true
            | Some _ => false
            end
        end
    end.

  Lemma keeps_true x b s hints r : (forall j, is_integer j = true -> whole (x j)) -> admits forms x (Some b) ->
    keeps b s hints r = true -> satisfies x r -> satisfies (moved s x) r.
  Proof.
    intros W inside [H | H]%orb_prop; unfold satisfies.
    - now rewrite (is_fixed_true _ _ x H).
    - passed. apply (derives_true _ _ x W _ _ _ inside) in H. unfold satisfies in H. cbn in H.
      now rewrite value_under in H.
  Qed.

  Lemma orbit_induction (P : index -> Prop) j generators members :
    P j -> (forall s k, In s generators -> P k -> P (image s k)) -> Forall P (orbit_of j generators members).
  Proof.
    intros first step. unfold orbit_of. assert (all : Forall P [j]) by auto. revert all. generalize [j].
    induction members as [| [k place] l IH]; intros found all; [easy |]. apply IH. cbn [fst snd].
    destruct (nth_error _ _) as [s |] eqn:E; [| easy]. destruct (existsb _ _) eqn:F; [| easy]. passed.
    constructor; [| easy]. apply step; [eapply nth_error_In, E |]. rewrite Forall_forall in all.
    match type of F with same _ ?i = _ => destruct (same_spec k i) as [-> |] end; auto. easy.
  Qed.

  (** The points that the tree is about. *)
  Variable P : point -> Prop.
  Hypothesis integers_are_whole : forall x, P x -> forall j, is_integer j = true -> whole (x j).
  Hypothesis split_holds : forall x s, P x -> own_split = Some s ->
    satisfies x s \/ rhs s + 1 <= value (lhs s) x.
  Hypothesis symmetric : forall x k, P x -> P (moved (get Blank symmetries k) x).

  Lemma may_branch_true f b x : may_branch f b = true -> P x -> value f x <= b \/ b + 1 <= value f x.
  Proof.
    intros [H | H]%orb_prop Px.
    - passed. apply whole_gap; [eapply is_integral_true; eauto | easy].
    - destruct own_split as [s |]; passed. destruct (split_holds x s Px eq_refl); unfold satisfies in *;
        match goal with E : is_same_form _ _ = true |- _ => apply (is_same_form_true _ _ x) in E end; lra.
  Qed.

  Definition entails (cases : list relation) (Q : point -> Prop) :=
    forall x, P x -> Forall (satisfies x) cases -> Q x.
  Definition is_sound (t : tree) := forall state cases goal, closes t state cases goal = true ->
    entails cases (fun x => admits forms x state) -> entails cases (fun x => Forall (satisfies x) goal).

  Lemma in_case t b changes cases goal : is_sound t ->
    closes t (narrow_all b changes) (as_cases changes ++ cases) goal = true ->
    entails cases (fun x => admits forms x (Some b)) ->
    entails cases (fun x => Forall (fun c => within (snd c) (level forms x (fst c))) changes ->
      Forall (satisfies x) goal).
  Proof.
    intros sound H inside x Px old new.
    assert (E : forall y, Forall (satisfies y) (as_cases changes) <-> Forall (fun c =>
      within (snd c) (level forms y (fst c))) changes).
    { intro. unfold as_cases. rewrite Forall_flat_map. split; apply Forall_impl; intro; apply within_sides. }
    apply (sound _ _ _ H); [| easy | now rewrite Forall_app, E].
    intros y Py [all%E ?]%Forall_app. rewrite Forall_forall in all.
    apply narrow_all_admits; [auto | intros v i; apply (all (v, i))].
  Qed.

  Lemma deny_admits b goal x : P x -> admits forms x (Some b) ->
    Forall (satisfies x) goal \/ admits forms x (deny b goal).
  Proof.
    intros Px inside. unfold deny. destruct goal as [| r [| ? ?]]; auto.
    generalize (inject_Z (denominator (lhs r))). intro s. cbv zeta.
    destruct (_ && _) eqn:E; [| auto]. apply andb_prop in E as [?%less_true W%(is_integral_true _ x)]; [| auto].
    destruct (floor_spec (s * rhs r)) as [F ?], (whole_gap _ _ W F) as [holds | ?].
    - left. repeat constructor. rewrite value_scaled in holds. unfold satisfies. nra.
    - right. apply propagate_admits; auto. now rewrite value_on_columns.
  Qed.

  Theorem closes_is_sound t : is_sound t.
  Proof.
    induction t as [v c low IHl high IHh | v i proof IHp rest IHr | j c places members high IHh low IHl
                   | y rest IH | l rest IH | ys | y | l]; intros [b |] cases goal H inside;
      try (intros x Px Cx; now destruct (inside x Px Cx)); cbn [closes] in H.
    - apply andb_prop in H as [[H Hl]%andb_prop Hh]. intros x Px Cx. pose proof (add_is_sum c 1).
      destruct (may_branch_true _ _ x H Px);
        [apply (in_case _ _ _ _ _ IHl Hl) | apply (in_case _ _ _ _ _ IHh Hh)]; trivial;
        (constructor; [apply within_ends; unfold level; cbn [fst]; split; trivial; lra | easy]).
    - apply andb_prop in H as [Hp Hr]. apply (IHr _ _ _ Hr). intros x Px Cx.
      apply narrow_admits; [auto | apply within_sides, (IHp _ _ _ Hp); trivial].
    - apply andb_prop in H as [[[[Wc%is_whole_true Wo]%andb_prop Hs]%andb_prop Hh]%andb_prop Hl].
      set (orbit := orbit_of _ _ _) in *. rewrite forallb_forall in Wo, Hs.
      assert (reach :
        Forall (fun k => entails cases (fun x => c + 1 <= x k -> Forall (satisfies x) goal)) orbit).
      { apply orbit_induction.
        - intros x Px Cx ?. apply (in_case _ _ _ _ _ IHh Hh); trivial. constructor; [| easy].
          apply within_ends. cbn [fst]. now rewrite level_of_column, add_is_sum.
        - intros s k Hin before x Px Cx high_image. destruct (andb_prop _ _ (Hs s Hin)) as [on_goal on_cases].
          rewrite forallb_forall in on_goal, on_cases. apply in_map_iff in Hin as (place & <- & _).
          assert (after : Forall (satisfies (moved (get Blank symmetries place) x)) goal).
          { apply before; [apply (symmetric x place Px) | | exact high_image]. specialize (inside x Px Cx).
            rewrite Forall_forall in *. intros r Hr.
            apply (keeps_true x b _ [] r (integers_are_whole x Px) inside); auto. }
          rewrite Forall_forall in *. intros r Hr. unfold satisfies.
          rewrite <- (is_fixed_true _ _ x (on_goal r Hr)). now apply after. }
      intros x Px Cx. rewrite Forall_forall in reach.
      destruct (Forall_Exists_dec (fun k => x k <= c)) with (l := orbit) as [all | (k & Hk & ?)%Exists_exists].
      + intro k. destruct (Qlt_le_dec c (x k)); [right; lra | now left].
      + apply (in_case _ _ _ _ _ IHl Hl); trivial. apply Forall_map. eapply Forall_impl, all.
        intros k ?. apply within_ends. cbn [fst]. now rewrite level_of_column.
      + apply (reach k); trivial. destruct (whole_gap (x k) c); eauto. easy.
    - apply (IH _ _ _ H). intros x Px Cx. apply tighten_admits; auto.
    - apply (IH _ _ _ H). intros x Px Cx. apply propagate_variables_admits; auto.
    - intros x Px Cx. apply Forall_forall. intros r [y Hy]%(all_with_true _ _ _ _ H).
      eapply derives_true; [| | exact Hy]; auto.
    - intros x Px Cx. destruct (highest _ _ _) eqn:E; passed.
      apply (highest_bounds _ _ _ _ (inside x Px Cx)) in E as [E _]. rewrite value_weights in E.
      cbn [value] in E. lra.
    - intros x Px Cx. destruct (deny_admits b goal x Px (inside x Px Cx)) as [| denied]; [easy |].
      apply (propagate_variables_admits forms is_integer x (integers_are_whole x Px) l) in denied.
      now destruct (fold_left _ _ _).
  Qed.
End Trees.

(** A symmetry comes with multipliers for the images of the piece's constraints, by their places. *)
Record tree_proof :=
  { own_forms : list form; symmetries : list (table index * table (list form)); root : tree }.

(** It is about the members at which [face] is tight, where the equations [known] hold too. *)
Definition proves (face known goal : list relation) (p : piece) (t : tree_proof) :=
  let listed := rows p ++ match split p with Some s => [(lhs s, anything)] | None => [] end
                ++ map (fun r => (lhs r, exactly (rhs r))) (face ++ known)
                ++ map (fun f => (f, anything)) (own_forms t) in
  let numbered := tabulate listed in
  let forms := mapped fst numbered in
  let integer_columns := set_of (integers p) in
  let is_integer := has integer_columns in
  let start := narrow_all Blank
    (under Left (bounds p) ++ map (fun e => (Right (fst e), snd (snd e))) (entries numbered)) in
  let is_symmetry b (s : table index * table (list form)) :=
    match split p with Some _ => false | None => true end
    && forallb (fun j => is_integer (image (fst s) j)) (integers p)
    && forallb (fun r => is_fixed (fst s) (lhs r)) face
    && forallb (fun e => forallb (keeps forms is_integer b (fst s) (get [] (snd s) (fst e)))
                                 (sides (fst (snd e)) (snd (snd e))))
               (entries (tabulate (constraints p))) in
  match start with Some b => forallb (is_symmetry b) (symmetries t) | None => true end
  && closes forms is_integer (split p) (tabulate (map fst (symmetries t))) (root t) start [] goal.

Theorem proves_true face known goal p t : proves face known goal p t = true ->
  (forall x, member p x -> Forall (tight x) face -> Forall (tight x) known) ->
  forall x, member p x -> Forall (tight x) face -> Forall (satisfies x) goal.
Proof.
  unfold proves. set (listed := rows p ++ _). set (forms := mapped _ _). set (start := narrow_all _ _).
  intros [are_symmetries H]%andb_prop follows. set (P := fun x => member p x /\ Forall (tight x) face).
  assert (W : forall x, P x -> forall j, has (set_of (integers p)) j = true -> whole (x j)).
  { intros x [(_ & W & _) _] j ?%has_set_of. auto. }
  assert (inside : forall x, P x -> admits forms x start).
  { intros x [M T]. apply narrow_all_admits; [intro; now apply within_ends |]. intros v i [Hv | Hv]%in_app_iff.
    - apply in_under in Hv as (j & -> & Hj). apply M, in_or_app. left. apply in_map_iff. now exists (j, i).
    - apply in_map_iff in Hv as ([k [f i']] & [= <- <-] & Hk%in_entries). unfold level, form_of, get, forms.
      rewrite find_mapped, Hk. cbn. assert (Hf : In (f, i') listed) by (apply in_tabulate; eauto).
      apply in_app_iff in Hf as [? | [Hf | [Hf | Hf]%in_app_iff]%in_app_iff].
      + apply M, in_or_app. now right.
      + destruct (split p); [destruct Hf as [[= <- <-] | []]; now apply within_ends | easy].
      + apply in_map_iff in Hf as (r & [= <- <-] & Hr).
        assert (all : Forall (tight x) (face ++ known)) by (apply Forall_app; auto).
        rewrite Forall_forall in all. apply all in Hr. apply within_ends. unfold tight in Hr. lra.
      + apply in_map_iff in Hf as (? & [= <- <-] & _). now apply within_ends. }
  intros x M T. eapply (closes_is_sound _ _ _ _ P W); [| | exact H | intros y Py _; auto | now split | easy].
  - intros y s [(_ & _ & S) _]. apply S.
  - clear x M T. intros x k Px. unfold get. destruct (find _ k) as [s |] eqn:E; [| exact Px].
    assert (In s (map fst (symmetries t))) as ([s' hints] & <- & Hs)%in_map_iff by (apply in_tabulate; eauto).
    specialize (inside x Px). destruct start as [b |]; [| easy]. rewrite forallb_forall in are_symmetries.
    apply are_symmetries in Hs. cbn [fst snd] in *.
    apply andb_prop in Hs as [[[unsplit on_integers]%andb_prop on_face]%andb_prop on_rows].
    rewrite forallb_forall in on_integers, on_face, on_rows. pose proof Px as [(M & _ & _) T].
    split; [split; [| split] |].
    + intros f i Hf. pose proof Hf as [place Hp%in_entries%on_rows]%in_tabulate. apply M, within_sides in Hf.
      apply within_sides. rewrite forallb_forall in Hp. rewrite Forall_forall in *. intros r Hr.
      eapply keeps_true; [apply (W x Px) | exact inside | apply Hp, Hr | auto].
    + intros j Hj. apply (W x Px). auto.
    + intros ? S. now rewrite S in unsplit.
    + rewrite Forall_forall in *. intros r Hr. unfold tight. rewrite is_fixed_true by auto. now apply T.
Qed.
