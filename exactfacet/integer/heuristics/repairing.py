"""Short moves without an LP: shift one column, then mend the rows that this breaks, a column at a time.

The search is best first over partial moves, fewest broken rows first, and in exact arithmetic throughout.
"""

from __future__ import annotations

from collections.abc import Container
from heapq import heappop, heappush

from flint import fmpq

from exactfacet.integer import parameters
from exactfacet.integer.heuristics.finding import Finder
from exactfacet.integer.model.rows import Level, Move, Point, floor_of, level_of


def repaired_move(
    finder: Finder, base: Point, start: Move, frozen: Container[int], budget: int
) -> Move | None:
    """A move to another point of the face that extends `start`, and shifts no other column in `frozen`.

    A unit of `budget` is about the work of a few LPs.
    """
    model, domain, face = finder.model, finder.problem.domain, finder.face
    lower, upper, rows = domain.lower, domain.upper, finder.problem.rows

    def entries(j: int) -> list[tuple[int, int]]:
        own = model.columns[j]
        return [*own, (face.row, face.terms[j])] if face.row is not None and j in face.terms else own

    def shortfall(k: int, shift: Level) -> Level:
        """What would bring the variable back within its bounds."""
        if k == face.row:
            return -shift
        value = base[k] + shift
        if (side := lower[k]) is not None and value < side:
            return side - value
        return side - value if (side := upper[k]) is not None and value > side else 0

    def apply(j: int, step: Level, effect: Move, broken: Move) -> None:
        for k, a in entries(j):
            effect[k] = effect.get(k, 0) + a * step
            if lack := shortfall(k, effect[k]):
                broken[k] = lack
            else:
                broken.pop(k, None)

    if any(shortfall(*term) for term in start.items()):
        return None
    *others, (column, step) = start.items()
    effect, broken = Move(), Move()
    for term in others:
        apply(*term, effect, broken)
    work, most = 0, budget * min(parameters.ENTRIES_OF_A_REPAIR, model.nonzeros)
    waiting = [(0, 0, column, step, dict(others), effect, broken)]
    while waiting and work < most:
        _, _, j, step, move, effect, broken = heappop(waiting)
        move, effect, broken = move | {j: step}, dict(effect), dict(broken)
        apply(j, step, effect, broken)
        work += len(effect) // 20
        if not broken:
            return move
        row = min(broken, key=lambda k: len(rows[k]))
        lack = broken[row]
        work += len(rows[row]) // 2 + 1
        for j, a in rows[row].items():
            rises = (lack > 0) == (a > 0)
            end = upper[j] if rises else lower[j]
            if end == base[j] or j in move or j in frozen:
                continue
            if j in model.integers:
                step = -(floor_of(min(lack, -lack)) // abs(a)) * (1 if rises else -1)
            else:
                step = level_of(fmpq(lack) / a)
            if end is not None:
                step = min(step, end - base[j]) if rises else max(step, end - base[j])
            count = len(broken)
            for k, b in (touched := entries(j)):
                count += bool(shortfall(k, effect.get(k, 0) + b * step)) - (k in broken)
            work += len(touched)
            heappush(
                waiting,
                (
                    count and parameters.WEIGHT_OF_A_BROKEN_ROW * count + len(move),
                    work,
                    j,
                    step,
                    move,
                    effect,
                    broken,
                ),
            )
    return None
