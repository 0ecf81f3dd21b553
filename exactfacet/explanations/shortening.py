"""A proof with few cases, for a small integer model.

A solver branches to finish soon, and a reader wants to finish in few lines. So a small model is searched
again with exact LPs and strong branching, once for each choice of the first split. An equation is proven as
two inequalities. The result replaces the stored tree only if it is no longer and the checker accepts it.
"""

from __future__ import annotations

from typing import Any

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import coprime_factor
from exactfacet.certificates import checker
from exactfacet.certificates.checker import Relation
from exactfacet.certificates.reader import exact, sparse_of
from exactfacet.explanations.record import form_of
from exactfacet.lp.solver import Solver
from exactfacet.lp.system import Infeasible, Matrix, Outcome, System, Unbounded

Steps = list[list[Any]]
Sides = tuple[fmpq | None, ...]
Box = tuple[Sides, Sides]

_MOST_NONZEROS = 600
_MOST_EQUATIONS = 12
_MOST_LEAVES = 16
_MOST_CANDIDATES = 12
# The number of LPs times their nonzeros, for one inequality.
_MOST_WORK = 40_000


def short_tree(
    piece: checker.Piece,
    stored: Any,
    assumed: list[Relation],
    inequality: Relation | None,
    equations: list[Relation] | None,
) -> Any:
    """A tree for the same goal as the `stored` one, which is itself the answer where none is shorter."""
    size = sum(len(form) for form, _ in piece.forms[piece.width :]) + sum(len(form) for form, _ in assumed)
    if not piece.integers or len(stored["steps"]) == 1 or size > _MOST_NONZEROS:
        return stored
    if len(equations or ()) > _MOST_EQUATIONS:
        return stored
    search = _Search(checker.Tree(piece, {"steps": []}, assumed))
    if equations is None:
        found: Any = {"steps": search.prove(inequality)}
    else:
        found = _equations_tree(search, equations)
    # Each equation costs two lemmas and their leaves, most of which are never printed.
    if not found["steps"] or len(found["steps"]) > len(stored["steps"]) + 4 * len(equations or ()):
        return stored
    checker.Tree(piece, found, assumed).prove(inequality, equations)
    return found


def _equations_tree(search: _Search, equations: list[Relation]) -> Any:
    tree, forms, steps = search.tree, list[dict[str, str]](), Steps()
    for form, rhs in equations:
        lifted = sparse_of(tree.piece.lift((form, rhs))[0])
        k = next((k for k, known in enumerate(tree.forms) if form_of(known) == lifted), None)
        if k is None:
            k = len(tree.forms) + len(forms)
            forms.append({str(j): str(a) for j, a in lifted.items()})
        for sense, sign, sides in (("<=", 1, tree.upper), (">=", -1, tree.lower)):
            if k >= len(sides) or sides[k] != rhs:
                if not (proof := search.prove((checker.times(sign, form), sign * rhs))):
                    return {"steps": []}
                steps += [["lemma", k, sense, str(exact(rhs))], *proof]
    return {"forms": forms, "steps": [*steps, ["implied"]]}


class _Search:
    def __init__(self, tree: checker.Tree) -> None:
        self.tree, width = tree, tree.piece.width
        self._matrix = Matrix([form_of(form) for form in tree.forms[width:]], width)
        self._solver = Solver(self._matrix, use_floats=False)
        lower, upper = (
            tuple(None if s is None else exact(s) for s in ends) for ends in (tree.lower, tree.upper)
        )
        self._root: Box = lower, upper

    def prove(self, inequality: Relation | None) -> Steps:
        """The steps for an inequality, or for emptiness. There are none if the search gives up."""
        form, rhs = ({}, -1) if inequality is None else self.tree.piece.lift(inequality)
        self._goal, self._rhs = sparse_of(form), exact(rhs)
        is_integral = bool(form) and form.keys() <= self.tree.integers
        self._unit = ONE / coprime_factor(self._goal.values()) if is_integral else ZERO
        self._outcomes: dict[Box, Outcome] = {}
        best = self._steps(self._root, 2 * _MOST_LEAVES)
        if len(best) in (1, 3) or isinstance(root := self._solve(self._root), Infeasible | Unbounded):
            return best
        for j in sorted(self.tree.integers, key=lambda j: -abs(self._goal.get(j, ZERO)))[:_MOST_CANDIDATES]:
            at = fmpq(root.values.get(j, ZERO).floor())
            at -= at == self._root[1][j]
            if self._root[0][j] != self._root[1][j]:
                best = self._split(self._root, j, at, len(best) - 1 if best else 2 * _MOST_LEAVES) or best
        return best

    def _solve(self, box: Box) -> Outcome:
        if box not in self._outcomes:
            self._outcomes[box] = self._solver.maximize(System(self._matrix, *box), self._goal)
        return self._outcomes[box]

    def _excess(self, box: Box) -> fmpq:
        """By how much the LP's bound, rounded, misses the goal. The LP must not be unbounded."""
        if isinstance(outcome := self._solve(box), Infeasible):
            return ZERO
        assert not isinstance(outcome, Unbounded)
        rounded = (outcome.objective / self._unit).floor() * self._unit if self._unit else outcome.objective
        return outcome.objective - self._rhs if rounded > self._rhs else ZERO

    def _steps(self, box: Box, most: int) -> Steps:
        if most < 1 or len(self._outcomes) * (self._matrix.nonzeros + 50) > _MOST_WORK:
            return []
        if isinstance(outcome := self._solve(box), Unbounded):
            return []
        if isinstance(outcome, Infeasible) or not self._excess(box):
            rows = {str(k): str(y) for k, y in outcome.multipliers.items() if k >= self._matrix.width}
            return [["empty" if isinstance(outcome, Infeasible) else "bound", rows]]
        values = sorted(outcome.values.items())
        splits = [(j, fmpq(a.floor())) for j, a in values if j in self.tree.integers and a.q > 1]
        if most < 3 or not splits:
            return []
        j, at = min(splits[:_MOST_CANDIDATES], key=lambda s: sum(map(self._excess, _halves(box, *s)), ZERO))
        return self._split(box, j, at, most)

    def _split(self, box: Box, j: int, at: fmpq, most: int) -> Steps:
        down, up = _halves(box, j, at)
        if (first := self._steps(down, most - 2)) and (second := self._steps(up, most - 1 - len(first))):
            return [["branch", j, str(at)], *first, *second]
        return []


def _halves(box: Box, j: int, at: fmpq) -> tuple[Box, Box]:
    lower, upper = box
    below = at if (high := upper[j]) is None else min(at, high)
    above = at + 1 if (low := lower[j]) is None else max(at + 1, low)
    return (lower, (*upper[:j], below, *upper[j + 1 :])), ((*lower[:j], above, *lower[j + 1 :]), upper)
