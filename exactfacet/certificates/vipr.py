"""The proof that a cut is valid, in VIPR 1.0.

The cut's left side becomes the objective, and its right side the bound to prove. VIPR has no bounds on
variables, only constraints, so the walk over a tree keeps the constraint behind each current bound. A branch
becomes two assumptions and `uns`, a leaf `lin`, and a rounded leaf `lin` followed by `rnd`.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO, to_rational
from exactfacet.arithmetic.vectors import Sparse, add_multiple, coprime_factor, scaled
from exactfacet.certificates.evidence import Branch, Derive, Lemma, Proof, Tree
from exactfacet.errors import InputError, InternalError
from exactfacet.sets.linear import Inequality
from exactfacet.sets.pieces import Piece
from exactfacet.sets.polyhedron import Polyhedron, kept_columns, pieces_of, to_sparse

HEADER = "% exactfacet"
UPPER, LOWER = 1, -1

Goal = tuple[Sparse, fmpq]
"""(a, b), for a . x <= b."""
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

    def sources(self) -> list[tuple[_Constraint, fmpq]]:
        return [term for at, term in enumerate(self.terms) if at != self.omitted]


class _Bound(NamedTuple):
    """`factor` times the constraint bounds a variable by `value`."""

    value: fmpq
    constraint: _Constraint
    factor: fmpq = ONE


def expressible_piece(polyhedron: Polyhedron) -> Piece:
    if len(pieces := pieces_of(polyhedron)) != 1:
        raise InputError("VIPR states one mixed-integer model, so it cannot express a union")
    return pieces[0]


def vipr_text(polyhedron: Polyhedron, cut: Inequality, proof: Proof) -> str:
    """From a proof whose `valid` or `empty` tree proves the cut. A split's variables are declared integer."""
    piece = expressible_piece(polyhedron)
    columns = kept_columns(polyhedron, piece)
    objective = {columns[at]: value for at, value in to_sparse(polyhedron, cut.coefficients).items()}
    rhs, sign = to_rational(cut.rhs), ONE if cut.sense == "<=" else -ONE
    walk = _Walk(piece, (proof.empty or proof.valid).get(0, Tree([])))
    if proof.empty:
        claim, relation = "the model has no point", "infeas"
        last = walk.add(_Constraint(*_ABSURD, terms=[(walk.prove(_ABSURD), ONE)]))
    else:
        claim = f"the cut {_word(cut.name or '')}".rstrip() + " is valid; its left side is the objective"
        relation = f"range -inf {rhs}" if sign > 0 else f"range {rhs} inf"
        proven = walk.prove((scaled(objective, sign), sign * rhs))
        last = walk.add(_Constraint(objective, rhs, "L" if sign > 0 else "G", terms=[(proven, sign)]))
    derived = _needed(walk.derived, last)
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


class _Walk:
    def __init__(self, piece: Piece, tree: Tree) -> None:
        body = piece.constraints
        self._steps, self._width, self._integers = tree.steps, piece.width, piece.integers
        self._forms: list[Sparse] = [{column: ONE} for column in range(piece.width)]
        self._forms += [row.coefficients for row in body.rows]
        self._forms += [*([piece.split.coefficients] if piece.split else []), *tree.forms]
        self._bounds: dict[tuple[int, int], _Bound | None] = {}
        self._trail: list[tuple[tuple[int, int], _Bound | None]] = []
        self.given: list[_Constraint] = []
        self.derived: list[_Constraint] = []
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
        self.derived.append(constraint)
        return constraint

    def prove(self, goal: Goal) -> _Constraint:
        """A constraint that states the goal or is absurd. Trees are too deep for Python's own stack."""
        # Each open step has its goal, its mark on the trail and, for a branch, its finished parts: the lower
        # assumption, then that side's proof and the upper assumption.
        open_steps: list[tuple[Branch | Lemma, Goal, int, list[_Constraint]]] = []
        for step in self._steps:
            if isinstance(step, Branch):
                open_steps.append((step, goal, len(self._trail), [self._assume(step, UPPER)]))
            elif isinstance(step, Lemma):
                open_steps.append((step, goal, len(self._trail), []))
                side = _side_of(step)
                goal = scaled(self._forms[step.variable], side * ONE), side * fmpq(step.value)
            elif isinstance(step, Derive) and step.kind == "tight":
                self._tighten(step)
            elif isinstance(step, Derive):
                proven = self._leaf(step, goal)
                while open_steps and len(open_steps[-1][3]) == 3:
                    down, below, up = open_steps.pop()[3]
                    stated = _ABSURD if _is_absurd(below) and _is_absurd(proven) else goal
                    cases = [(source, ONE) for source in (below, down, proven, up)]
                    proven = self.add(_Constraint(*stated, rule="uns", terms=cases))
                if not open_steps:
                    return proven
                waiting, outer_goal, mark, parts = open_steps[-1]
                while len(self._trail) > mark:
                    key, self._bounds[key] = self._trail.pop()
                if isinstance(waiting, Branch):
                    parts += [proven, self._assume(waiting, LOWER)]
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

    def _assume(self, branch: Branch, side: int) -> _Constraint:
        value = fmpq(branch.at) + (side == LOWER)
        assumed = self.add(_Constraint(self._forms[branch.variable], value, "L" if side > 0 else "G", "asm"))
        self._restrict(branch.variable, side, _Bound(value, assumed))
        return assumed

    def _used(self, form: Sparse, step: Derive) -> list[tuple[int, fmpq, _Bound]]:
        """The variables, weights and bounds by which the multipliers bound the form."""
        rows = {k: fmpq(y) / step.denominator for k, y in step.multipliers.items() if k >= self._width and y}
        rest = dict(form)
        for k, weight in rows.items():
            add_multiple(rest, -weight, self._forms[k])
        used = []
        for k, weight in (rest | rows).items():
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


def _side_of(lemma: Lemma) -> int:
    return UPPER if lemma.sense == "<=" else LOWER


def _is_absurd(constraint: _Constraint) -> bool:
    return not constraint.form and constraint.rhs < 0


def _terms(used: list[tuple[int, fmpq, _Bound]]) -> list[tuple[_Constraint, fmpq]]:
    return [(bound.constraint, weight * bound.factor) for _, weight, bound in used]


def _needed(derived: list[_Constraint], last: _Constraint) -> list[_Constraint]:
    """A model's lemmas come with every tree, and most cuts use few of them."""
    needed = {last}
    for constraint in reversed(derived):
        if constraint in needed:
            needed.update(source for source, _ in constraint.sources())
    return [constraint for constraint in derived if constraint in needed]


def _sparse_text(vector: Sparse) -> str:
    return " ".join([str(len(vector)), *(f"{at} {vector[at]}" for at in sorted(vector))])


def _reason(constraint: _Constraint, numbers: dict[_Constraint, int]) -> str:
    if constraint.rule in ("asm", "uns"):
        return " ".join([constraint.rule, *(str(numbers[source]) for source, _ in constraint.terms)])
    return f"{constraint.rule} {_sparse_text({numbers[source]: y for source, y in constraint.sources()})}"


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
