"""The proof that a cut is valid, in VIPR 1.0.

The cut's left side becomes the objective, and its right side the bound to prove. VIPR has no bounds on
variables, only constraints, so the walk over a tree keeps the constraint behind each current bound. A branch
becomes two assumptions and `uns`, a leaf `lin`, and a rounded leaf `lin` followed by `rnd`. Propagation is
first rewritten as lemmas. VIPR has no rule for symmetry, so an orbit becomes a branch on each of its columns,
with an image of the first case's derivation in each.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO, to_fraction, to_rational
from exactfacet.arithmetic.vectors import Sparse, as_sum_of_variables, coprime_factor, scaled
from exactfacet.certificates import checker
from exactfacet.certificates.evidence import Branch, Derive, Lemma, Orbit, Proof, Propagation, Tree
from exactfacet.certificates.expansion import LOWER, UPPER, expanded
from exactfacet.certificates.reader import tree_from_json
from exactfacet.certificates.writer import proof_json, set_json
from exactfacet.errors import InputError, InternalError, LimitReachedError
from exactfacet.sets.linear import Inequality
from exactfacet.sets.pieces import Piece
from exactfacet.sets.polyhedron import Polyhedron, kept_columns, pieces_of, to_sparse

HEADER = "% exactfacet"
MAX_COPIED = 2_000_000
"""The most terms in the images of derivations. Nested orbits multiply them."""

Goal = tuple[Sparse, fmpq]
"""(a, b), for a . x <= b."""
_Images = dict[int, int]
"""A permutation, as the image of each column that it moves."""
_ABSURD: Goal = {}, -ONE


@dataclass(eq=False, slots=True)
class _Constraint:
    """`terms` are the earlier constraints that its rule uses, with multipliers, except that at `omitted`."""

    form: Sparse
    rhs: fmpq
    sense: Literal["L", "G", "E"] = "L"
    rule: Literal["given", "asm", "lin", "rnd", "uns"] = "lin"
    terms: Sequence[tuple[_Constraint, fmpq]] = ()
    omitted: int = -1
    name: str = ""
    place: int = -1

    def sources(self) -> list[tuple[_Constraint, fmpq]]:
        return [term for at, term in enumerate(self.terms) if at != self.omitted]


class _Bound(NamedTuple):
    """`factor` times the constraint bounds a variable by `value`."""

    value: fmpq
    constraint: _Constraint
    factor: fmpq = ONE


class _Case(NamedTuple):
    """One side of a branch, with its proof, and the assumption of the other side."""

    proof: _Constraint
    assumed: _Constraint
    opposite: _Constraint


def expressible_piece(polyhedron: Polyhedron) -> Piece:
    if len(pieces := pieces_of(polyhedron)) != 1:
        raise InputError("VIPR states one mixed-integer model, so it cannot express a union")
    return pieces[0]


def vipr_text(polyhedron: Polyhedron, cut: Inequality, proof: Proof) -> str:
    """From a proof whose `valid` or `empty` tree proves the cut. A split's variables are declared integer.

    Raises LimitReachedError if the cases that symmetry spares are too many to write out.
    """
    piece = expressible_piece(polyhedron)
    columns, terms = kept_columns(polyhedron, piece), to_sparse(polyhedron, cut.coefficients)
    objective = {columns[at]: value for at, value in terms.items()}
    rhs, sign = to_rational(cut.rhs), ONE if cut.sense == "<=" else -ONE
    bound = sign * rhs if proof.bound is None else proof.bound
    tree = (proof.empty or proof.valid).get(0, Tree([]))
    walk = _Walk(
        piece, _in_plain_steps(polyhedron, tree, None if proof.empty else (scaled(terms, sign), bound))
    )
    if proof.empty:
        claim, relation = "the model has no point", "infeas"
        last = walk.add(_Constraint(*_ABSURD, terms=[(walk.prove(_ABSURD), ONE)]))
    else:
        claim = f"the cut {_word(cut.name or '')}".rstrip() + " is valid; its left side is the objective"
        relation = f"range -inf {rhs}" if sign > 0 else f"range {rhs} inf"
        proven = walk.prove((scaled(objective, sign), sign * rhs))
        last = walk.add(_Constraint(objective, rhs, "L" if sign > 0 else "G", terms=[(proven, sign)]))
    derived = _needed(last)
    numbers = {constraint: at for at, constraint in enumerate(walk.given + derived)}
    integers = sorted(piece.integers | set(piece.split.coefficients if piece.split else ()))
    names = _distinct([*(c.name for c in walk.given), *(f"D{numbers[c]}" for c in derived)])
    lines = [
        f"{HEADER}: {claim}",
        *["% The variables of the split, and no others, are declared integer."] * bool(piece.split),
        "VER 1.0",
        f"VAR {piece.width}",
        " ".join(_distinct(piece.constraints.columns)),
        f"INT {len(integers)}",
        " ".join(map(str, integers)),
        f"OBJ {'max' if sign > 0 else 'min'}",
        _sparse_text(objective),
        f"CON {len(walk.given)} {walk.bound_count}",
        *(f"{names[numbers[c]]} {c.sense} {c.rhs} {_sparse_text(c.form)}" for c in walk.given),
        f"RTP {relation}",
        "SOL 0",
        f"DER {len(derived)}",
    ]
    for c in derived:
        # viprchk recognises the last step only by the word OBJ.
        form = "OBJ" if c.form == objective else _sparse_text(c.form)
        lines.append(f"{names[numbers[c]]} {c.sense} {c.rhs} {form} {{ {_reason(c, numbers)} }} -1")
    return "\n".join(lines) + "\n"


def _in_plain_steps(polyhedron: Polyhedron, tree: Tree, goal: Goal | None) -> Tree:
    """The tree without propagation. Its goal is over the kept variables, or None for emptiness."""
    if not any(isinstance(step, Propagation) for step in tree.steps):
        return tree
    piece = checker.Piece(
        set_json(polyhedron)["pieces"][0], checker.name_positions(list(polyhedron.variables))
    )
    inequality: checker.Relation | None = None
    if goal is not None:
        inequality = {at: to_fraction(a) for at, a in goal[0].items()}, to_fraction(goal[1])
    entry = expanded(piece, proof_json(polyhedron, Proof({}, valid={0: tree}))["valid"][0], inequality)
    return tree_from_json(entry)


class _Walk:
    def __init__(self, piece: Piece, tree: Tree) -> None:
        body = piece.constraints
        self._steps, self._width, self._integers = tree.steps, piece.width, piece.integers
        self._forms: list[Sparse] = [{column: ONE} for column in range(piece.width)]
        self._forms += [row.coefficients for row in body.rows]
        self._forms += [piece.split.coefficients] if piece.split else []
        self._forms += [{j: fmpq(a) for j, a in form.items()} for form in tree.forms]
        self._bounds: dict[tuple[int, int], _Bound | None] = {}
        self._trail: list[tuple[tuple[int, int], _Bound | None]] = []
        self.given: list[_Constraint] = []
        self._assumptions: dict[tuple[Any, ...], _Constraint] = {}
        self._count = self._copied = 0
        for column, name in enumerate(body.columns):
            self._give(column, name, body.lower[column], body.upper[column], marked=True)
        self.bound_count = len(self.given)
        for k, row in enumerate(body.rows, piece.width):
            self._give(k, row.name, row.lower, row.upper, marked=None not in (row.lower, row.upper))

    def _give(self, k: int, name: str, lower: fmpq | None, upper: fmpq | None, marked: bool) -> None:
        form = self._forms[k]
        if lower is not None and lower == upper:
            self.given.append(_Constraint(form, lower, "E", "given", name=name))
            self._bounds[k, LOWER] = self._bounds[k, UPPER] = _Bound(lower, self.given[-1])
            return
        for side, value, mark in ((LOWER, lower, "_lower"), (UPPER, upper, "_upper")):
            if value is not None:
                label = name + mark * marked
                self.given.append(_Constraint(form, value, "L" if side > 0 else "G", "given", name=label))
                self._bounds[k, side] = _Bound(value, self.given[-1])

    def add(self, constraint: _Constraint) -> _Constraint:
        constraint.place, self._count = self._count, self._count + 1
        return constraint

    def prove(self, goal: Goal) -> _Constraint:
        """A constraint that states the goal or is absurd. Trees are too deep for Python's own stack."""
        # Each open step has its goal, its mark on the trail and, once its last case begins, the others.
        open_steps: list[tuple[Branch | Orbit | Lemma, Goal, int, list[_Case]]] = []
        for step in self._steps:
            if isinstance(step, Branch | Orbit):
                open_steps.append((step, goal, len(self._trail), []))
                self._assume(step.variable, step.at, UPPER if isinstance(step, Branch) else LOWER)
            elif isinstance(step, Lemma):
                open_steps.append((step, goal, len(self._trail), []))
                side = _side_of(step)
                goal = scaled(self._forms[step.variable], side * ONE), side * fmpq(step.value)
            elif isinstance(step, Derive) and step.kind == "tight":
                self._tighten(step)
            elif isinstance(step, Derive):
                proven = self._leaf(step, goal)
                while open_steps and open_steps[-1][3]:
                    for case in reversed(open_steps.pop()[3]):
                        proven = self._unsplit(case, proven, goal)
                if not open_steps:
                    return proven
                waiting, outer_goal, mark, cases = open_steps[-1]
                while len(self._trail) > mark:
                    key, self._bounds[key] = self._trail.pop()
                if isinstance(waiting, Branch):
                    down = self._assumption(self._forms[waiting.variable], fmpq(waiting.at), "L")
                    cases.append(_Case(proven, down, self._assume(waiting.variable, waiting.at, LOWER)))
                elif isinstance(waiting, Orbit):
                    cases += self._orbit_cases(waiting, proven)
                else:
                    if _is_absurd(proven):
                        proven = self.add(_Constraint(*goal, terms=[(proven, ONE)]))
                    side = _side_of(waiting)
                    self._restrict(waiting.variable, side, _Bound(fmpq(waiting.value), proven, side * ONE))
                    open_steps.pop()
                goal = outer_goal
        raise InternalError("a proof of validity lacks a leaf")

    def _restrict(self, k: int, side: int, bound: _Bound) -> None:
        old = self._bounds.get((k, side))
        if old is None or side * bound.value < side * old.value:
            self._trail.append(((k, side), old))
            self._bounds[k, side] = bound

    def _assumption(self, form: Sparse, rhs: fmpq, sense: Literal["L", "G", "E"]) -> _Constraint:
        """Each is made once, so that the image of an open case is the very one that its branch discharges."""
        if (key := (frozenset(form.items()), rhs, sense)) not in self._assumptions:
            self._assumptions[key] = self.add(_Constraint(form, rhs, sense, "asm"))
        return self._assumptions[key]

    def _assume(self, k: int, at: fmpq | int, side: int) -> _Constraint:
        value = fmpq(at) + (side == LOWER)
        assumed = self._assumption(self._forms[k], value, "L" if side > 0 else "G")
        self._restrict(k, side, _Bound(value, assumed))
        return assumed

    def _unsplit(self, case: _Case, proven: _Constraint, goal: Goal) -> _Constraint:
        stated = _ABSURD if _is_absurd(case.proof) and _is_absurd(proven) else goal
        sides = [(case.proof, case.assumed), (proven, case.opposite)][
            :: 1 if case.assumed.sense == "L" else -1
        ]
        return self.add(_Constraint(*stated, rule="uns", terms=[(c, ONE) for side in sides for c in side]))

    def _orbit_cases(self, orbit: Orbit, proven: _Constraint) -> Iterator[_Case]:
        """The case in which each column passes the value. Assumes that none does."""
        derivation = _needed(proven)
        size = sum(len(constraint.form) + len(constraint.terms) for constraint in derivation)
        carriers = _carriers(orbit)
        self._copied += size * (len(carriers) - 1)
        if self._copied > MAX_COPIED:
            raise LimitReachedError(
                "its proof uses symmetry, for which VIPR has no rule, and writing out every case would pass "
                f"the limit of {MAX_COPIED:,} terms"
            )
        for column, images in carriers.items():
            up = self._assumption(self._forms[column], fmpq(orbit.at) + 1, "G")
            proof = self._image(derivation, images) if images else proven
            yield _Case(proof, up, self._assume(column, orbit.at, UPPER))

    def _image(self, derivation: list[_Constraint], images: _Images) -> _Constraint:
        """Repeats a derivation, with the lemmas that it rests on, in the permuted columns."""
        copies: dict[_Constraint, _Constraint] = {}
        for constraint in derivation:
            form = _permuted(constraint.form, images)
            if constraint.rule == "asm":
                copies[constraint] = self._assumption(form, constraint.rhs, constraint.sense)
            else:
                terms = [
                    (copies[source], y) if source in copies else self._given_image(source, y, images)
                    for source, y in constraint.sources()
                ]
                copies[constraint] = self.add(replace(constraint, form=form, terms=terms, omitted=-1))
        return copies[derivation[-1]]

    def _given_image(self, given: _Constraint, y: fmpq, images: _Images) -> tuple[_Constraint, fmpq]:
        """The image of a multiple of a row or a bound, as a multiple of another."""
        if images.keys().isdisjoint(given.form):
            return given, y
        side, factor = _coprime_side(_permuted(given.form, images), given.rhs, 1 if y > 0 else -1)
        image, own = self._given_sides[side]
        return image, y * own / factor

    @cached_property
    def _given_sides(self) -> dict[Any, tuple[_Constraint, fmpq]]:
        signs = {"L": [1], "G": [-1], "E": [1, -1]}
        sides = ((c, *_coprime_side(c.form, c.rhs, sign)) for c in self.given for sign in signs[c.sense])
        return {side: (c, factor) for c, side, factor in sides}

    def _used(self, form: Sparse, step: Derive) -> list[tuple[int, fmpq, _Bound]]:
        """The variables, weights and bounds by which the multipliers bound the form."""
        rows = {k: fmpq(y) / step.denominator for k, y in step.multipliers.items() if k >= self._width and y}
        used = []
        for k, weight in as_sum_of_variables(form, rows, self._forms).items():
            if (bound := self._bounds.get((k, UPPER if weight > 0 else LOWER))) is None:
                raise InternalError("a proof of validity uses a bound that does not exist")
            used.append((k, weight, bound))
        return used

    def _tighten(self, step: Derive) -> None:
        """The bounds sum to 0 <= 0, so the sum of all but one is the reverse of that one."""
        used = self._used({}, step)
        terms = _terms(used)
        for at, (k, weight, bound) in enumerate(used):
            form, rhs = scaled(self._forms[k], -weight), -weight * bound.value
            reverse = self.add(_Constraint(form, rhs, terms=terms, omitted=at))
            self._restrict(k, LOWER if weight > 0 else UPPER, _Bound(bound.value, reverse, -1 / weight))

    def _crossing(self) -> list[tuple[int, fmpq, _Bound]]:
        # The latest bounds are the likeliest to cross.
        for k in [*(key[0] for key, _ in self._trail[-1:]), *range(len(self._forms))]:
            lower, upper = self._bounds.get((k, LOWER)), self._bounds.get((k, UPPER))
            if lower and upper and lower.value > upper.value:
                return [(k, ONE, upper), (k, -ONE, lower)]
        return []

    def _leaf(self, step: Derive, goal: Goal) -> _Constraint:
        form, rhs = goal if step.kind == "bound" else _ABSURD
        used = self._used(form, step) or (self._crossing() if step.kind == "empty" else [])
        value = sum((weight * bound.value for _, weight, bound in used), ZERO)
        if value <= rhs or (not form and value < 0):
            return self.add(_Constraint(form, rhs, terms=_terms(used)))
        factor = coprime_factor(form.values())
        if not form.keys() <= self._integers or (rounded := fmpq((factor * value).floor())) > factor * rhs:
            raise InternalError("a leaf of a proof of validity falls short of its goal")
        # A sum of equations cannot be rounded, so it is first stated as an inequality.
        exact = self.add(_Constraint(form, value, terms=_terms(used)))
        whole = self.add(_Constraint(scaled(form, factor), rounded, rule="rnd", terms=[(exact, factor)]))
        if factor == 1 and rounded == rhs:
            return whole
        return self.add(_Constraint(form, rhs, terms=[(whole, 1 / factor)]))


def _carriers(orbit: Orbit) -> dict[int, _Images]:
    """For each column of the orbit, a product of the symmetries that carries the first column to it."""
    generators = [
        {j: cycle[(at + 1) % len(cycle)] for cycle in cycles for at, j in enumerate(cycle)}
        for cycles in orbit.symmetries
    ]
    found: dict[int, _Images] = {orbit.variable: {}}
    fresh = [orbit.variable]
    while fresh:
        column = fresh.pop()
        for images in generators:
            if (image := images.get(column, column)) not in found:
                found[image] = images | {j: images.get(k, k) for j, k in found[column].items()}
                fresh.append(image)
    return found


def _permuted(form: Sparse, images: _Images) -> Sparse:
    return {images.get(j, j): a for j, a in form.items()}


def _coprime_side(form: Sparse, rhs: fmpq, sign: int) -> tuple[Any, fmpq]:
    """A key for `sign * form . x <= sign * rhs` in coprime integers, and the factor that leads there."""
    factor = sign * coprime_factor(form.values())
    return (frozenset(scaled(form, factor).items()), factor * rhs), factor


def _side_of(lemma: Lemma) -> int:
    return UPPER if lemma.sense == "<=" else LOWER


def _is_absurd(constraint: _Constraint) -> bool:
    return not constraint.form and constraint.rhs < 0


def _terms(used: list[tuple[int, fmpq, _Bound]]) -> list[tuple[_Constraint, fmpq]]:
    return [(bound.constraint, weight * bound.factor) for _, weight, bound in used]


def _needed(last: _Constraint) -> list[_Constraint]:
    """The derivation of a constraint. A model's lemmas come with every tree, and most cuts use few."""
    needed, fresh = {last}, [last]
    while fresh:
        sources = {source for source, _ in fresh.pop().sources() if source.rule != "given"} - needed
        needed |= sources
        fresh += sources
    return sorted(needed, key=lambda constraint: constraint.place)


def _sparse_text(vector: Sparse) -> str:
    return " ".join([str(len(vector)), *(f"{at} {vector[at]}" for at in sorted(vector))])


def _reason(constraint: _Constraint, numbers: dict[_Constraint, int]) -> str:
    if constraint.rule in ("asm", "uns"):
        return " ".join([constraint.rule, *(str(numbers[source]) for source, _ in constraint.terms)])
    weights: Sparse = {}
    for source, y in constraint.sources():
        # Equal rows have the same image, and equal cases the same assumption.
        weights[numbers[source]] = weights.get(numbers[source], ZERO) + y
    return f"{constraint.rule} {_sparse_text(weights)}"


def _word(name: str) -> str:
    """VIPR splits at white space and takes % for a comment."""
    return re.sub(r"[^!-$&-~]", "_", name)


def _distinct(names: Sequence[str]) -> list[str]:
    words: dict[str, None] = {}
    for at, name in enumerate(names):
        word = _word(name) or "_"
        while word in words:
            word += f"_{at}"
        words[word] = None
    return list(words)
