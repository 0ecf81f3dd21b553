"""Search over binary columns without an LP: propagation along rows, and a learnt nogood from each conflict.

Column j has two *literals*: 2 j stands for x_j and 2 j + 1 for -x_j. Every bound is thus a lower bound `low`
on a literal, and a *side* is a row `sum of weight * literal <= most` with positive weights. Raising a binary
literal fixes its column. A *nogood* is a set of binary literals that cannot all be raised. Other columns are
never decided: their bounds are only propagated, in whole numbers.

Learning is by the first unique implication point, with two watched literals a nogood, as in SAT solvers.
Decisions differ. Each binary column has a *target*, its value at a known point, and keeps it until a side is
violated. A column that mends that side is then raised. So the search ends on a point near the known one, and
touches little of a large model. With `by_activity` the columns of recent conflicts come first, which finds
short refutations.

`log` has the proof: each nogood with the sides and nogoods whose propagation shows it, and under None those
that propagate at the root. Nothing here is trusted. Points are checked exactly, and so is the proof.

Cython compiles this file where a C compiler is at hand, with the types in nogoods.pxd. It must therefore keep
to plain loops over arrays of 64-bit integers.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence

FOUND, REFUTED, UNKNOWN = range(3)
"""A point; none under the assumptions; or the end of the allowed conflicts."""


def _zeros(count: int) -> array[int]:
    return array("q", bytes(8 * (count + 1)))


class NogoodSearch:
    """All columns have the lower bound 0. Sides are numbered from 0, and nogoods after them.

    A side's terms stand from `starts[side]` on in `literals` and `weights`, the widest first. A literal's
    sides stand from `use_starts[literal]` on in `use_sides` and `use_weights`. A term's `reaches` is the
    most that it can vary, and a side's `slack` how far it is from its bound with every literal at `low`.

    A nogood stands in `store` as its size, its number, the conflict at which it was last used, the next
    nogood that watches each of its first two literals, and then its literals.
    """

    def __init__(self, arrays: dict[str, array[int]], most_logged: int) -> None:
        self.is_binary, self.is_continuous = arrays["is_binary"], arrays["is_continuous"]
        self.starts, self.literals, self.weights = arrays["starts"], arrays["literals"], arrays["weights"]
        self.use_starts, self.use_sides = arrays["use_starts"], arrays["use_sides"]
        self.use_weights, self.reaches = arrays["use_weights"], arrays["reaches"]
        self.linking, self.link_count = arrays["linking"], len(arrays["linking"]) - 1
        self.width, self.side_count = len(arrays["is_binary"]) - 1, len(arrays["starts"]) - 1
        width, sides = self.width, self.side_count
        self.low, self.root_low = arrays["low"][:], arrays["low"][:]
        self.slack, self.root_slack = arrays["slack"][:], arrays["slack"][:]
        self.target, self.phase, self.penalty = _zeros(2 * width), _zeros(width), _zeros(width)
        self.excess, self.violated, self.is_listed = _zeros(sides), _zeros(sides), _zeros(sides)
        self.capacity = 1_000 + width + 100 * min(width - sum(arrays["is_binary"]), 2_000)
        size = self.capacity + width
        self.trail, self.old_low, self.previous = _zeros(size), _zeros(size), _zeros(size)
        self.new_low, self.reason, self.cause = _zeros(size), _zeros(size), _zeros(size)
        self.level_of, self.is_marked = _zeros(size), _zeros(size)
        self.level_starts, self.marks_at = _zeros(2 * width + 2), _zeros(2 * width + 2)
        self.latest, self.watchers = array("q", [-1]) * (2 * width + 1), _zeros(2 * width)
        self.store, self.store_size, self.stored, self.most_stored = _zeros(4_096), 1, 0, 4_000
        self.heap, self.heap_places = _zeros(width), array("q", [-1]) * (width + 1)
        self.activity, self.bump = array("d", bytes(8 * (width + 1))), 1.0
        self.size = self.head = self.level = self.root_size = self.marks = self.heap_size = 0
        self.violated_count = self.next_link = self.visits = self.conflicts = self.learnt = 0
        self.seed, self.is_empty, self.room_in_log = 1, False, most_logged
        self.log: list[tuple[array[int] | None, array[int]]] = []
        for side in range(sides):
            if not self.is_empty and not self.tighten_by(side, -1, 0):
                self.refute_by(side)

    # The state

    def aim(self, ones: Sequence[int]) -> None:
        """Make 1 the target of these binary columns, and 0 that of all others."""
        self.back_to(0)
        for column in range(self.width):
            self.target[2 * column], self.target[2 * column + 1], self.phase[column] = 0, 1, 0
        for one in ones:
            column = one
            self.target[2 * column], self.target[2 * column + 1], self.phase[column] = 1, 0, 1
        self.violated_count = 0
        for side in range(self.side_count):
            excess = -self.slack[side]
            for at in range(self.starts[side], self.starts[side + 1]):
                literal = self.literals[at]
                if self.is_binary[literal >> 1] and self.is_free(literal) and self.target[literal]:
                    excess += self.weights[at]
            self.excess[side], self.is_listed[side] = 0, 0
            self.shift_excess(side, excess)
        self.visits += self.starts[self.side_count] + self.width

    def avoid(self, column: int, penalty: int) -> None:
        """Make the search loath to move the column from its target."""
        self.penalty[column] = penalty

    def is_free(self, literal: int) -> bool:
        return self.low[literal] + self.low[literal ^ 1] < 0

    def is_raised(self, literal: int) -> bool:
        return self.low[literal] + (literal & 1) == 1

    def shift_excess(self, side: int, amount: int) -> None:
        """A side's excess is by how much it is violated with its free binary columns at their targets."""
        self.excess[side] += amount
        if self.excess[side] > 0 and not self.is_listed[side]:
            self.is_listed[side], self.violated[self.violated_count] = 1, side
            self.violated_count += 1

    def shift(self, literal: int, amount: int) -> None:
        """Bring the sides up to date with a change of a literal's bound."""
        is_binary = self.is_binary[literal >> 1]
        moves = not (is_binary and self.target[literal])
        for at in range(self.use_starts[literal], self.use_starts[literal + 1]):
            side, change = self.use_sides[at], self.use_weights[at] * amount
            self.slack[side] -= change
            if not self.level:
                self.root_slack[side] -= change
            if moves:
                self.shift_excess(side, change)
        if moves and is_binary:
            for at in range(self.use_starts[literal ^ 1], self.use_starts[(literal ^ 1) + 1]):
                self.shift_excess(self.use_sides[at], -self.use_weights[at] * amount)
        self.visits += 2 + self.use_starts[literal + 1] - self.use_starts[literal]

    def push(self, literal: int, bound: int, reason: int, cause: int) -> None:
        """`reason` is a side, -1 for none, or -1 less a nogood's place; `cause` a sole antecedent or -1."""
        at = self.size
        self.trail[at], self.old_low[at], self.new_low[at] = literal, self.low[literal], bound
        self.reason[at], self.cause[at], self.level_of[at] = reason, cause, self.level
        self.previous[at], self.latest[literal], self.low[literal] = self.latest[literal], at, bound
        self.size += 1
        if not self.level:
            self.root_low[literal] = bound
        self.shift(literal, bound - self.old_low[at])

    def decide(self, literal: int) -> None:
        self.level_starts[self.level] = self.size
        self.level += 1
        if not self.is_raised(literal):
            self.push(literal, 1 - (literal & 1), -1, -1)

    def back_to(self, level: int) -> None:
        if level >= self.level:
            return
        while self.size > self.level_starts[level]:
            self.size -= 1
            literal = self.trail[self.size]
            self.shift(literal, self.old_low[self.size] - self.low[literal])
            self.low[literal], self.latest[literal] = self.old_low[self.size], self.previous[self.size]
            if self.activity[literal >> 1] > 0:
                self.phase[literal >> 1] = 1 - (literal & 1)
                if self.heap_places[literal >> 1] < 0:
                    self.heap_size += 1
                    self.sift_up(literal >> 1, self.heap_size - 1)
        self.level, self.head, self.next_link = level, self.size, 0

    # Propagation

    def propagate(self) -> int:
        """Returns the reason that is in conflict, or -1."""
        while self.head < self.size:
            entry = self.head
            literal = self.trail[entry]
            self.head += 1
            risen = self.new_low[entry] - self.root_low[literal]
            for at in range(self.use_starts[literal], self.use_starts[literal + 1]):
                side = self.use_sides[at]
                if self.slack[side] >= self.reaches[self.starts[side]]:
                    continue
                if not self.tighten_by(side, entry, self.root_slack[side] - self.use_weights[at] * risen):
                    return side
            if self.watchers[literal] and (place := self.visit_watchers(literal, entry)):
                return -1 - place
        return -1

    def tighten_by(self, side: int, entry: int, slack_alone: int) -> bool:
        """Returns whether the side can hold. That entry of the trail alone would leave `slack_alone`."""
        slack = self.slack[side]
        if slack < 0:
            return False
        for at in range(self.starts[side], self.starts[side + 1]):
            if self.reaches[at] <= slack:
                break
            self.visits += 1
            literal, weight = self.literals[at], self.weights[at]
            span = -self.low[literal ^ 1] - self.low[literal]
            if weight * span <= slack:
                continue
            if self.is_binary[literal >> 1]:
                self.push(literal ^ 1, -self.low[literal], side, entry if weight > slack_alone else -1)
                continue
            room = (slack + (weight - 1) * self.is_continuous[literal >> 1]) // weight
            # Two rows can shave a wide range a unit at a time.
            if (span - room) * 1024 >= span and self.size < self.capacity:
                self.push(literal ^ 1, -self.low[literal] - room, side, -1)
        return True

    def visit_watchers(self, literal: int, entry: int) -> int:
        """Returns the place of a nogood in conflict, or 0."""
        place, link = self.watchers[literal], 0
        while place:
            self.visits += 2
            own = 0 if self.store[place + 5] == literal else 1
            following, other = self.store[place + 3 + own], self.store[place + 6 - own]
            at, end = place + 7, place + 5 + self.store[place]
            if self.is_raised(other ^ 1):
                link, place = place + 3 + own, following
                continue
            while at < end and self.is_raised(self.store[at]):
                at += 1
            self.visits += at - place - 7
            if at < end:
                if link:
                    self.store[link] = following
                else:
                    self.watchers[literal] = following
                self.store[place + 5 + own], self.store[at] = self.store[at], literal
                self.watch(place, own)
            elif self.is_raised(other):
                return place
            else:
                self.push(other ^ 1, -self.low[other], -1 - place, entry if self.store[place] == 2 else -1)
                link = place + 3 + own
            place = following
        return 0

    def watch(self, place: int, own: int) -> None:
        literal = self.store[place + 5 + own]
        self.store[place + 3 + own], self.watchers[literal] = self.watchers[literal], place

    # Learning

    def mark(self, entry: int) -> None:
        if entry >= 0 and self.level_of[entry] and not self.is_marked[entry]:
            self.is_marked[entry] = 1
            self.marks += 1
            self.marks_at[self.level_of[entry]] += 1

    def entry_before(self, literal: int, before: int) -> int:
        """The latest change of the literal's bound between the root and that place on the trail, or -1."""
        entry = self.latest[literal]
        while entry >= before:
            entry = self.previous[entry]
        return entry if entry >= 0 and self.level_of[entry] else -1

    def mark_antecedents(self, reason: int, before: int, implied: int) -> None:
        """Mark the changes from which the reason implied that literal, or a conflict for -1."""
        if reason < 0:
            place = -1 - reason
            self.store[place + 2] = self.conflicts
            for at in range(place + 5, place + 5 + self.store[place]):
                self.mark(self.entry_before(self.store[at], before))
            return
        first, end = self.starts[reason], self.starts[reason + 1]
        spare = -1 - self.root_slack[reason]
        for at in range(first, end):
            literal = self.literals[at]
            if literal == implied ^ 1:
                spare += self.weights[at]
            elif (entry := self.entry_before(literal, before)) >= 0:
                spare += self.weights[at] * (self.new_low[entry] - self.root_low[literal])
        if implied >= 0 and not self.is_binary[implied >> 1]:
            spare = 0
        # The side implies as much without the changes that weigh no more than it has to spare.
        for at in range(end - 1, first - 1, -1):
            literal = self.literals[at]
            entry = -1 if literal == implied ^ 1 else self.entry_before(literal, before)
            if entry >= 0 and not self.is_marked[entry]:
                share = self.weights[at] * (self.new_low[entry] - self.root_low[literal])
                if share <= spare:
                    spare -= share
                else:
                    self.mark(entry)
        self.visits += 2 * (end - first)

    def number_of(self, reason: int) -> int:
        return reason if reason >= 0 else self.store[-reason]

    def learn(self, conflict: int) -> None:
        """Resolve a conflict into a nogood with one literal of its last level, and go back to assert that."""
        nogood: list[int] = []
        hints, back_level = [self.number_of(conflict)], 0
        self.mark_antecedents(conflict, self.size, -1)
        entry = self.size
        while self.marks:
            entry -= 1
            if not self.is_marked[entry]:
                continue
            literal, level = self.trail[entry], self.level_of[entry]
            self.is_marked[entry] = 0
            self.marks -= 1
            self.marks_at[level] -= 1
            if self.is_binary[literal >> 1]:
                self.raise_activity(literal >> 1)
                # A lower literal with a sole antecedent gives way to it, since many literals share one.
                if (self.cause[entry] < 0) if nogood else not self.marks_at[level]:
                    back_level = level if len(nogood) == 1 else back_level
                    nogood.append(literal)
                    continue
            if self.reason[entry] != conflict:
                conflict = self.reason[entry]
                hints.append(self.number_of(conflict))
            if self.cause[entry] >= 0:
                self.mark(self.cause[entry])
            else:
                self.mark_antecedents(self.reason[entry], entry, literal)
        self.visits += 200 + self.size - entry + 4 * (len(hints) + len(nogood))
        self.conflicts += 1
        self.bump *= 1.05
        hints.reverse()
        self.record(array("i", nogood), array("i", hints))
        self.back_to(back_level)
        self.is_empty = not nogood
        if nogood:
            literal = nogood[0]
            place = self.keep(nogood) if len(nogood) > 1 else 0
            self.push(literal ^ 1, -self.low[literal], -1 - place, -1)
        self.learnt += 1

    def keep(self, nogood: list[int]) -> int:
        place = self.store_size
        self.store_size += 5 + len(nogood)
        if self.store_size >= len(self.store):
            self.store = array("q", bytes(self.store) + bytes(8 * self.store_size))
        self.store[place], self.store[place + 1] = len(nogood), self.side_count + self.learnt
        self.store[place + 2] = self.conflicts
        for at in range(len(nogood)):
            self.store[place + 5 + at] = nogood[at]
        self.watch(place, 0)
        self.watch(place, 1)
        self.stored += 1
        return place

    def forget(self) -> None:
        """At the root, drop the long nogoods that no recent conflict has used."""
        for literal in range(2 * self.width):
            self.watchers[literal] = 0
        place, end = 1, self.store_size
        self.store_size, self.stored = 1, 0
        while place < end:
            length = 5 + self.store[place]
            if self.store[place] <= 3 or self.conflicts - self.store[place + 2] < self.most_stored // 3:
                for at in range(length):
                    self.store[self.store_size + at] = self.store[place + at]
                self.watch(self.store_size, 0)
                self.watch(self.store_size, 1)
                self.store_size += length
                self.stored += 1
            place += length
        self.most_stored = max(self.most_stored + 200, self.stored + 2_000)

    def record(self, nogood: array[int] | None, hints: array[int]) -> None:
        """A proof that outgrows the log is of no use, since no checker would get through it in time."""
        self.room_in_log -= len(hints) + (0 if nogood is None else 10 + len(nogood))
        if self.room_in_log >= 0:
            self.log.append((nogood, hints))

    def record_root(self) -> None:
        hints: list[int] = []
        reason = -1
        for entry in range(self.root_size, self.size):
            if self.reason[entry] != -1 and self.reason[entry] != reason:
                reason = self.reason[entry]
                hints.append(self.number_of(reason))
        self.root_size = self.size
        if hints:
            self.record(None, array("i", hints))

    def refute_by(self, conflict: int) -> None:
        self.record_root()
        self.record(array("i"), array("i", [self.number_of(conflict)]))
        self.is_empty = True

    # Decisions

    def raise_activity(self, column: int) -> None:
        self.activity[column] += self.bump
        if self.heap_places[column] >= 0:
            self.sift_up(column, self.heap_places[column])
        if self.bump > 1e100:
            for other in range(self.width):
                self.activity[other] *= 1e-100
            self.bump *= 1e-100

    def sift_up(self, column: int, place: int) -> None:
        while place and self.activity[self.heap[(place - 1) >> 1]] < self.activity[column]:
            self.heap[place] = self.heap[(place - 1) >> 1]
            self.heap_places[self.heap[place]] = place
            place = (place - 1) >> 1
        self.heap[place], self.heap_places[column] = column, place

    def most_active(self) -> int:
        """The free column of most activity, at the value that it last had; or -1."""
        while self.heap_size:
            column, last, place = self.heap[0], self.heap[self.heap_size - 1], 0
            self.heap_size -= 1
            while (child := 2 * place + 1) < self.heap_size:
                if child + 1 < self.heap_size:
                    child += self.activity[self.heap[child + 1]] > self.activity[self.heap[child]]
                self.heap[place], self.heap_places[self.heap[child]] = self.heap[child], place
                place = child
            self.sift_up(last, place)
            self.heap_places[column] = -1
            self.visits += 20
            if self.is_free(2 * column):
                return 2 * column + 1 - self.phase[column]
        return -1

    def tightest_violated(self) -> int:
        """Of the sides that were violated last, that with the fewest ways to be mended; or -1."""
        best, at, seen = -1, self.violated_count, 0
        while at and seen < 64:
            at -= 1
            side = self.violated[at]
            if self.excess[side] <= 0:
                self.violated_count -= 1
                self.is_listed[side], self.violated[at] = 0, self.violated[self.violated_count]
                continue
            seen += 1
            if best < 0 or self.ways_to_mend(side) < self.ways_to_mend(best):
                best = side
        self.visits += 2 * seen
        return best

    def ways_to_mend(self, side: int) -> int:
        return self.slack[side] // self.weights[self.starts[side]]

    def mending(self, side: int) -> int:
        """The literal to raise against a violated side: that which mends most, and breaks least."""
        best, best_score = -1, 0
        for at in range(self.starts[side], self.starts[side + 1]):
            literal = self.literals[at]
            if not (self.is_binary[literal >> 1] and self.target[literal] and self.is_free(literal)):
                continue
            self.seed = (self.seed * 1_103_515_245 + 12_345) & 0x7FFFFFFF
            score = (self.seed >> 16 & 7) - self.penalty[literal >> 1]
            for use in range(self.use_starts[literal], self.use_starts[literal + 1]):
                if (excess := self.excess[self.use_sides[use]]) > 0:
                    score += (
                        16 if self.use_weights[use] >= excess else 4 + 12 * self.use_weights[use] // excess
                    )
            for use in range(self.use_starts[literal ^ 1], self.use_starts[(literal ^ 1) + 1]):
                if self.excess[self.use_sides[use]] + self.use_weights[use] > 0:
                    score -= 16
            self.visits += self.use_starts[(literal | 1) + 1] - self.use_starts[literal & -2]
            if best < 0 or score > best_score:
                best, best_score = literal ^ 1, score
        self.visits += self.starts[side + 1] - self.starts[side]
        return best

    def next_linking(self) -> int:
        """A free column that shares a side with others than binary ones, at its target; those at 1 first.

        Only once they are all decided does propagation show whether those other columns can follow.
        """
        while self.next_link < 2 * self.link_count:
            is_late = self.next_link >= self.link_count
            literal = 2 * self.linking[self.next_link - is_late * self.link_count] + is_late
            self.next_link += 1
            self.visits += 1
            if self.target[literal] and self.is_free(literal):
                return literal
        return -1

    # The search

    def solve(self, assumed: list[int], most_conflicts: int, by_activity: bool) -> int:
        """Seek a point at which the assumed binary literals are raised."""
        self.back_to(0)
        until = self.conflicts + most_conflicts
        while not self.is_empty:
            if (conflict := self.propagate()) != -1:
                if self.level:
                    self.learn(conflict)
                else:
                    self.refute_by(conflict)
                continue
            if not self.level:
                self.record_root()
                if self.stored > self.most_stored:
                    self.forget()
            if self.level < len(assumed):
                literal = assumed[self.level]
                if self.is_raised(literal ^ 1):
                    return REFUTED
            elif self.conflicts >= until:
                return UNKNOWN
            else:
                literal = self.most_active() if by_activity else -1
                if literal < 0 and (side := self.tightest_violated()) >= 0:
                    literal = self.mending(side)
                if literal < 0 and (literal := self.next_linking()) < 0:
                    return FOUND
            self.decide(literal)
        return REFUTED

    def moved(self) -> list[int]:
        """After `FOUND`, the binary columns that have left their targets."""
        columns = []
        for entry in range(self.size):
            literal = self.trail[entry]
            if self.is_binary[literal >> 1] and not self.target[literal]:
                columns.append(literal >> 1)
        return columns

    def bound_of(self, literal: int) -> int:
        return self.low[literal]

    def literal_at(self, entry: int) -> int:
        """The first `root_size` entries of the trail hold at the root, with the bounds of `root_bound_of`."""
        return self.trail[entry]

    def root_bound_of(self, literal: int) -> int:
        return self.root_low[literal]
