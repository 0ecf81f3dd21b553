(** Bounds on the variables of a tree, and what multipliers and propagation derive from them.
    The variable [Left j] is the column j, and [Right k] is the form k. *)
From Exactfacet Require Export Forms.

Notation box := (table interval).

Definition negated (r : relation) : relation := {| lhs := scaled (-1) (lhs r); rhs := - rhs r |}.
Definition sides (f : form) (i : interval) : list relation :=
  match lower i with Some l => [negated {| lhs := f; rhs := l |}] | None => [] end ++
  match upper i with Some u => [{| lhs := f; rhs := u |}] | None => [] end.

Lemma within_sides f i x : within i (value f x) <-> Forall (satisfies x) (sides f i).
Proof.
  destruct i as [[l |] [u |]]; rewrite within_ends; cbn; rewrite ?Forall_cons_iff, ?Forall_nil_iff;
    unfold satisfies; cbn [negated lhs rhs]; rewrite ?value_scaled; intuition lra.
Qed.

Section Boxes.
  Variables (forms : table form) (is_integer : index -> bool).

  Definition form_of (v : index) : form :=
    match v with Left j => [(j, 1)] | Right k => get [] forms k | Here => [] end.
  Definition range (b : box) := get anything b.

  Definition tighter (is_better : Q -> Q -> bool) (old new : option Q) :=
    match old, new with
    | Some a, Some b => if is_better a b then new else old
    | None, _ => new
    | _, None => old
    end.
  Definition meet (i j : interval) :=
    {| lower := tighter less (lower i) (lower j); upper := tighter (fun a b => less b a) (upper i) (upper j) |}.

  (** [None] says that no point is left. *)
  Definition narrow (state : option box) (change : index * interval) : option box :=
    match state with
    | None => None
    | Some b => let i := meet (range b (fst change)) (snd change) in
                if in_order (lower i) (upper i) then Some (put b (fst change) i) else None
    end.
  Definition narrow_all (b : box) changes := fold_left narrow changes (Some b).

  (** The end of its range at which a term is greatest. *)
  Definition best_end (b : box) (t : index * Q) :=
    if is_zero (snd t) then Some 0
    else if less 0 (snd t) then upper (range b (fst t))
    else lower (range b (fst t)).
  Fixpoint highest (b : box) (terms : form) (sum : Q) : option Q :=
    match terms with
    | [] => Some sum
    | t :: rest => match best_end b t with Some e => highest b rest (add sum (snd t * e)) | None => None end
    end.

  (** A form as a sum of variables: the multipliers, and what they leave on the columns. *)
  Definition weights (f multipliers : form) : form :=
    multipliers ++ under Left (entries (add_forms form_of (gathered f) (scaled (-1) multipliers))).

  Definition is_integral (f : form) := forallb (fun t => is_integer (fst t) && is_whole (snd t)) f.
  Definition denominator (f : form) :=
    fold_left (fun d t => Z.mul d (Zpos (Qden (snd t)) / Z.gcd d (Zpos (Qden (snd t))))) f 1%Z.
  Definition coprime_factor (f : form) :=
    let d := inject_Z (denominator f) in
    d / inject_Z (fold_left (fun g t => Z.gcd g (Qfloor (d * snd t))) f 0%Z).

  Definition derives (b : box) (r : relation) (multipliers : form) :=
    match highest b (weights (lhs r) multipliers) 0 with
    | None => false
    | Some h => Qle_bool h (rhs r)
                || let s := coprime_factor (lhs r) in
                   less 0 s && is_integral (scaled s (lhs r)) && Qle_bool (floor (s * h)) (s * rhs r)
    end.

  Definition rounded_from (v : index) (q : Q) :=
    if match v with Left j => is_integer j | _ => false end then ceiling q else floor q.
  Definition rounded_to (v : index) (q : Q) :=
    if match v with Left j => is_integer j | _ => false end then floor q else ceiling q.

  (** The bound on a term that falls short of its best by at most the slack. *)
  Definition implied_bound (b : box) (slack : Q) (t : index * Q) : list (index * interval) :=
    let (v, a) := t in
    let i := range b v in
    if match lower i, upper i with Some l, Some u => Qle_bool (Qabs a * add u (- l)) slack | _, _ => false end
    then []
    else match best_end b t with
         | None => []
         | Some e =>
             let limit := add e (- (slack / a)) in
             if is_zero a then []
             else [(v, if less 0 a then from (rounded_from v limit) else up_to (rounded_to v limit))]
         end.

  (** From [least <= terms]. *)
  Definition propagate (state : option box) (terms : form) (least : Q) : option box :=
    match state with
    | None => None
    | Some b => match highest b terms (- least) with
                | None => state
                | Some slack =>
                    if less slack 0 then None else narrow_all b (flat_map (implied_bound b slack) terms)
                end
    end.

  Definition propagate_variable (state : option box) (v : index) : option box :=
    match state with
    | None => None
    | Some b =>
        let terms := under Left (form_of v) in
        let state :=
          match upper (range b v) with Some u => propagate state (scaled (-1) terms) (- u) | None => state end
        in
        match lower (range b v) with Some l => propagate state terms l | None => state end
    end.

  Definition pinned (b : box) (t : index * Q) : list (index * interval) :=
    match best_end b t with Some e => if is_zero (snd t) then [] else [(fst t, exactly e)] | None => [] end.

  (** Where multipliers derive [0 <= 0], each bound that they use holds with equality. *)
  Definition tighten (b : box) (multipliers : form) : option box :=
    let terms := weights [] multipliers in
    match highest b terms 0 with
    | Some h => if Qle_bool h 0 then narrow_all b (flat_map (pinned b) terms) else Some b
    | None => Some b
    end.

  Variable x : point.
  Hypothesis integers_are_whole : forall j, is_integer j = true -> whole (x j).

  Definition level (v : index) := value (form_of v) x.
  Definition admits (state : option box) :=
    match state with Some b => forall v, within (range b v) (level v) | None => False end.

  Lemma level_of_column j : level (Left j) == x j.
  Proof. unfold level. cbn [form_of value]. ring. Qed.

  Lemma value_on_columns f : value (under Left f) level == value f x.
  Proof. rewrite value_under. apply value_same. intros. apply level_of_column. Qed.

  Lemma narrow_admits state v i : admits state -> within i (level v) -> admits (narrow state (v, i)).
  Proof.
    destruct state as [b |]; [| easy]. intros old new. unfold narrow. cbn [fst snd].
    assert (both : within (meet (range b v) i) (level v)).
    { specialize (old v). revert old new. unfold meet. destruct (range b v) as [l u], i as [l' u'].
      rewrite !within_ends. cbn. intros [] [].
      split; [destruct l, l' | destruct u, u']; cbn; try destruct (less _ _); easy. }
    destruct (in_order _ _) eqn:E.
    - intro w. unfold range, get, put. rewrite find_change.
      destruct (same_spec v w) as [<- |]; [easy | apply old].
    - destruct (meet _ _) as [[l |] [u |]]; try easy. apply within_ends in both. cbn in E.
      rewrite (proj2 (Qle_bool_iff l u)) in E; [easy | lra].
  Qed.

  Lemma narrow_all_admits b changes :
    admits (Some b) -> (forall v i, In (v, i) changes -> within i (level v)) -> admits (narrow_all b changes).
  Proof.
    unfold narrow_all. generalize (Some b). induction changes as [| [v i] l IH]; intros state old new; [easy |].
    apply IH; [apply narrow_admits; [easy | apply new; now left] | intros; apply new; now right].
  Qed.

  Lemma best_end_is_best b v a e : admits (Some b) -> best_end b (v, a) = Some e -> a * level v <= a * e.
  Proof.
    intros inside. destruct (inside v) as [low high]. unfold best_end. cbn [fst snd].
    destruct (is_zero_spec a); [nra |]. destruct (less_spec 0 a); [intros ?%high | intros ?%low]; nra.
  Qed.

  (** The sum falls short of its highest value by at least as much as any one term. *)
  Lemma highest_bounds b terms : admits (Some b) -> forall sum h, highest b terms sum = Some h ->
    sum + value terms level <= h /\
    forall v a e, In (v, a) terms -> best_end b (v, a) = Some e ->
      a * e - a * level v <= h - sum - value terms level.
  Proof.
    intro inside. induction terms as [| [w c] terms IH]; intros sum h; cbn [highest value snd].
    - intros [= ->]. split; [lra | easy].
    - destruct (best_end b (w, c)) as [d |] eqn:E; [| easy]. intros [total each]%IH.
      pose proof (add_is_sum sum (c * d)). pose proof (best_end_is_best _ _ _ _ inside E). split; [lra |].
      intros v a e [[= <- <-] | Hv] F; [replace e with d by congruence | specialize (each v a e Hv F)]; lra.
  Qed.

  Lemma value_weights f multipliers : value (weights f multipliers) level == value f x.
  Proof.
    unfold weights. rewrite value_app, value_on_columns, value_add_forms, value_gathered, value_scaled.
    unfold level. ring.
  Qed.

  Lemma is_integral_true f : is_integral f = true -> whole (value f x).
  Proof.
    unfold is_integral. intro H. passed. apply value_whole. intros j a Hj%H. passed.
    apply whole_product; auto.
  Qed.

  Theorem derives_true b r multipliers : admits (Some b) -> derives b r multipliers = true -> satisfies x r.
  Proof.
    unfold derives, satisfies. intro inside. destruct (highest _ _ _) as [h |] eqn:E; [| easy].
    apply highest_bounds in E as [E _]; [| easy]. rewrite value_weights in E.
    generalize (coprime_factor (lhs r)).
    intros s [H | H]%orb_prop; passed; [lra |].
    match goal with W : is_integral _ = true |- _ => apply is_integral_true in W; rewrite value_scaled in W;
      apply (below_floor _ (s * h)) in W end; nra.
  Qed.

  Lemma rounding v q :
    (q <= level v -> rounded_from v q <= level v) /\ (level v <= q -> level v <= rounded_to v q).
  Proof.
    unfold rounded_from, rounded_to, ceiling. destruct (floor_spec q) as [_ ?], (floor_spec (- q)) as [_ ?].
    destruct v as [| j | k]; [| destruct (is_integer j) eqn:W |]; try (split; lra).
    apply integers_are_whole in W. rewrite <- level_of_column in W. split; [| now apply below_floor].
    intro. pose proof (below_floor _ (- q) (whole_opposite _ W)). lra.
  Qed.

  Theorem propagate_admits state terms least :
    admits state -> least <= value terms level -> admits (propagate state terms least).
  Proof.
    destruct state as [b |]; [| easy]. intros inside above. unfold propagate.
    destruct (highest _ _ _) as [slack |] eqn:E; [| easy]. apply highest_bounds in E as [total each]; [| easy].
    destruct (less_spec slack 0); [cbn; lra |]. apply narrow_all_admits; [easy |].
    intros v i ([w a] & Hw & Hv)%in_flat_map. unfold implied_bound in Hv.
    destruct (match lower _ with Some _ => _ | None => _ end); [easy |].
    destruct (best_end b (w, a)) as [e |] eqn:E; [| easy]. specialize (each w a e Hw E).
    destruct (is_zero_spec a); [easy |]. destruct Hv as [[= <- <-] | []].
    pose proof (add_is_sum e (- (slack / a))). assert (a * (slack / a) == slack) by now field.
    set (limit := add e _) in *. set (quotient := slack / a) in *.
    destruct (less_spec 0 a); apply within_ends; split; trivial; apply rounding; nra.
  Qed.

  Theorem propagate_variables_admits variables : forall state, admits state ->
    admits (fold_left propagate_variable variables state).
  Proof.
    induction variables as [| v l IH]; intros [b |] inside; try easy. apply IH. unfold propagate_variable.
    destruct (inside v) as [low high]. unfold level in low, high.
    destruct (lower _), (upper _); repeat apply propagate_admits; trivial;
      rewrite ?value_scaled, value_on_columns;
      try specialize (low _ eq_refl); try specialize (high _ eq_refl); lra.
  Qed.

  Theorem tighten_admits b multipliers : admits (Some b) -> admits (tighten b multipliers).
  Proof.
    intro inside. unfold tighten. destruct (highest _ _ _) as [h |] eqn:E; [| easy].
    apply highest_bounds in E as [_ each]; [| easy]. destruct (Qle_bool h 0) eqn:?; [| easy]. passed.
    apply narrow_all_admits; [easy |]. intros v i ([w a] & Hw & Hv)%in_flat_map. unfold pinned in Hv.
    destruct (best_end b (w, a)) as [e |] eqn:E; [| easy]. specialize (each w a e Hw E).
    rewrite value_weights in each. pose proof (best_end_is_best _ _ _ _ inside E).
    cbn [fst snd value] in Hv, each.
    destruct (is_zero_spec a); [easy |]. destruct Hv as [[= <- <-] | []]. apply within_ends.
    destruct (Qmult_integral a (e - level w)); lra.
  Qed.
End Boxes.
