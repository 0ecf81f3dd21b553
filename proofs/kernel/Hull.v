(** What holds on the members of the pieces holds on their hull. *)
From Exactfacet Require Export Forms.

Definition shifted (x : point) (t : Q) (r : point) : point := fun j => 1 * x j + t * r j.

Lemma value_shifted f x t r : value f (shifted x t r) == value f x + t * value f r.
Proof. rewrite (value_linear f 1 t x r); [ring | easy]. Qed.

Lemma eventually_above a s b : 0 < s -> exists limit, forall t, limit < t -> b < a + t * s.
Proof. exists ((b - a) / s). intros t ?. assert (s * ((b - a) / s) == b - a) by (field; lra). nra. Qed.

(** Steps along a ray meet members without end: each that keeps the integers whole and has crossed the split. *)
Lemma far_along (p : piece) x r limit :
  member p x -> ray p r -> exists t, limit < t /\ member p (shifted x t r).
Proof.
  intros (inside & W & S) [_ recedes].
  assert (exists start, forall t s, start < t -> split p = Some s ->
            satisfies (shifted x t r) s \/ rhs s + 1 <= value (lhs s) (shifted x t r)) as [start crossed].
  { destruct (split p) as [s |]; [| now exists 0]. specialize (S s eq_refl). unfold satisfies in *.
    destruct (Q_dec (value (lhs s) r) 0) as [[down | up] | flat];
      [destruct (eventually_above (- value (lhs s) x) (- value (lhs s) r) (- rhs s)) as [start far]; [lra |]
      | destruct (eventually_above (value (lhs s) x) (value (lhs s) r) (rhs s + 1)) as [start far]; [lra |]
        | set (start := 0)];
      exists start; intros t ? Ht [= <-]; rewrite value_shifted; try specialize (far t Ht); try rewrite flat;
        lra. }
  destruct (common_denominator r (integers p)) as (d & _ & ? & cleared).
  destruct (floor_spec (Qabs limit + Qabs start)) as [F ?]. set (n := floor (Qabs limit + Qabs start) + 1).
  pose proof (Qle_Qabs limit). pose proof (Qle_Qabs start). pose proof (Qabs_nonneg limit).
  pose proof (Qabs_nonneg start).
  assert (Qabs limit + Qabs start < n * d) by (unfold n; nra). exists (n * d). split; [lra | split; [| split]].
  - intros f i Hf. specialize (inside f i Hf). specialize (recedes f i Hf). rewrite value_shifted.
    revert inside recedes.
    unfold recession. destruct i as [[l |] [u |]]; rewrite !within_ends; cbn [lower upper option_map];
      intros [] []; split; trivial; nra.
  - intros j Hj. unfold shifted. rewrite Qmult_1_l, <- Qmult_assoc. apply whole_sum, whole_product; auto.
    apply whole_sum; [easy | apply (whole_integer 1)].
  - intro s. apply crossed. lra.
Qed.

Lemma valid_along (p : piece) c r : (forall x, member p x -> satisfies x c) -> ray p r -> value (lhs c) r <= 0.
Proof.
  intros is_valid R. pose proof R as [[x M] _]. apply Qnot_lt_le.
  intros [limit far]%(eventually_above (value (lhs c) x) _ (rhs c)).
  destruct (far_along p x r limit M R) as (t & ?%far & below%is_valid). unfold satisfies in below.
  rewrite value_shifted in below. lra.
Qed.

(** One member on the face shows that the face's equations hold along the rays that stay on it. *)
Lemma tight_along (p : piece) c e x r : (forall y, member p y -> tight y c -> tight y e) ->
  member p x -> tight x c -> ray p r -> value (lhs c) r == 0 -> value (lhs e) r == 0.
Proof.
  intros follows M T R flat.
  destruct (far_along p x r 0 M R) as (t & ? & far%follows); unfold tight in *; rewrite value_shifted in *.
  - specialize (follows x M T). destruct (Qmult_integral t (value (lhs e) r)); lra.
  - rewrite flat. lra.
Qed.

Section Hull.
  Variable pieces : list piece.

  Lemma hull_has_member x : hull pieces x -> exists p y, In p pieces /\ member p y.
  Proof. induction 1; eauto. Qed.

  Lemma value_along f (x r z : point) : (forall v, z v == x v + r v) -> value f z == value f x + value f r.
  Proof. intro E. rewrite (value_linear f 1 1 x r); [| intros; rewrite E]; ring. Qed.

  Theorem valid_on_hull c : (forall p x, In p pieces -> member p x -> satisfies x c) -> valid pieces c.
  Proof.
    intros is_valid z.
    induction 1 as [| x y t z _ ? _ ? ? E | x p r z _ ? Hp R E]; [eauto | |]; unfold satisfies in *.
    - rewrite (value_linear _ t (1 - t) x y) by auto. nra.
    - rewrite (value_along _ _ _ _ E). apply (valid_along p c) in R; [lra | intro; now apply is_valid].
  Qed.

  Theorem equation_on_face c e :
    valid pieces c -> (forall p x, In p pieces -> member p x -> tight x c -> tight x e) ->
    ((exists p x, In p pieces /\ member p x /\ tight x c) ->
     forall p r, In p pieces -> ray p r -> value (lhs c) r == 0 -> value (lhs e) r == 0) ->
    forall z, face pieces c z -> tight z e.
  Proof.
    intros is_valid on_members on_rays z [H T].
    enough (tight z e /\ exists p x, In p pieces /\ member p x /\ tight x c) by easy.
    induction H as [p x | x y t z Hx IHx Hy IHy ? E | x p r z Hx IH Hp R E]; [split; eauto | |];
      unfold tight in *.
    - apply is_valid in Hx, Hy. unfold satisfies in *.
      rewrite (value_linear (lhs c) t (1 - t) x y z) in T by auto.
      rewrite (value_linear (lhs e) t (1 - t) x y z) by auto.
      destruct IHx as [Ex ?]; [nra |]. destruct IHy as [Ey _]; [nra |]. split; [rewrite Ex, Ey; ring | easy].
    - apply is_valid in Hx. unfold satisfies in Hx. rewrite (value_along _ _ _ _ E) in T.
      rewrite (value_along _ _ _ _ E).
      assert (value (lhs c) r <= 0) by (apply (valid_along p); [intros; eapply is_valid, Member; eauto | easy]).
      destruct IH as [? some]; [lra |]. split; [| easy]. rewrite (on_rays some p r); trivial; lra.
  Qed.

  Lemma any_step_along x p r t : hull pieces x -> In p pieces -> ray p r -> 0 <= t ->
    hull pieces (shifted x t r).
  Proof.
    intros Hx Hp [some recedes] ?.
    apply (Along _ x p (fun j => t * r j)); trivial; [| intro; unfold shifted; ring].
    split; [easy |]. intros f i Hf%recedes. rewrite (value_times f t r) by easy. revert Hf.
    unfold recession. destruct i as [[l |] [u |]]; rewrite !within_ends; cbn [lower upper option_map];
      intros []; split; trivial; nra.
  Qed.
End Hull.

(** Its members are the directions in which a piece has no end. A split's form keeps its place as a row. *)
Definition cone (p : piece) : piece :=
  {| bounds := map (fun b => (fst b, recession (snd b))) (bounds p);
     rows := map (fun r => (fst r, recession (snd r))) (rows p)
             ++ match split p with Some s => [(lhs s, anything)] | None => [] end;
     integers := []; split := None |}.

Lemma ray_in_cone p r : ray p r -> member (cone p) r.
Proof.
  intros [_ recedes]. split; [| easy]. unfold constraints in *. cbn [cone bounds rows]. rewrite map_map.
  intros f i [(b & [= <- <-] & ?)%in_map_iff | [([g j] & [= <- <-] & ?)%in_map_iff | H]%in_app_iff]%in_app_iff.
  - apply recedes, in_or_app. left. apply in_map_iff. now exists b.
  - apply recedes, in_or_app. now right.
  - destruct (split p); [destruct H as [[= <- <-] | []]; now apply within_ends | easy].
Qed.
