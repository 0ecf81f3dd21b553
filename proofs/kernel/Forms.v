(** Linear forms and sparse vectors. Both are lists of terms, in which an index may repeat. *)
From Exactfacet Require Export Tables.

Notation form := (list (index * Q)).
Notation point := (index -> Q).
Notation relation := (@relation index).
Notation piece := (@piece index).

Definition scaled {A} (c : Q) (f : list (A * Q)) := map (fun t => (fst t, c * snd t)) f.

Section Values.
  Context {A : Type}.
  Implicit Types (f g : list (A * Q)) (x y z : A -> Q).

  Lemma value_app f g x : value (f ++ g) x == value f x + value g x.
  Proof. induction f as [| []]; cbn [app value]; lra. Qed.

  Lemma value_scaled c f x : value (scaled c f) x == c * value f x.
  Proof.
    induction f as [| [] ? IH]; cbn [scaled map value fst snd]; [| fold (scaled c f); rewrite IH]; ring.
  Qed.

  Lemma value_linear f s t x y z :
    (forall v a, In (v, a) f -> z v == s * x v + t * y v) -> value f z == s * value f x + t * value f y.
  Proof.
    induction f as [| [v a] f IH]; intro H; cbn [value]; [ring |].
    rewrite IH, (H v a); [ring | now left | intros; eapply H; right; eauto].
  Qed.

  Lemma value_times f s x z : (forall v a, In (v, a) f -> z v == s * x v) -> value f z == s * value f x.
  Proof. intro H. rewrite (value_linear f s 0 x x); [ring |]. intros. rewrite H by eauto. ring. Qed.

  Lemma value_same f x z : (forall v a, In (v, a) f -> z v == x v) -> value f z == value f x.
  Proof. intro H. rewrite (value_times f 1 x); [ring |]. intros. rewrite H by eauto. ring. Qed.

  Lemma value_zero f z : (forall v a, In (v, a) f -> a * z v == 0) -> value f z == 0.
  Proof.
    induction f as [| [v a] f IH]; intro H; cbn [value]; [easy |].
    rewrite IH, (H v a); [ring | now left | intros; apply H; now right].
  Qed.

  Lemma value_whole f x : (forall v a, In (v, a) f -> whole (a * x v)) -> whole (value f x).
  Proof.
    induction f as [| [v a] f IH]; intro H; cbn [value]; [apply (whole_integer 0) |].
    apply whole_sum; [apply H; now left | apply IH; intros; apply H; now right].
  Qed.
End Values.

Lemma value_swap {A B} (f : list (A * Q)) (g : list (B * Q)) m :
  value f (fun a => value g (m a)) == value g (fun b => value f (fun a => m a b)).
Proof.
  induction f as [| [a c] f IH]; cbn [value].
  - symmetry. apply value_zero. intros. ring.
  - rewrite IH. symmetry. rewrite (value_linear g c 1 (m a) (fun b => value f (fun a => m a b))); intros; ring.
Qed.

Lemma value_under step (f : form) x : value (under step f) x == value f (fun i => x (step i)).
Proof. induction f as [| [] ? IH]; cbn; [easy |]. unfold under in IH. now rewrite IH. Qed.

Definition evaluate (f : form) (x : point) := fold_left (fun sum t => add sum (snd t * x (fst t))) f 0.

Lemma evaluate_is_value f x : evaluate f x == value f x.
Proof.
  unfold evaluate. rewrite <- (Qplus_0_l (value f x)). generalize 0.
  induction f as [| [] ? IH]; intro; cbn [fold_left value fst snd]; [| rewrite IH, add_is_sum]; ring.
Qed.

(** The point that a list of terms stands for. *)
Definition unit (j i : index) : Q := if same i j then 1 else 0.
Definition vector (f : form) : point := fun j => value f (unit j).

Lemma value_vector f g : value f (vector g) == value g (vector f).
Proof.
  unfold vector. rewrite value_swap. apply value_same. intros j _ _. apply value_same. intros i _ _.
  unfold unit. destruct (same_spec i j), (same_spec j i); easy || congruence.
Qed.

Lemma vector_absent f j : ~ In j (map fst f) -> vector f j == 0.
Proof.
  intro H. apply value_zero. intros i a Hi%(in_map fst). unfold unit.
  destruct (same_spec i j); [now subst | ring].
Qed.

Definition at_ (t : table Q) : point := get 0 t.
Definition plus (a : Q) (old : option Q) := match old with Some b => add b a | None => a end.
Definition add_form (t : table Q) (c : Q) (f : form) :=
  fold_left (fun t term => change (plus (c * snd term)) t (fst term)) f t.
Definition gathered := add_form Blank 1.

Lemma value_change a i : forall t x, value (entries (change (plus a) t i)) x == value (entries t) x + a * x i.
Proof.
  induction i; intros [| l [b |] r] x; cbn [change entries plus]; rewrite ?value_app, ?value_under, ?IHi;
    cbn [entries value]; rewrite ?add_is_sum; ring.
Qed.

Lemma value_add_form c f x :
  forall t, value (entries (add_form t c f)) x == value (entries t) x + c * value f x.
Proof.
  unfold add_form.
  induction f as [| [] ? IH]; intro; cbn [fold_left value fst snd]; rewrite ?IH, ?value_change; ring.
Qed.

Lemma value_gathered f x : value (entries (gathered f)) x == value f x.
Proof. unfold gathered. rewrite value_add_form. cbn [entries value]. ring. Qed.

Lemma vector_of_entries {A} (g : A -> Q) t : forall j,
  vector (map (fun e => (fst e, g (snd e))) (entries t)) j == match find t j with Some a => g a | None => 0 end.
Proof.
  assert (forall step l,
    map (fun e => (fst e, g (snd e))) (under step l) = under step (map (fun e => (fst e, g (snd e))) l))
    as commute by (intros; unfold under; now rewrite !map_map).
  assert (forall l : form, value l (fun _ => 0) == 0) as nothing by (intro; apply value_zero; intros; ring).
  unfold vector, unit. induction t as [| l IHl a r IHr]; intro j; cbn [entries find]; [easy |].
  rewrite !map_app, !value_app, !commute, !value_under.
  destruct j, a; cbn [same map value fst snd]; rewrite ?IHl, ?IHr, ?nothing; ring.
Qed.

Lemma at_is_vector t j : at_ t j == vector (entries t) j.
Proof.
  unfold at_, get. rewrite <- (vector_of_entries (fun a => a)).
  erewrite map_ext, map_id; [easy | now intros []].
Qed.

Lemma value_at_gathered f g : value f (at_ (gathered g)) == value f (vector g).
Proof. apply value_same. intros. rewrite at_is_vector. apply value_gathered. Qed.

(** A sum of the forms that [form_of] gives, with these weights. *)
Definition add_forms {A} (form_of : A -> form) (t : table Q) (weights : list (A * Q)) :=
  fold_left (fun t w => add_form t (snd w) (form_of (fst w))) weights t.

Lemma value_add_forms {A} (form_of : A -> form) weights x : forall t,
  value (entries (add_forms form_of t weights)) x
  == value (entries t) x + value weights (fun k => value (form_of k) x).
Proof.
  unfold add_forms. induction weights as [| [] ? IH]; intro; cbn [fold_left value fst snd];
    rewrite ?IH, ?value_add_form; ring.
Qed.

Definition vanishes (t : table Q) := forallb (fun e => is_zero (snd e)) (entries t).

Lemma vanishes_true t x : vanishes t = true -> value (entries t) x == 0.
Proof.
  unfold vanishes. intro H. passed. apply value_zero. intros v a Z%H. passed. cbn in Z. rewrite Z. ring.
Qed.

Definition is_same_form (f g : form) := vanishes (add_form (gathered f) (-1) g).

Lemma is_same_form_true f g x : is_same_form f g = true -> value f x == value g x.
Proof. intros H%(vanishes_true _ x). rewrite value_add_form, value_gathered in H. lra. Qed.

Definition only_in (names : list index) (f : form) := forall v a, In (v, a) f -> In v names.
Definition is_only_in (names : table Datatypes.unit) (f : form) := forallb (fun t => has names (fst t)) f.

Lemma is_only_in_true names f : is_only_in (set_of names) f = true -> only_in names f.
Proof. unfold is_only_in. intros H v a Hv. passed. apply has_set_of, (H _ Hv). Qed.
