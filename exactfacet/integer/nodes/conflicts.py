"""Runs `nogoods.NogoodSearch` on a subproblem, and translates its points into moves and its log into facts.

A nogood forbids some values of binary columns together, so it is a linear inequality. Its fact is a lemma
with one `conflict` leaf, which names the rows and the earlier nogoods to propagate. Facts are made only for
the entries of the log that a result rests on.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from exactfacet.certificates.evidence import Lemma, Propagation, Step
from exactfacet.integer import parameters
from exactfacet.integer.model.rows import Move, Point
from exactfacet.integer.nodes import nogoods
from exactfacet.integer.nodes.domain import GIVEN, Bounds
from exactfacet.integer.nodes.sides import Sides
from exactfacet.integer.nodes.subproblem import Subproblem
from exactfacet.integer.proof.facts import Derivation, Form

_IS_COMPILED = not nogoods.__file__.endswith(".py")


class ConflictSearch:
    """It works within `bounds`, which the subproblem has or has had in its current scope.

    With `beyond`, a form and a level, its points must also take that form to at least that level.
    With `all_integer` it takes continuous columns for integer ones, and so proves nothing.
    `numbers` is the size of the facts that it has given out.
    """

    def __init__(
        self,
        problem: Subproblem,
        bounds: Bounds,
        beyond: tuple[Form, int] | None = None,
        all_integer: bool = False,
    ) -> None:
        self.problem, self.model = problem, problem.model
        self._forms = list(problem.forms[: len(bounds.lower) - self.model.size])
        if beyond is not None:
            self._forms.append(beyond[0])
            lower, upper, lower_positions, upper_positions = bounds
            bounds = Bounds(
                [*lower, beyond[1]], [*upper, None], [*lower_positions, GIVEN], [*upper_positions, GIVEN]
            )
        self._bounds, self._rows = bounds, [*self.model.forms, *(form.terms for form in self._forms)]
        sides = Sides(self.model, self._rows, bounds, all_integer)
        self._variables, self._least = sides.variables, sides.least.tolist()
        self.is_binary: list[bool] = sides.is_binary.tolist()
        self._search = nogoods.NogoodSearch(sides.arrays, -1 if all_integer else parameters.LONGEST_LOG)
        self._ones: set[int] = set()
        self._rounds = self._visits = self._root_size = self._read = 0
        self._places: list[int] = []
        self._root_before: list[int] = []
        self._last_root, self.numbers = -1, 0
        self._facts: dict[int, Derivation] = {}
        self._bounds_of_rows: dict[int, Derivation] = {}
        problem.work.spend(parameters.WORK_OF_A_CONFLICT_SEARCH)
        self.aim_at(Point())

    def aim_at(self, point: Point) -> None:
        """Seek points whose binary columns are like those of this vector."""
        columns = (j for j, is_binary in enumerate(self.is_binary) if is_binary)
        self._ones = {j for j in columns if point[j] > self._least[2 * j]}
        self._search.aim(list(self._ones))

    def avoid(self, column: int, is_avoided: bool) -> None:
        self._search.avoid(column, parameters.PENALTY_OF_A_FRESH_COLUMN * is_avoided)

    def is_open(self, column: int) -> bool:
        """Whether the column is binary, and not known to be fixed."""
        bound_of = self._search.root_bound_of
        return self.is_binary[column] and bound_of(2 * column) + bound_of(2 * column + 1) < 0

    @property
    def is_empty(self) -> bool:
        return self._search.is_empty

    @property
    def has_proof(self) -> bool:
        return self._search.room_in_log >= 0

    def run(self, budget: float, changed: Iterable[int] = (), kept: Iterable[int] = ()) -> bool | None:
        """Whether a point has these columns off and at their targets. None once the budget is spent."""
        search, work, ones = self._search, self.model.work, self._ones
        assumed = [2 * j + (j in ones) for j in changed] + [2 * j + (j not in ones) for j in kept]
        seconds = parameters.SECONDS_A_VISIT if _IS_COMPILED else parameters.SECONDS_A_VISIT_IN_PYTHON
        until, rounds = work.done + budget, 0 if assumed else self._rounds
        while True:
            work.check()
            # Restarts come at lengths 1, 2, 1, 4, 1, 2, 1, 8, ..., and the two ways to decide take turns.
            length = parameters.CONFLICTS_TO_A_RESTART * min((rounds // 2 + 1) & -(rounds // 2 + 1), 16)
            outcome = search.solve(assumed, length, rounds % 2 == 1)
            work.spend(work.worth_of(seconds * (search.visits - self._visits) + parameters.SECONDS_A_CALL))
            self._visits, rounds = search.visits, rounds + 1
            self._rounds += not assumed
            if outcome != nogoods.UNKNOWN or work.done >= until:
                return None if outcome == nogoods.UNKNOWN else outcome == nogoods.FOUND

    def move(self) -> Move:
        """After a success, from the targets to the binary columns of the point."""
        return {j: -1 if j in self._ones else 1 for j in self._search.moved()}

    def columns(self, near: Point | None) -> Move:
        """After a success, all columns. Those that are not binary are nearest to a point's, or else least."""
        bound_of, least, values = self._search.bound_of, self._least, Move()
        for j, is_binary in enumerate(self.is_binary):
            low, high = least[2 * j] + bound_of(2 * j), least[2 * j] - bound_of(2 * j + 1)
            if is_binary:
                value = high if j in self._ones else low
            elif near is None and self._bounds.lower[j] is not None:
                value = low
            else:
                value = max(low, min(near[j] if near else 0, high))
            if value:
                values[j] = value
        return values

    # The proof

    def teach(self) -> None:
        """Give the subproblem the bounds that have been proven. Its own must be `bounds`, or tighter."""
        search, problem = self._search, self.problem
        if not self.has_proof or (self._root_size == search.root_size and not search.is_empty):
            return
        if search.is_empty:
            problem.conflict = problem.conflict or self.refutation()
            return
        literals = [search.literal_at(entry) for entry in range(self._root_size, search.root_size)]
        self._root_size, fact = search.root_size, None
        for literal in literals:
            column, is_upper = literal >> 1, bool(literal & 1)
            value = self._least[2 * column] + search.root_bound_of(literal) * (-1 if is_upper else 1)
            if column in self.model.integers and problem.domain.is_tighter(column, is_upper, value):
                fact = fact or self._root_fact()
                problem.learn(column, is_upper, value, fact)

    def refutation(self) -> Derivation:
        """The proof that there is no point, once `is_empty` and if it `has_proof`."""
        return self._root_fact()

    def _root_fact(self) -> Derivation:
        """The last entry of the log that holds at the root. It rests on all earlier such entries."""
        log = self._search.log
        for place in range(self._read, len(log)):
            nogood = log[place][0]
            self._root_before.append(self._last_root)
            if nogood is not None:
                self._places.append(place)
            if nogood is None or len(nogood) < 2:
                self._last_root = place
        self._read = len(log)
        needed, waiting = {self._last_root}, [self._last_root]
        while waiting:
            if (place := waiting.pop()) not in self._facts:
                waiting += (fresh := set(self._earlier(place)) - needed)
                needed |= fresh
        for place in sorted(needed - self._facts.keys()):
            self.model.work.check()
            self._facts[place] = self._fact(place)
        return self._facts[self._last_root]

    def _earlier(self, place: int) -> list[int]:
        first = len(self._variables)
        places = [self._places[hint - first] for hint in self._search.log[place][1] if hint >= first]
        return places + [self._root_before[place]] * (self._root_before[place] >= 0)

    def _fact(self, place: int) -> Derivation:
        (nogood, hints), size, first = self._search.log[place], self.model.size, len(self._variables)
        forms, needs, variables = list(self._forms), [self._facts[k] for k in self._earlier(place)], []
        for hint in hints:
            if hint < first:
                variables.append(self._variables[hint])
                needs.append(self._bounds_of_row(variables[-1]))
            else:
                variables.append(size + len(forms))
                forms.append(self._facts[self._places[hint - first]].forms[-1])
        steps: list[Step] = [Propagation("propagate" if nogood is None else "conflict", variables)]
        if nogood:
            steps.insert(0, self._lemma(nogood, forms))
        self.model.work.spend(self.model.work.worth_of(parameters.SECONDS_A_HINT * len(hints)))
        self.numbers += len(hints) + len(nogood or ()) + 10
        return Derivation(steps, forms, list(dict.fromkeys(needs)))

    def _lemma(self, nogood: Sequence[int], forms: list[Form]) -> Lemma:
        """That not all these literals are raised. A form that it needs becomes the last of `forms`."""
        most = sum(self._least[literal] for literal in nogood) + len(nogood) - 1
        if len(nogood) == 1:
            return Lemma(nogood[0] >> 1, ">=", -most) if nogood[0] & 1 else Lemma(nogood[0] >> 1, "<=", most)
        forms.append(Form({literal >> 1: -1 if literal & 1 else 1 for literal in nogood}))
        return Lemma(self.model.size + len(forms) - 1, "<=", most)

    def _bounds_of_row(self, variable: int) -> Derivation:
        """A fact without steps, which rests on the bounds of a row and of its columns."""
        if variable not in self._bounds_of_rows:
            lows, highs = self._bounds.lower_positions, self._bounds.upper_positions
            positions = [
                position for k in (variable, *self._rows[variable]) for position in (lows[k], highs[k])
            ]
            self._bounds_of_rows[variable] = self.problem.derivation([], positions)
        return self._bounds_of_rows[variable]
