(** Tests for the points and rays of a piece. They go by columns, so that a sparse move costs little. *)
From Exactfacet Require Export Forms.

Record prepared := {
  own : piece; numbered : table (form * interval); limits : list (index * (form * interval));
  columns : table form; integer_columns : table Datatypes.unit }.

Definition enter (k : index) (t : table form) (term : index * Q) :=
  change (fun old => (k, snd term) :: match old with Some l => l | None => [] end) t (fst term).
Definition transposed (l : list (index * (form * interval))) :=
  fold_left (fun t e => fold_left (enter (fst e)) (fst (snd e)) t) l Blank.

Definition prepare (p : piece) :=
  let numbered := tabulate (constraints p) in
  let limits := entries numbered in
  {| own := p; numbered := numbered; limits := limits; columns := transposed limits;
     integer_columns := set_of (integers p) |}.

(** The value of each constraint at a vector. *)
Definition levels (p : prepared) (x : form) := add_forms (get [] (columns p)) Blank x.

Lemma transposed_is_right l j z :
  value (get [] (transposed l) j) z == value (map (fun e => (fst e, vector (fst (snd e)) j)) l) z.
Proof.
  unfold transposed. rewrite <- (Qplus_0_l (value (map _ _) _)). change 0 with (value (get [] Blank j) z).
  generalize (@Blank form).
  induction l as [| [k [f i]] l IH]; intro t; cbn [fold_left map value fst snd]; [ring |]. rewrite IH.
  enough (value (get [] (fold_left (enter k) f t) j) z == value (get [] t j) z + vector f j * z k) by lra.
  clear. revert t. unfold vector. induction f as [| [i a] f IH]; intro t; cbn [fold_left value]; [ring |].
  rewrite IH. unfold get, enter, unit. rewrite find_change. cbn [fst snd].
  destruct (same_spec i j) as [-> |]; cbn [value]; ring.
Qed.

Lemma levels_are_right p x k f i :
  find (numbered (prepare p)) k = Some (f, i) -> at_ (levels (prepare p) x) k == value f (vector x).
Proof.
  intro E. rewrite at_is_vector, value_vector. unfold vector at 1, levels. rewrite value_add_forms.
  cbn [entries value].
  rewrite Qplus_0_l. apply value_same. intros j _ _. cbn [prepare columns numbered] in *.
  rewrite transposed_is_right.
  pose proof (vector_of_entries (fun c : form * interval => vector (fst c) j) (tabulate (constraints p)) k)
    as H. now rewrite E in H.
Qed.

Definition keeps_limits (adapt : interval -> interval) (p : prepared) (found : table Q) :=
  forallb (fun e => is_within (adapt (snd (snd e))) (at_ found (fst e))) (limits p).

Lemma keeps_limits_true adapt p x f i : keeps_limits adapt (prepare p) (levels (prepare p) x) = true ->
  In (f, i) (constraints p) -> within (adapt i) (value f (vector x)).
Proof.
  unfold keeps_limits. intros H [k Hk]%in_tabulate. passed. rewrite <- (levels_are_right p x k f i Hk).
  now apply is_within_true, (H (k, (f, i))), in_entries.
Qed.

Definition is_whole_where_needed (p : prepared) (x : form) :=
  forallb (fun t => is_whole (snd t) || negb (has (integer_columns p) (fst t))) x.

Lemma is_whole_where_needed_true p x j : is_whole_where_needed (prepare p) x = true -> In j (integers p) ->
  whole (vector x j).
Proof.
  unfold is_whole_where_needed. intros H Hj%has_set_of. passed. apply value_whole. intros i a Hi%H. cbn in Hi.
  unfold unit.
  destruct (same_spec i j) as [-> |]; [| rewrite Qmult_0_r; apply (whole_integer 0)].
  rewrite Hj, orb_false_r in Hi. rewrite Qmult_1_r. now passed.
Qed.

(** The point comes as a function that makes it, since only a split needs it. *)
Definition avoids_split (p : piece) (x : Datatypes.unit -> form) :=
  match split p with
  | Some s =>
      let level := evaluate (lhs s) (at_ (gathered (x tt))) in
      Qle_bool level (rhs s) || Qle_bool (rhs s + 1) level
  | None => true
  end.

Lemma avoids_split_true p x s : avoids_split p x = true -> split p = Some s ->
  satisfies (vector (x tt)) s \/ rhs s + 1 <= value (lhs s) (vector (x tt)).
Proof.
  unfold avoids_split, satisfies. intros H E. rewrite E in H.
  rewrite <- value_at_gathered, <- evaluate_is_value.
  apply orb_prop in H as [|]; passed; auto.
Qed.

(** A point, and the point plus each move, are members. *)
Definition are_members (p : prepared) (x : form) (moves : list form) :=
  let found := levels p x in
  let is_move m :=
    forallb (fun e => is_within (snd (get ([], anything) (numbered p) (fst e)))
                                (add (at_ found (fst e)) (snd e))) (entries (levels p m))
    && is_whole_where_needed p m && avoids_split (own p) (fun _ => m ++ x) in
  keeps_limits (fun i => i) p found && is_whole_where_needed p x && avoids_split (own p) (fun _ => x)
    && forallb is_move moves.

Theorem are_members_true p x moves : are_members (prepare p) x moves = true ->
  member p (vector x) /\ forall m, In m moves -> member p (vector (m ++ x)).
Proof.
  intros [[[limited W]%andb_prop S]%andb_prop all]%andb_prop. rewrite forallb_forall in all. split.
  - split; [| split]; intros; [eapply (keeps_limits_true (fun i => i)) | eapply is_whole_where_needed_true
                              | eapply (avoids_split_true _ _ _ S)]; eauto.
  - intros m [[shifted Wm]%andb_prop Sm]%all%andb_prop. split; [| split].
    + intros f i Hf. rewrite value_vector, value_app, <- !(value_vector f). pose proof Hf as [k Hk]%in_tabulate.
      rewrite <- (levels_are_right p m k f i Hk). unfold at_, get.
      destruct (find (levels _ m) k) as [shift |] eqn:E.
      * rewrite forallb_forall in shifted. apply in_entries, shifted, is_within_true in E. unfold get in E.
        cbn [prepare numbered fst snd] in E.
        rewrite Hk, add_is_sum, Qplus_comm in E. now rewrite <- (levels_are_right p x k f i Hk).
      * rewrite Qplus_0_l. now apply (keeps_limits_true (fun i => i) p).
    + intros j Hj. unfold vector. rewrite value_app. apply whole_sum; eapply is_whole_where_needed_true; eauto.
    + intro s. apply (avoids_split_true _ _ _ Sm).
Qed.

(** [x] shows that the piece is not empty. *)
Definition are_rays (p : prepared) (x : form) (rays : list form) :=
  are_members p x [] && forallb (fun r => keeps_limits recession p (levels p r)) rays.

Theorem are_rays_true p x rays r : are_rays (prepare p) x rays = true -> In r rays -> ray p (vector r).
Proof.
  intros [[M _]%are_members_true all]%andb_prop Hr. passed. split; [eauto |]. intros f i.
  apply keeps_limits_true. auto.
Qed.
