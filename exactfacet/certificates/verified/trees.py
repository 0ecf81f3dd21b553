"""A tree for the kernel: with multipliers at each leaf `implied`, and with orbits and images spelt out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd
from typing import Any

from exactfacet.certificates import checker
from exactfacet.certificates.checker import Integers, Piece, Relation
from exactfacet.certificates.expansion import Walk
from exactfacet.certificates.reader import sparse_of
from exactfacet.certificates.verified.algebra import Json, RowSpace
from exactfacet.certificates.writer import by_number

_CONSTANT = -1


def tree_hints(
    piece: Piece,
    entry: Json,
    equations: Sequence[Relation] = (),
    assumed: Iterable[Relation] = (),
    cone: bool = False,
) -> Json:
    """`equations` are the goal, if it is neither an inequality nor emptiness."""
    symmetries = list(map(_images, entry.get("symmetries") or ()))
    steps = _Spelling(piece, entry, assumed, cone).spelt_out(equations) if equations else entry["steps"]
    if symmetries:
        steps = [[*step, _orbit(step, symmetries)] if step[0] == "orbit" else step for step in steps]
    sides = _sides(piece) if symmetries else {}
    return {
        "forms": entry.get("forms"),
        "steps": steps,
        "symmetries": [
            {"images": list(images.items()), "multipliers": _image_multipliers(piece, sides, images)}
            for images in symmetries
        ],
    }


class _Spelling(Walk):
    """Follows the bounds down the tree, and leaves the checking to the kernel."""

    def spelt_out(self, equations: Sequence[Relation]) -> list[Any]:
        goal: Any = list(map(self.piece.lift, equations))
        pending: list[checker.Waiting] = []
        steps = []
        for step in self.steps:
            if step[0] in ("branch", "lemma"):
                goal = self.divide(step, goal, pending)
            elif step[0] == "orbit":
                self.divide_by_orbit(step, goal, pending)
            elif step[0] in ("propagate", "tight"):
                # Within a lemma's proof no leaf is `implied`, so its bounds are of no interest.
                if type(goal) is list:
                    (self.tighten if step[0] == "tight" else self.propagate_along)(step[1])
            else:
                if step == ["implied"]:
                    step = ["implied", self._multipliers(goal)]
                goal = self.resume(pending.pop()) if pending else None
            steps.append(step)
        return steps

    def _multipliers(self, equations: list[Relation]) -> list[dict[str, str]]:
        if self.crossing() is not None:
            return []
        held = {k: low for k, low in enumerate(self.lower) if low is not None and low == self.upper[k]}

        def reduced(form: checker.Vector, level: checker.Rational) -> Any:
            """With each held column replaced by its value."""
            constant = sum(a * held[j] for j, a in form.items() if held.get(j)) - level
            return sparse_of(
                {j: a for j, a in form.items() if j not in held} | ({_CONSTANT: constant} if constant else {})
            )

        targets = [reduced(form, rhs) for form, rhs in equations]
        if not any(targets):
            return [{}] * len(targets)
        forms: Any = self.forms
        rows = (k for k in held if k >= self.piece.width)
        space = RowSpace({k: row for k in rows if (row := reduced(forms[k][0], held[k] * forms[k][1]))})
        found = (space.multipliers(target) or {} for target in targets)
        return [by_number({k: y * forms[k][1] for k, y in multipliers.items()}) for multipliers in found]


def _images(cycles: list[list[int]]) -> Integers:
    return {j: image for cycle in cycles for j, image in zip(cycle, cycle[1:] + cycle[:1], strict=True)}


def _orbit(step: list[Any], symmetries: list[Integers]) -> list[tuple[int, int]]:
    """Each further member of the orbit, as an earlier member and the generator that leads from that."""
    members, seen, links = [step[1]], {step[1]}, []
    for column in members:
        for place, chosen in enumerate(step[3]):
            if (image := symmetries[chosen].get(column, column)) not in seen:
                seen.add(image)
                members.append(image)
                links.append((column, place))
    return links


def _sides(piece: Piece) -> dict[checker.Side, int]:
    return {side: k for k, own in enumerate(piece.sides) for side in own}


def _image_multipliers(piece: Piece, sides: dict[checker.Side, int], images: Integers) -> Json:
    """For each constraint that moves, the multiple of a constraint that each of its sides turns into."""
    found: Json = {}
    for k in {k for j in images for k, _ in piece.uses[j]}:
        form, denominator = piece.forms[k]
        for terms, rhs in piece.sides[k]:
            other = sides[frozenset((images.get(j, j), a) for j, a in terms), rhs]
            (column, a), (other_form, other_denominator) = next(iter(form.items())), piece.forms[other]
            sign = 1 if (column, a // gcd(*form.values())) in terms else -1
            factor = Fraction(
                sign * a * other_denominator, denominator * other_form[images.get(column, column)]
            )
            found.setdefault(str(k), []).append(by_number(sparse_of({other: factor})))
    return found
