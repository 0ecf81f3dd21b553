"""Witnesses for the kernel: members of pieces, moves from them, and rays. Nothing is spread or weighted."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.vectors import Sparse, add_multiple, power_of_two_below, scaled
from exactfacet.certificates import checker
from exactfacet.certificates.checker import Piece
from exactfacet.certificates.reader import numbered_vector, sparse_of
from exactfacet.certificates.verified.algebra import Json, triangular_form
from exactfacet.certificates.writer import by_number


class Witnesses:
    """Those of one proof. A ray needs a point of its piece, which may stand anywhere in the proof."""

    def __init__(self, pieces: Sequence[Piece], proof: Json) -> None:
        self._pieces, self._members = pieces, dict[int, Json]()
        for entry in _all_witnesses(proof):
            if "point" in entry:
                self._members.setdefault(entry["piece"], entry["point"])

    def any_point(self) -> list[Any]:
        piece, values = next(iter(self._members.items()))
        return [{"piece": piece, "base": values}]

    def rays(self, piece: int, vectors: list[dict[str, str]]) -> Json:
        return {"piece": piece, "base": self._members[piece], "others": vectors}

    def weighted_sum(self, entries: Sequence[Json]) -> list[Any]:
        """The point that the entries sum to, if the weights of their points total 1."""
        weighted = [pair for entry in entries if "point" in entry for pair in _plain_points(entry)]
        point = _mixture(weighted)[1] if weighted else self.any_point()
        for entry in entries:
            if "ray" in entry:
                step = scaled(numbered_vector(entry["ray"]), fmpq(entry.get("weight", "1")))
                point = [point, self.rays(entry["piece"], [by_number(step)])]
        return point

    def span(self, entries: Sequence[Json], wanted: int) -> Json:
        """Just those directions that a triangular form needs, with that form.

        The kernel numbers them in this order: for each point, its offset from the first and then its moves;
        and after those the rays.
        """
        families = [_Family(self._pieces[entry["piece"]], entry) for entry in entries]
        families.sort(key=lambda family: family.is_ray)
        if not families or families[0].is_ray:
            return {}
        origin = families[0].projected(families[0].values)
        directions = [(family, place) for family in families for place in range(1 + len(family.moves))]
        rank = triangular_form([family.direction(place, origin) for family, place in directions], wanted)
        for step in rank["steps"]:
            family, place = directions[step[0]]
            family.needed.add(place)
        found: Json = {"points": [], "rays": [], "rank": rank}
        numbers: dict[tuple[_Family, int], int] = {}
        for family in families:
            if family.needed or family is families[0]:
                places = sorted({0} | family.needed)
                numbers |= {(family, place): number for number, place in enumerate(places, len(numbers))}
                piece, others = (
                    family.entry["piece"],
                    [by_number(family.feasible(place)) for place in places[1:]],
                )
                if family.is_ray:
                    found["rays"].append(self.rays(piece, [family.entry["ray"], *others]))
                else:
                    found["points"].append({"piece": piece, "base": family.entry["point"], "others": others})
        for step in rank["steps"]:
            family, place = directions[step[0]]
            step[0], step[1] = numbers[family, place], str(fmpq(step[1]) / family.lengths.get(place, ONE))
        return found


@dataclass(eq=False)
class _Family:
    """A witness. The place 0 stands for itself, and each later one for a move from it."""

    piece: Piece
    entry: Json
    needed: set[int] = field(default_factory=set)
    lengths: dict[int, fmpq] = field(default_factory=dict)

    @property
    def is_ray(self) -> bool:
        return "ray" in self.entry

    @cached_property
    def values(self) -> Sparse:
        return numbered_vector(self.entry["ray" if self.is_ray else "point"])

    @cached_property
    def _rationals(self) -> checker.Vector:
        return checker.vector(self.entry["ray" if self.is_ray else "point"], self.piece.columns)

    @cached_property
    def moves(self) -> list[Sparse]:
        """For a spread witness, a basis of the directions that keep what it holds. They may be too long."""
        if not self.entry.get("spread"):
            return list(map(numbered_vector, self.entry.get("moves") or ()))
        piece = self.piece
        held = piece.held(self._rationals, self.is_ray, True)
        rows = [
            sparse_of({j: a for j, a in piece.forms[k][0].items() if j not in held})
            for k in held
            if k >= piece.width
        ]
        return Echelon(rows).null_vectors(j for j in range(piece.width) if j not in held)

    def projected(self, vector: Sparse) -> Sparse:
        places = self.piece.places
        return {places[j]: a for j, a in vector.items() if j in places}

    def direction(self, place: int, origin: Sparse) -> Sparse:
        if self.is_ray and place:
            return self.projected(self.feasible(place))
        vector = self.projected(self.moves[place - 1] if place else self.values)
        if not place and not self.is_ray:
            add_multiple(vector, -ONE, origin)
        return vector

    def feasible(self, place: int) -> Sparse:
        """A move that stays within the piece or, from a ray, the ray that such a move leads to."""
        move = self.moves[place - 1]
        if not self.entry.get("spread"):
            return move
        shifts: Sparse = {}
        for j, a in move.items():
            for k, entry in self.piece.uses[j]:
                shifts[k] = shifts.get(k, ZERO) + a * entry
        rooms = ((self._rooms[k][shift > 0], shift) for k, shift in shifts.items() if shift)
        length = power_of_two_below(
            min((room / shift for room, shift in rooms if room is not None), default=ONE)
        )
        move = scaled(move, length)
        if self.is_ray:
            add_multiple(move, ONE, self.values)
        else:
            self.lengths[place] = length
        return move

    @cached_property
    def _rooms(self) -> list[list[fmpq | None]]:
        """How far the integer form of each variable may fall and rise, on the point's own side of a split."""
        piece, levels = self.piece, sparse_of(self.piece.levels(self._rationals))
        ends = [[low, high] for low, high in zip(piece.lower, piece.upper, strict=True)]
        if piece.split and not self.is_ray:
            k, rhs = piece.split
            ends[k] = [None, rhs] if levels.get(k, ZERO) <= int(rhs) else [rhs + 1, None]
        return [
            [
                None
                if end is None
                else fmpq(end.numerator * form[1] * (not self.is_ray), end.denominator) - levels.get(k, ZERO)
                for end in ends[k]
            ]
            for k, form in enumerate(piece.forms)
        ]


def _all_witnesses(proof: Json) -> Iterator[Json]:
    for section in ("set", "face"):
        yield from (proof.get(section) or {}).get("witnesses") or ()
    for holder, key in ((proof, "point"), (proof, "pair"), (proof.get("stronger") or {}, "point")):
        yield from holder.get(key) or ()


def _plain_points(entry: Json) -> Iterator[tuple[fmpq, list[Any]]]:
    """The weight of a witness is divided evenly among its point and that point plus each move."""
    moves = entry.get("moves") or ()
    weight = fmpq(entry.get("weight", "1")) / (1 + len(moves))
    yield weight, [{"piece": entry["piece"], "base": entry["point"]}]
    for move in moves:
        point = numbered_vector(entry["point"])
        add_multiple(point, ONE, numbered_vector(move))
        yield weight, [{"piece": entry["piece"], "base": by_number(point)}]


def _mixture(points: Sequence[tuple[fmpq, list[Any]]]) -> tuple[fmpq, list[Any]]:
    """The total weight, and the mean as mixtures of two."""
    if len(points) == 1:
        return points[0]
    (share, first), (rest, second) = (
        _mixture(points[: len(points) // 2]),
        _mixture(points[len(points) // 2 :]),
    )
    return share + rest, [str(share / (share + rest)), first, second]
