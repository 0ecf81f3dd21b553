(** Maps from numbers, as binary trees. A number is a path: 0, 2 i + 1 or 2 i + 2. *)
From Exactfacet Require Export Numbers.

Inductive index := Here | Left (i : index) | Right (i : index).

Fixpoint same (i j : index) :=
  match i, j with Here, Here => true | Left i, Left j | Right i, Right j => same i j | _, _ => false end.

Lemma same_spec i : forall j, reflect (i = j) (same i j).
Proof. induction i; intros [| j | j]; cbn; try destruct (IHi j); constructor; congruence. Qed.

Lemma index_dec (i j : index) : {i = j} + {i <> j}.
Proof. destruct (same_spec i j); auto. Qed.

Inductive table A := Blank | Node (l : table A) (entry : option A) (r : table A).
Arguments Blank {A}.
Arguments Node {A}.

Definition under {A} (step : index -> index) (l : list (index * A)) := map (fun e => (step (fst e), snd e)) l.

Section Tables.
  Context {A : Type}.

  Fixpoint find (t : table A) (i : index) {struct t} : option A :=
    match t with
    | Blank => None
    | Node l a r => match i with Here => a | Left i => find l i | Right i => find r i end
    end.

  Definition get (default : A) t i := match find t i with Some a => a | None => default end.
  Definition has t i := match find t i with Some _ => true | None => false end.

  Fixpoint change (f : option A -> A) (t : table A) (i : index) {struct i} : table A :=
    match i, t with
    | Here, Blank => Node Blank (Some (f None)) Blank
    | Here, Node l a r => Node l (Some (f a)) r
    | Left i, Blank => Node (change f Blank i) None Blank
    | Left i, Node l a r => Node (change f l i) a r
    | Right i, Blank => Node Blank None (change f Blank i)
    | Right i, Node l a r => Node l a (change f r i)
    end.

  Definition put t i a := change (fun _ => a) t i.

  Lemma find_change f i :
    forall t j, find (change f t i) j = if same i j then Some (f (find t i)) else find t j.
  Proof. induction i; intros [| l a r] [| j | j]; cbn; now rewrite ?IHi. Qed.

  Fixpoint entries (t : table A) : list (index * A) :=
    match t with
    | Blank => []
    | Node l a r =>
        match a with Some a => [(Here, a)] | None => [] end ++ under Left (entries l) ++ under Right (entries r)
    end.

  Lemma in_under step i (a : A) l : In (i, a) (under step l) <-> exists j, i = step j /\ In (j, a) l.
  Proof.
    unfold under. rewrite in_map_iff. split.
    - intros ([j b] & [= <- <-] & ?). eauto.
    - intros (j & -> & ?). now exists (j, a).
  Qed.

  Lemma in_entries t : forall i a, In (i, a) (entries t) <-> find t i = Some a.
  Proof.
    induction t as [| l IHl b r IHr]; intros i a; cbn; [easy |].
    rewrite !in_app_iff, !in_under. setoid_rewrite IHl. setoid_rewrite IHr. split.
    - intros [H | [(j & -> & H) | (j & -> & H)]]; trivial. destruct b; [| easy].
      now destruct H as [[= <- <-] | []].
    - destruct i; [intros ->; cbn | |]; eauto.
  Qed.

  (** As in a Braun tree, the new entry gets the number 0 and all others move up by one. *)
  Fixpoint push (a : option A) (t : table A) : table A :=
    match t with Blank => Node Blank a Blank | Node l b r => Node (push b r) a l end.

  Definition tabulate (l : list A) := fold_left (fun t a => push (Some a) t) (rev' l) Blank.

  Lemma in_push t :
    forall a b, (exists i, find (push a t) i = Some b) <-> a = Some b \/ exists i, find t i = Some b.
  Proof.
    induction t as [| l _ c r IH]; intros a b; cbn; split.
    - intros [[] ?]; now auto.
    - intros [? | []]; [now exists Here | easy].
    - intros [[| i | i] H]; [auto | right ..]; [| now exists (Left i)].
      destruct (proj1 (IH c b)) as [? | [j ?]]; [eauto | now exists Here | now exists (Right j)].
    - intros [? | [[| i | i] H]]; [now exists Here | | now exists (Right i) |];
        (destruct (proj2 (IH c b)) as [j ?]; [eauto | now exists (Left j)]).
  Qed.

  Lemma in_tabulate l a : (exists i, find (tabulate l) i = Some a) <-> In a l.
  Proof.
    unfold tabulate, rev'. rewrite <- rev_alt, <- fold_left_rev_right, rev_involutive. induction l; cbn.
    - now split; intros [].
    - rewrite in_push, IHl. split; intros [?|?]; auto; left; congruence.
  Qed.
End Tables.

Fixpoint mapped {A B} (f : A -> B) (t : table A) : table B :=
  match t with Blank => Blank | Node l a r => Node (mapped f l) (option_map f a) (mapped f r) end.

Lemma find_mapped {A B} (f : A -> B) t : forall i, find (mapped f t) i = option_map f (find t i).
Proof. induction t; intros []; cbn; auto. Qed.

Definition set_of (l : list index) := fold_left (fun t i => put t i tt) l Blank.

Lemma has_put {A} (t : table A) i a j : has (put t i a) j = same i j || has t j.
Proof. unfold has, put. rewrite find_change. now destruct (same i j). Qed.

Lemma has_set_of l i : has (set_of l) i = true <-> In i l.
Proof.
  unfold set_of. rewrite <- fold_left_rev_right, (in_rev l). induction (rev l) as [| j ? IH]; cbn; [easy |].
  rewrite has_put, orb_true_iff, IH. destruct (same_spec j i); intuition congruence.
Qed.
