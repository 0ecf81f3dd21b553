"""A minimal set of rows and bounds that is already empty, by a deletion filter.

The members that a proof of emptiness uses are the first guess. Then blocks of members are dropped as long as
the rest stays empty. A point of the rest shows that a single member is needed, and it still shows so after
others have gone. Integrality and a split always stay. Each piece of a union is treated alone.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, NamedTuple

from exactfacet.activity import report
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.certificates import checker
from exactfacet.certificates.evidence import Derive, Maximum, Proof, Propagation, Tree
from exactfacet.certificates.writer import format_name, proof_json
from exactfacet.errors import LimitReachedError
from exactfacet.lp.solver import Solver
from exactfacet.lp.system import Infeasible, System
from exactfacet.queries.common import hull_of
from exactfacet.queries.results import Description, json_value, proof_of
from exactfacet.sets.extended import piece_system
from exactfacet.sets.linear import Vector
from exactfacet.sets.pieces import Constraints, Piece
from exactfacet.sets.polyhedron import Polyhedron, pieces_of, to_point

_KINDS: tuple[Literal["rows", "lower", "upper"], ...] = ("rows", "lower", "upper")


@dataclass(frozen=True, kw_only=True, repr=False)
class Conflict(Description):
    """A description that says why the set is empty. The new fields are None for any other set.

    Attributes:
        conflict: The names of a minimal set of rows and bounds without a point. A bound is named `x >= 0`.
        conflict_points: For each of them, a point that satisfies the others, hidden variables included.
        conflict_found: After a limit, in place of those: an empty set of them that may not be minimal.
    """

    conflict: tuple[str, ...] | None = None
    conflict_points: tuple[Vector, ...] | None = None
    conflict_found: tuple[str, ...] | None = field(default=None, repr=False)
    _parts: tuple[dict[str, Any] | None, ...] = field(default=(), repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        found = {} if self.conflict_found is None else {"conflict_found": json_value(self.conflict_found)}
        return super().to_json() | found

    @property
    def certificate(self) -> dict[str, Any]:
        """The proof of the description, of the conflict's emptiness and of its minimality."""
        from copy import deepcopy

        certificate: dict[str, Any] = super().certificate
        has_later_steps = checker.has_later_steps([part["empty"] for part in self._parts if part])
        certificate["format"] = max(certificate["format"], format_name(3 if has_later_steps else 2))
        certificate["proof"] |= {"conflict": deepcopy(list(self._parts))} if self._parts else {}
        return certificate


def with_conflict(description: Description, no_float: bool) -> Conflict:
    """Add the conflict to a description, within the running time limit."""
    result = Conflict(**{entry.name: getattr(description, entry.name) for entry in fields(Description)})
    if description.verdict != "empty":
        return result
    pieces, trees = pieces_of(description.polyhedron), proof_of(description).empty
    filters = {
        number: _Filter(piece, trees[number], no_float)
        for number, piece in enumerate(pieces)
        if isinstance(piece.body, Constraints)
    }
    with suppress(LimitReachedError):
        for search in filters.values():
            search.run()
    members = [(number, member) for number, search in filters.items() for member in search.members]
    names = tuple(filters[k].name(m) + f" in piece {k + 1}" * (len(pieces) > 1) for k, m in members)
    result = replace(
        result, _parts=tuple(filters[k].to_json() if k in filters else None for k in range(len(pieces)))
    )
    if any(member not in filters[k].points for k, member in members):
        return replace(result, conflict_found=names)
    points = (to_point(pieces[k].body.columns, filters[k].points[member]) for k, member in members)
    return replace(result, conflict=names, conflict_points=tuple(points))


class _Member(NamedTuple):
    kind: Literal["rows", "lower", "upper"]
    place: int


class _Filter:
    """`members` have no point, as `tree` proves. `points` has one for each member known to be needed."""

    def __init__(self, piece: Piece, tree: Tree, no_float: bool) -> None:
        self._piece, self._body, self._no_float = piece, piece.constraints, no_float
        self.members = [
            _Member(kind, place)
            for kind in _KINDS
            for place, entry in enumerate(getattr(self._body, kind))
            if entry is not None
        ]
        self.tree = tree
        self.points: dict[_Member, Sparse] = {}
        self._relaxation: tuple[System, Solver] | None = None

    def run(self) -> None:
        report("finding a conflict", is_step=True)
        self._follow_the_proof()
        size = 1
        # Rows come first: without its bounds, an integer program is much harder to prove empty.
        while block := [member for member in self.members if member not in self.points][:size]:
            report(f"{len(self.points):,} of {len(self.members):,} rows and bounds are needed so far")
            point = self._relaxed_point(block)
            if point is None:
                dropped = set(block)
                point = self._adopt([member for member in self.members if member not in dropped])
            if point is None:
                self._follow_the_proof()
            elif len(block) == 1:
                self.points[block[0]] = point
            size = 2 * len(block) if point is None else max(1, len(block) // 2)

    def _restricted(self, members: Sequence[_Member]) -> Polyhedron:
        body, chosen = self._body, set(members)
        lower, upper = (
            tuple(side if (kind, k) in chosen else None for k, side in enumerate(getattr(body, kind)))
            for kind in _KINDS[1:]
        )
        rows = tuple(body.rows[place] for kind, place in members if kind == "rows")
        piece = Piece(replace(body, rows=rows, lower=lower, upper=upper), self._piece.split)
        return Polyhedron(body.columns, (piece,))

    def _adopt(self, members: list[_Member]) -> Sparse | None:
        """Shrink to these members if they have no point. Otherwise return one."""
        hull = hull_of(self._restricted(members), self._no_float)
        hull.maximize({}, found := Maximum())
        if found.point is not None:
            return found.point.values
        self.members, self.tree, self._relaxation = members, hull.empty[0], None
        return None

    def _variables(self) -> dict[_Member, int]:
        """The number of each member in the tree."""
        width = len(self._body.columns)
        return {m: width + k if m.kind == "rows" else m.place for k, m in enumerate(self.members)}

    def _relaxed_point(self, block: list[_Member]) -> Sparse | None:
        """A point without the block, if one warm LP happens to give it."""
        if self._piece.split is not None:
            return None
        if self._relaxation is None:
            system = piece_system(pieces_of(self._restricted(self.members))[0])
            self._relaxation = system, Solver(system.matrix, not self._no_float)
        (system, solver), variables = self._relaxation, self._variables()
        lower, upper = list(system.lower), list(system.upper)
        for member in block:
            for sides in {"rows": (lower, upper), "lower": (lower,), "upper": (upper,)}[member.kind]:
                sides[variables[member]] = None
        outcome = solver.maximize(System(system.matrix, lower, upper), {})
        if isinstance(outcome, Infeasible):
            return None
        point = system.matrix.columns_of(outcome.values)
        return None if any(point[k].q != 1 for k in self._body.integers if k in point) else point

    def _follow_the_proof(self) -> None:
        """Try the members that the tree seems to use. Only an LP's own multipliers tell the bounds."""
        derivations = [step.multipliers for step in self.tree.steps if isinstance(step, Derive)]
        variables, used = self._variables(), {k for multipliers in derivations for k in multipliers}
        used.update(k for step in self.tree.steps if isinstance(step, Propagation) for k in step.variables)
        rows = [member for member in self.members if member.kind == "rows" and variables[member] in used]
        if not rows:
            return
        bounds = [member for member in self.members if member.kind != "rows"]
        columns = {column for row in rows for column in self._body.rows[row.place].coefficients}
        columns.update(self._piece.split.coefficients if self._piece.split else ())
        guesses = [rows + [bound for bound in bounds if bound.place in columns]]
        if len(self.tree.steps) == len(derivations) == 1:
            picked = {("upper" if y > 0 else "lower", k) for k, y in derivations[0].items()}
            guesses.insert(0, rows + [bound for bound in bounds if bound in picked])
        for guess in guesses:
            if len(guess) == len(self.members) or self._adopt(guess) is None:
                return

    def name(self, member: _Member) -> str:
        body, (kind, place) = self._body, member
        if kind == "rows":
            return body.rows[place].name or f"row {place + 1}"
        return f"{body.columns[place]} {'>=' if kind == 'lower' else '<='} {getattr(body, kind)[place]}"

    def to_json(self) -> dict[str, Any]:
        written = proof_json(self._restricted(self.members), Proof({0: self.tree}))
        places = {kind: [member.place for member in self.members if member.kind == kind] for kind in _KINDS}
        return places | {"empty": written["empty"][0]}
