"""The open nodes of a search, and the way from one to another.

The domain's trail is the path to the current node. Each decision on it has another side, which is
closed or a path of its own, with other sides in turn. A position on the trail means the same on every path
that shares the trail up to there, so the proof of a closed side stays good while the search is elsewhere.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from exactfacet.integer.nodes.domain import Domain, RowSide
from exactfacet.integer.search.branching import Choice, Decision


@dataclass(slots=True)
class Closed:
    """The proof of a subtree, as nested lists of steps, and the trail positions that it rests on."""

    steps: Any
    rests_on: set[int]


class Path(NamedTuple):
    """The changes up to an open node, which `decision` made, and the other sides along them by position.

    `own` is the node's guessed bound, and `bound` the highest of any open node here.
    """

    changes: list[tuple[int, bool, Any, RowSide | None]]
    others: dict[int, Closed | Path]
    decision: Decision | None
    own: float
    bound: float


class Frontier:
    def __init__(self, domain: Domain) -> None:
        self._domain = domain
        self.others: dict[int, Closed | Path] = {}

    def split(self, choice: Choice, decision: Decision | None, bound: float) -> Path:
        """Open both sides of a branch, and return the chosen one."""
        variable, is_upper, value = choice
        opposite = variable, not is_upper, value + (1 if is_upper else -1), None
        self.others[len(self._domain.trail)] = Path(
            [opposite], {}, decision and decision.reversed(), bound, bound
        )
        return Path([(*choice, None)], {}, decision, bound, bound)

    def enter(self, path: Path) -> list[RowSide]:
        """The path must start where the trail ends. Returns the sides that its last change has touched."""
        self.others |= path.others
        return [self._domain.tighten(*change) for change in path.changes][-1]

    def highest_bound(self, path: Path) -> float:
        return max([path.bound, *(other.bound for other in self.others.values() if isinstance(other, Path))])

    def to_highest(self, path: Path) -> Path:
        """Instead of a path that is about to be entered, the one to the open node with the highest bound."""
        trail, others = self._domain.trail, self.others | path.others
        changes = [(c.variable, c.is_upper, c.value, c.reason) for c in trail] + path.changes
        shared = len(trail)
        while opened := {at: other for at, other in others.items() if isinstance(other, Path)}:
            fork = max(opened, key=lambda at: (opened[at].bound, at))
            if opened[fork].bound <= path.own:
                break
            below = {at: others.pop(at) for at in list(others) if at > fork}
            bound = max([path.own, *(other.bound for at, other in opened.items() if at > fork)])
            others[fork] = Path(changes[fork:], below, path.decision, path.own, bound)
            path, shared = opened[fork], min(shared, fork)
            changes[fork:] = path.changes
            others |= path.others
        self._domain.undo_to(shared)
        self.others = others
        return path._replace(changes=changes[shared:], others={})
