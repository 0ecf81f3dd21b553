"""Candidate equations: the forms that are constant on all the points found so far, but not yet proven so.

They are kept as a basis modulo the proven equations. Each is known by its pivot, a column that no other
candidate has, and none has a pivot of the equations. A new direction or a new equation removes exactly one of
them.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import inf

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.vectors import Sparse, add_multiple
from exactfacet.deadline import check_deadline
from exactfacet.integer.model.rows import Level


def echelons_of(forms: Sequence[Sparse], integers: frozenset[int]) -> list[Echelon]:
    """Pivots on continuous columns come first, since a candidate in integers is easier to prove."""
    first = Echelon(forms, spared=integers)
    return [first, Echelon(first.leftover)]


class Candidates:
    """`forms` has them by pivot, and `holders` has for each column the pivots of those that contain it.

    `operations` counts the arithmetic that they have taken.
    """

    def __init__(
        self, columns: Iterable[int], equations: Sequence[Echelon], integers: frozenset[int]
    ) -> None:
        self.columns, self.operations = frozenset(columns), 0
        self._integers, self._later = integers, Echelon([])
        self._equations = [*equations, self._later]
        eliminated = set().union(*(echelon.pivot_columns for echelon in equations))
        self.forms: dict[int, Sparse] = {j: {j: ONE} for j in sorted(self.columns - eliminated)}
        self.holders: dict[int, set[int]] = {j: {j} for j in self.forms}

    def __len__(self) -> int:
        return len(self.forms)

    def admit(self, direction: Mapping[int, Level], most_fill: float = inf) -> bool:
        """Take in a direction of the set. Returns whether it is a new one.

        One that would add more entries to the other candidates is passed over, since a sparser may follow.
        """
        levels: dict[int, fmpq] = {}
        for j, step in direction.items():
            for pivot in (pivots := self.holders.get(j, ())):
                term = self.forms[pivot][j] * step
                levels[pivot] = levels[pivot] + term if pivot in levels else term
            self.operations += len(pivots)
        broken = {pivot: level for pivot, level in levels.items() if level}
        if not broken or (len(broken) - 1) * min(len(self.forms[pivot]) for pivot in broken) > most_fill:
            return False
        self._eliminate(broken)
        return True

    def admit_subspace(self, held: Mapping[int, object], equations: Echelon) -> int:
        """Take in all directions that are zero on `held` and meet the equations. Returns the number new."""
        before, tags = len(self), set()
        # A candidate's restriction to the subspace is appended to it, as column ~j for each column j.
        # Eliminating those columns leaves the candidates that vanish on the subspace.
        for pivot, form in self.forms.items():
            if part := {j: a for j, a in form.items() if j not in held}:
                for j, a in equations.reduce(part).items():
                    form[~j] = a
                    self.holders.setdefault(~j, set()).add(pivot)
                    tags.add(~j)
        for tag in sorted(tags, key=lambda tag: len(self.holders[tag])):
            if pivots := self.holders.get(tag):
                self._eliminate({pivot: self.forms[pivot][tag] for pivot in pivots})
        return before - len(self)

    def reduced(self, form: Sparse) -> Sparse:
        """What is left of a form by the proven equations."""
        for echelon in self._equations:
            form = echelon.reduce(form)
        return form

    def is_constant(self, form: Sparse) -> bool:
        """Whether the form is constant on the points so far."""
        rest = self.reduced(form)
        for pivot in rest.keys() & self.forms.keys():
            add_multiple(rest, -rest[pivot] / self.forms[pivot][pivot], self.forms[pivot])
        return not rest

    def is_open(self, form: Sparse) -> bool:
        """Whether it is constant on the points so far, and not yet proven so."""
        return bool(self.reduced(form)) and self.is_constant(form)

    def settle(self, form: Sparse) -> bool:
        """Take in a form that is proven constant. Returns whether it is a new one."""
        check_deadline()
        if len(form) == 1 and self.forms.get(column := next(iter(form))) == {column: ONE}:
            # Nothing is to be cleared from a lone column that is a candidate itself.
            form = {column: ONE}
        else:
            form = self.reduced(form)
        pivots = [j for j in form if j in self.forms]
        if pivots:
            pivot = min(pivots, key=lambda j: (j in self._integers, -len(self.forms[j])))
            self._later.append(pivot, form)
            self._remove(pivot)
        return bool(pivots)

    def _remove(self, pivot: int) -> Sparse:
        for j in (form := self.forms.pop(pivot)):
            self._release(j, pivot)
        return form

    def _release(self, column: int, pivot: int) -> None:
        self.holders[column].remove(pivot)
        if not self.holders[column]:
            del self.holders[column]

    def _eliminate(self, levels: dict[int, fmpq]) -> None:
        chosen = min(levels, key=lambda pivot: (pivot not in self._integers, len(self.forms[pivot])))
        removed_level, removed = levels[chosen], self._remove(chosen)
        self.operations += len(levels) * len(removed)
        for pivot in levels.keys() - {chosen}:
            form, factor = self.forms[pivot], -levels[pivot] / removed_level
            for j, a in removed.items():
                if j not in form:
                    form[j] = factor * a
                    self.holders.setdefault(j, set()).add(pivot)
                elif entry := form[j] + factor * a:
                    form[j] = entry
                else:
                    del form[j]
                    self._release(j, pivot)
