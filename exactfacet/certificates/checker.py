"""Checks an exactfacet certificate with integer arithmetic alone: `python checker.py CERTIFICATE ...`.

This file needs only the standard library, solves no LP, and may be copied anywhere. The format is in
docs/certificates.md. In short:

A piece with columns x and rows A has the variables v = (x, A x), each between bounds. Multipliers y on the
rows bound a form c . x by y . (A x) + (c - y A) . x, with each variable at the bound that its sign picks.
A tree of disjunctions covers the piece, and its leaves prove an inequality, emptiness or equations.
Equations bound a dimension from above. Witnesses, points and rays of the pieces, bound it from below.
"""

from __future__ import annotations

import gzip
import io
import json
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property, lru_cache
from heapq import heapify, heappop, heappush
from math import floor, gcd, inf, lcm
from operator import mul
from typing import Any, NamedTuple, NoReturn

FORMATS = ("exactfacet-certificate/1", "exactfacet-certificate/2", "exactfacet-certificate/3")
SHARED = re.compile(r"shared/[0-9a-f]{1,64}\.json")
MAX_BYTES = 2**30
MAX_DIGITS = 1_000_000
PRIME = 1_073_741_789
RATIONAL = re.compile(r"(-?)([0-9]+)(?:/([0-9]+))?")

Rational = int | Fraction
Vector = dict[int, Rational]
Integers = dict[int, int]
Relation = tuple[Vector, Rational]
"""(a, b), for a . x <= b or for a . x = b."""
Form = tuple[Integers, int]
"""Coefficients in integers, and their common denominator."""
Side = tuple[frozenset[tuple[int, int]], Rational]
"""The terms and the right side of `<=`."""
Restriction = tuple[int, Rational | None, Rational | None]
"""A variable, with a lower and an upper bound."""


def shape(plain: str = "", **nested: Any) -> dict[str, Any]:
    """The keys that an object may have. A nested key holds an object of that shape, or a list of them."""
    return dict.fromkeys(plain.split()) | nested


RELATION, TREE, WITNESS = (
    shape("coefficients rhs"),
    shape("forms steps symmetries"),
    shape("piece point ray weight spread moves"),
)
SECTION = shape(witnesses=WITNESS, equations=RELATION, points=TREE, rays=TREE)
CUT_PROOF = shape(valid=TREE, face=SECTION)
PROOF = shape("bound", **CUT_PROOF, empty=TREE, set=SECTION, point=WITNESS, ray=WITNESS, facets=CUT_PROOF)
PROOF |= shape(conflict=shape("rows lower upper", empty=TREE), pair=WITNESS)
PROOF |= shape(stronger=shape(valid=TREE, point=WITNESS))
PROOF |= shape(assuming=dict(PROOF))
ROW, TERM = shape("name coefficients lower upper"), shape("multiplier", **RELATION)
PIECE = shape("columns lower upper integers vertices rays lines", rows=ROW, split=RELATION)
CERTIFICATE = shape("format claim list", set=shape("variables", pieces=PIECE), proof=PROOF)
CERTIFICATE |= shape(separator=shape("variables rejected"))
ON_DEMAND = "its points and the last {} rows of its set rest on the user's separator"
CLAIMS = {
    "describe": shape(equations=RELATION),
    "separate": shape(cut=RELATION),
    "certify": shape(
        cut=RELATION, written=shape("sense", **RELATION), face_equation=RELATION, stronger=RELATION
    ),
    "optimize": shape(goal=shape("sense coefficients constant")),
    "strengthen": shape(cut=RELATION, facets=TERM, equations=TERM),
}
"""The objects within each command's claim. Its other fields are known by being proven."""


class RejectedError(Exception):
    """The certificate does not prove its claim. The message names the first step that fails."""


def need(condition: object, failure: str) -> None:
    if not condition:
        raise RejectedError(failure)


# Reading


def typed(value: Any, kind: type, what: str) -> Any:
    if type(value) is not kind:
        raise RejectedError(f"{what} is missing or is not of type {kind.__name__}")
    return value


def part(holder: Any, key: str, kind: type, optional: bool = False) -> Any:
    value = typed(holder, dict, "an object").get(key)
    return kind() if optional and value is None else typed(value, kind, key)


def known_keys(value: Any, allowed: dict[str, Any], place: str) -> None:
    """A key that nothing reads could tell a person something that nothing proves."""
    for entry in value if type(value) is list else [value]:
        need(entry is None or type(entry) is dict, f"{place} holds something that is not an object")
        for key in entry or ():
            if key not in allowed:
                raise RejectedError(f"{place} has the unknown key {str(key)[:40]!r}")
            if allowed[key]:
                known_keys(entry[key], allowed[key], f"{place}.{key}")


def digits(text: str) -> int:
    """`int`, in halves, because Python refuses more than 4,300 digits at once."""
    half = len(text) // 2
    return int(text) if half < 300 else digits(text[:-half]) * int(10**half) + digits(text[-half:])


@lru_cache(maxsize=4096)
def parse(text: str) -> Rational:
    match = RATIONAL.fullmatch(text) if len(text) <= MAX_DIGITS else None
    if match is None or (match[3] and not match[3].strip("0")):
        raise RejectedError(f"{text[:40]!r} is not a rational of at most {MAX_DIGITS} digits")
    top = -digits(match[2]) if match[1] else digits(match[2])
    return Fraction(top, digits(match[3])) if match[3] else top


def number(text: Any) -> Rational:
    return parse(text if type(text) is str else typed(text, str, "a rational"))


def bound(text: Any) -> Rational | None:
    return None if text is None else number(text)


def vector(entries: Any, positions: dict[str, int]) -> Vector:
    try:
        pairs = [(positions[key], number(text)) for key, text in typed(entries, dict, "a vector").items()]
    except KeyError as unknown:
        raise RejectedError(f"a vector has the unknown key {str(unknown)[:40]}") from None
    return {position: value for position, value in pairs if value}


def relation(entry: Any, positions: dict[str, int]) -> Relation:
    return vector(part(entry, "coefficients", dict), positions), number(entry.get("rhs"))


def name_positions(names: list[Any]) -> dict[str, int]:
    positions = {typed(name, str, "a name"): position for position, name in enumerate(names)}
    need(len(positions) == len(names), "a name is listed twice")
    return positions


# Wording


def inert(text: str) -> str:
    """With line breaks and control characters escaped, so that a name cannot forge a line of output."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def abridged(terms: list[str]) -> str:
    return " ".join(terms[:8] + [f"and {len(terms) - 8} more"] * (len(terms) > 8)).removeprefix("+ ") or "0"


def show(value: Rational) -> str:
    size = value.numerator.bit_length() + value.denominator.bit_length()
    return (
        str(value) if size < 600 else f"(a {'negative' if value < 0 else 'positive'} number of {size} bits)"
    )


# Linear algebra


def cleared(values: Vector) -> Form:
    scale = lcm(*{value.denominator for value in values.values()})
    return {k: value.numerator * (scale // value.denominator) for k, value in values.items() if value}, scale


def dot(left: Vector, right: Vector) -> Rational:
    return sum(value * right[k] for k, value in left.items() if k in right)


def times(factor: Rational, values: Vector) -> Vector:
    return {k: factor * value for k, value in values.items()} if factor else {}


def rank(given: Iterable[Integers], prime: int = 0) -> int:
    """The exact rank or, modulo a prime, a lower bound on it. The sparsest column is eliminated first."""
    rows = [{k: a % prime for k, a in row.items() if a % prime} if prime else dict(row) for row in given]
    holders: dict[int, set[int]] = {}
    for index, row in enumerate(rows):
        for column in row:
            holders.setdefault(column, set()).add(index)
    queue, found = [(len(indices), column) for column, indices in holders.items()], 0
    heapify(queue)
    while queue:
        count, column = heappop(queue)
        if not count or count != len(holders[column]):
            continue
        chosen = min(holders[column], key=lambda index: len(rows[index]))
        source, found = rows[chosen], found + 1
        for k in source:
            holders[k].remove(chosen)
        pivot = pow(source[column], -1, prime) if prime and count > 1 else source[column]
        for index in list(holders[column]):
            row = rows[index]
            if prime:
                factor = row[column] * pivot % prime
            else:
                factor, row = row[column], {k: a * pivot for k, a in row.items()}
            for k, a in source.items():
                if entry := (row.get(k, 0) - factor * a) % prime if prime else row.get(k, 0) - factor * a:
                    row[k] = entry
                    holders[k].add(index)
                else:
                    del row[k]
                    holders[k].remove(index)
            divisor = 1 if prime else gcd(*row.values())
            rows[index] = {k: a // divisor for k, a in row.items()} if divisor > 1 else row
        for k in source:
            heappush(queue, (len(holders[k]), k))
    return found


def homogeneous(relations: Iterable[Relation]) -> list[Integers]:
    """Each a . x = b as the row (a, -b), with the constant in column -1."""
    return [cleared({**coefficients, -1: -rhs})[0] for coefficients, rhs in relations]


def is_combination(given: Relation, equations: list[Relation]) -> bool:
    rows = homogeneous([given, *equations])
    return rank(rows, PRIME) <= len(equations) and rank(rows) == rank(rows[1:])


# The set


class Piece:
    """Variable k is `forms[k]`, integers over a denominator: the columns, the rows, then the split."""

    def __init__(self, entry: Any, kept: dict[str, int]) -> None:
        positions = name_positions(part(entry, "columns", list))
        self.labels = list(positions)
        need(kept.keys() <= positions.keys(), "a piece lacks a kept variable")
        self.kept = [positions[name] for name in kept]
        self.places = {column: place for place, column in enumerate(self.kept)}
        self.integers: set[int] = set()
        if "vertices" in entry:
            need(entry.keys() <= {"columns", "vertices", "rays", "lines", "split"}, "a piece has a stray key")
            rows = self.read_generators(entry, positions)
        else:
            allowed = {"columns", "lower", "upper", "rows", "split" if "split" in entry else "integers"}
            need(entry.keys() <= allowed, "a piece has a stray key")
            rows = self.read_rows(entry, positions)
        self.width = len(self.lower)
        self.split: tuple[int, Rational] | None = None
        if "split" in entry:
            coefficients, rhs = relation(entry["split"], positions)
            need(cleared({**coefficients, -1: rhs})[1] == 1, "the set's split is not in integers")
            self.split = self.width + len(rows), rhs
            rows.append((coefficients, None, None))
            self.labels.append("the split")
        self.forms = [({column: 1}, 1) for column in range(self.width)] + [cleared(row[0]) for row in rows]
        self.lower += [row[1] for row in rows]
        self.upper += [row[2] for row in rows]
        self.columns = {str(column): column for column in range(self.width)}

    def read_rows(self, entry: Any, positions: dict[str, int]) -> list[tuple[Vector, Any, Any]]:
        self.lower = [bound(text) for text in part(entry, "lower", list)]
        self.upper = [bound(text) for text in part(entry, "upper", list)]
        need(len(self.lower) == len(self.upper) == len(positions), "each column needs two bounds")
        integers = name_positions(part(entry, "integers", list, optional=True))
        need(integers.keys() <= positions.keys(), "an integer variable is no column")
        self.integers = {positions[name] for name in integers}
        for count, row in enumerate(part(entry, "rows", list), 1):
            self.labels.append(f"row {part(row, 'name', str, optional=True) or count}")
        return [
            (
                vector(part(row, "coefficients", dict), positions),
                bound(row.get("lower")),
                bound(row.get("upper")),
            )
            for row in entry["rows"]
        ]

    def read_generators(self, entry: Any, positions: dict[str, int]) -> list[tuple[Vector, Any, Any]]:
        """A weight column for each generator; a row for each coordinate, and one for convexity."""
        vertices, rays, lines = (part(entry, key, list) for key in ("vertices", "rays", "lines"))
        size = len(positions)
        links: list[Vector] = [{column: -1} for column in range(size)]
        for weight, generator in enumerate(vertices + rays + lines, size):
            for column, value in vector(generator, positions).items():
                links[column][weight] = value
        self.lower = [*[None] * size, *[0] * (len(vertices) + len(rays)), *[None] * len(lines)]
        self.upper = [None] * len(self.lower)
        self.labels += [f"weight {count + 1}" for count in range(len(self.lower) - size)]
        self.labels += [*(f"the row that sums to {name}" for name in positions), "the convexity row"]
        return [(link, 0, 0) for link in links] + [
            (dict.fromkeys(range(size, size + len(vertices)), 1), 1, 1)
        ]

    @cached_property
    def uses(self) -> list[list[tuple[int, int]]]:
        """For each column, the variables that it enters, with its coefficient there."""
        uses: list[list[tuple[int, int]]] = [[] for _ in range(self.width)]
        for k, (form, _) in enumerate(self.forms):
            for column, a in form.items():
                uses[column].append((k, a))
        return uses

    @cached_property
    def never_zero(self) -> list[int]:
        return [k for k in range(len(self.forms)) if (self.lower[k] or 0) > 0 or (self.upper[k] or 0) < 0]

    @cached_property
    def sides(self) -> list[set[Side]]:
        """For each variable, its bounds as inequalities in coprime integers."""
        found: list[set[Side]] = []
        for (form, denominator), low, high in zip(self.forms, self.lower, self.upper, strict=True):
            unit = gcd(*form.values()) or 1
            ends = [(sign, end) for sign, end in ((1, high), (-1, low)) if end is not None]
            terms = [frozenset((j, sign * a // unit) for j, a in form.items()) for sign, _ in ends]
            found.append(
                set(zip(terms, (Fraction(s * end * denominator, unit) for s, end in ends), strict=True))
            )
        return found

    @cached_property
    def all_sides(self) -> set[Side]:
        return set().union(*self.sides)

    def symmetry(self, cycles: Any) -> Integers:
        """Confirms that the cycles permute the columns and keep the piece. Returns each moved one's image."""
        images: Integers = {}
        for cycle in typed(cycles, list, "a symmetry"):
            columns = [typed(j, int, "a column") for j in typed(cycle, list, "a cycle")]
            count = len(images) + len(columns)
            images |= zip(columns, columns[1:] + columns[:1], strict=True)
            need(len(images) == count, "a symmetry has a column twice")
        need(all(0 <= j < self.width for j in images), "a symmetry has no such column")
        is_kept = all((j in self.integers) == (image in self.integers) for j, image in images.items())
        need(is_kept, "a symmetry does not keep the integer columns")
        for k in {k for j in images for k, _ in self.uses[j]}:
            for terms, rhs in self.sides[k]:
                image = frozenset((images.get(j, j), a) for j, a in terms), rhs
                if image not in self.all_sides:
                    raise RejectedError(f"a symmetry turns a bound of {self.label(k)} into none of the set")
        return images

    def lift(self, given: Relation) -> Relation:
        return {self.kept[position]: value for position, value in given[0].items()}, given[1]

    def project(self, values: Vector) -> Vector:
        return {self.places[column]: a for column, a in values.items() if a and column in self.places}

    def label(self, k: int) -> str:
        """Past the piece's own variables come a tree's assumed equations and forms, which have no name."""
        return inert(self.labels[k][:80]) if k < len(self.labels) else f"form {k}"

    def terms(self, form: Vector) -> str:
        words = []
        for k, a in sorted(form.items()):
            factor = "" if a in (1, -1) else f"{show(max(a, -a))} "
            words += [f"{'+-'[a < 0]} {factor}{self.label(k)}"] if a else []
        return abridged(words)

    def held(self, values: Vector, is_ray: bool, spread: bool) -> Vector:
        """Confirms a point or a ray. With `spread`, returns the variables that may not move from it."""
        scaled, scale = cleared(values)
        levels = dict.fromkeys(range(len(self.forms)) if spread else self.never_zero, 0) | self.levels(
            {**scaled}
        )
        held: Vector = {}
        for k, level in levels.items():
            for side, sign in ((self.lower[k], 1), (self.upper[k], -1)):
                if side is not None:
                    side = 0 if is_ray else side
                    gap = (
                        level * side.denominator - side.numerator * scale * self.forms[k][1]
                        if side
                        else level
                    )
                    if sign * gap < 0:
                        raise RejectedError(f"a witness breaks the bound {show(side)} of {self.label(k)}")
                    if not gap:
                        held[k] = side
        if not is_ray:
            for column in self.integers:
                held[column] = values.get(column, 0)
                if held[column].denominator != 1:
                    raise RejectedError(f"a witness is fractional in the integer {self.label(column)}")
            if self.split:
                k, rhs = self.split
                level_of_split = Fraction(levels.get(k, 0), scale)
                need(not rhs < level_of_split < rhs + 1, "a witness lies strictly inside the split")
                if level_of_split in (rhs, rhs + 1):
                    held[k] = level_of_split
        return held

    def allow_moves(self, point: Vector, moves: list[Vector]) -> None:
        """Confirms that each move leads from a confirmed point to another."""
        need(self.split is None, "a piece with a split takes no moves")
        levels = self.levels(point)
        for move in moves:
            need(
                all(a.denominator == 1 for j, a in move.items() if j in self.integers), "a move is fractional"
            )
            for k, shift in self.levels(move).items():
                level, side = levels.get(k, 0) + shift, self.upper[k] if shift > 0 else self.lower[k]
                if side is not None and (level - side * self.forms[k][1]) * shift > 0:
                    raise RejectedError(f"a move breaks the bound {show(side)} of {self.label(k)}")

    def levels(self, values: Vector) -> Vector:
        """The value of each variable's integer form."""
        scaled, scale = cleared(values)
        levels: Vector = {}
        for column, value in scaled.items():
            for k, a in self.uses[column]:
                levels[k] = levels.get(k, 0) + a * value
        return levels if scale == 1 else {k: Fraction(level, scale) for k, level in levels.items()}


def restricted(entry: Any, chosen: Any) -> Any:
    """The piece with only the rows and the bounds at the chosen places."""
    kept = {}
    for key in ("rows", "lower", "upper"):
        places, listed = [typed(k, int, "a place") for k in part(chosen, key, list)], part(entry, key, list)
        need(places == sorted(set(places)), "the places of a conflict are out of order")
        need(all(0 <= k < len(listed) and listed[k] for k in places), "there is no such row or bound")
        found = {k: listed[k] for k in places}
        kept[key] = list(found.values() if key == "rows" else map(found.get, range(len(listed))))
    return entry | kept


def equalities(forms: list[Form], width: int, held: Vector) -> list[Integers]:
    """The held rows as homogeneous equations, with each held column replaced by its value."""
    rows = []
    for k, value in held.items():
        if k >= width:
            form, denominator = forms[k]
            row = {column: a for column, a in form.items() if column not in held}
            constant = sum(a * held[c] for c, a in form.items() if held.get(c)) - value * denominator
            if constant:
                row = {column: a * constant.denominator for column, a in row.items()} | {
                    -1: constant.numerator
                }
            if row:
                rows.append(row)
    return rows


# Trees

LATER_STEPS = ("orbit", "propagate", "conflict")


class Waiting(NamedTuple):
    """The second part of a branch or a lemma: how many changes and cases stay, and its new bounds."""

    changes: int
    cases: int
    bounds: list[Restriction]
    goal: Any
    is_proven: bool = False


def has_later_steps(trees: Any) -> bool:
    """Whether a list of trees, well formed or not, has a step of format 3."""
    lists = (tree.get("steps") for tree in trees if type(tree) is dict) if type(trees) is list else ()
    steps = (step for steps in lists if type(steps) is list for step in steps)
    return any(type(step) is list and step and step[0] in LATER_STEPS for step in steps)


def is_fixed_by(images: Integers, form: Form) -> bool:
    return all(form[0].get(j) == form[0].get(image) for j, image in images.items())


class Tree:
    """Walks the steps of a proof on one piece, or on its recession cone, under `assumed` equations.

    Of those, all but the first hold on the whole piece. `cases` are the bounds that branches have assumed
    here. Every other bound follows from them.
    """

    def __init__(
        self, piece: Piece, entry: Any, assumed: Iterable[Relation] = (), cone: bool = False, version: int = 3
    ) -> None:
        self.piece, self.steps, self.version = piece, part(entry, "steps", list), version
        listed = part(entry, "symmetries", list, optional=True)
        need(not listed or (version > 2 and not cone and piece.split is None), "no symmetry can stand here")
        self.symmetries = [piece.symmetry(cycles) for cycles in listed]
        given = [piece.lift(equation) for equation in assumed]
        extra = [vector(form, piece.columns) for form in part(entry, "forms", list, optional=True)]
        self.forms = piece.forms + [cleared(form) for form in [row for row, _ in given] + extra]
        self.lower, self.upper = (
            [0 if cone and side is not None else side for side in sides + [rhs for _, rhs in given]]
            + [None] * len(extra)
            for sides in (piece.lower, piece.upper)
        )
        self.integers, self.split = (set(), None) if cone else (piece.integers, piece.split)
        self.rows = {str(k): k for k in range(piece.width, len(self.forms))}
        self.trail: list[Restriction] = []
        self.cases: list[Restriction] = []
        self.sorted_terms: dict[tuple[int, int], tuple[Any, Integers]] = {}
        self.face: Form = self.forms[len(piece.forms)] if given else ({}, 1)

    def restrict(self, k: int, low: Rational | None, high: Rational | None) -> None:
        old_low, old_high = self.lower[k], self.upper[k]
        self.trail.append((k, old_low, old_high))
        if low is not None and (old_low is None or low > old_low):
            self.lower[k] = low
        if high is not None and (old_high is None or high < old_high):
            self.upper[k] = high

    def weigh(self, goal: Form, entries: Any) -> Form:
        """The goal's form as a sum of variables: the multipliers on the rows, and the rest on the columns."""
        multipliers = vector(entries, self.rows)
        scale = goal[1]
        for k, y in multipliers.items():
            if scale % (denominator := y.denominator * self.forms[k][1]):
                scale = lcm(scale, denominator)
        weights = {column: a * (scale // goal[1]) for column, a in goal[0].items()}
        for k, y in multipliers.items():
            form, denominator = self.forms[k]
            weights[k] = weight = y.numerator * (scale // y.denominator)
            weight //= denominator
            for column, a in form.items():
                weights[column] = weights.get(column, 0) - weight * a
        return weights, scale

    def derive(self, goal: Form, rhs: Rational, entries: Any) -> tuple[Fraction, Vector]:
        """The upper bound on the goal's form that multipliers give, and the bounds that they use."""
        weights, scale = self.weigh(goal, entries)
        totals: Integers = {}
        used: Vector = {}
        for k, weight in weights.items():
            if weight:
                side = self.upper[k] if weight > 0 else self.lower[k]
                if side is None:
                    left = f"{show(Fraction(weight, scale))} times {self.piece.label(k)}"
                    lack = f"{left}, which has no {'upper' if weight > 0 else 'lower'} bound"
                    self.refute(f"the claimed row less the derived row leaves {lack}", goal, rhs, entries)
                used[k] = side
                if side:
                    totals[side.denominator] = totals.get(side.denominator, 0) + weight * side.numerator
        return Fraction(
            sum(Fraction(top, bottom) if bottom > 1 else top for bottom, top in totals.items()), scale
        ), used

    def refute(self, failure: str, goal: Form, rhs: Rational, entries: Any, sense: str = "<=") -> NoReturn:
        """Rejects a step, and shows the claimed row, the row that its bounds sum to, and the difference."""
        weights, scale = self.weigh(goal, entries)
        claimed: Vector = {column: Fraction(a, goal[1]) for column, a in goal[0].items()}
        derived, level, sources, terms = dict.fromkeys(claimed, Fraction()), Fraction(), [], self.piece.terms
        for k, weight in sorted(weights.items(), reverse=True):
            if weight and (side := self.upper[k] if weight > 0 else self.lower[k]) is not None:
                y, (form, denominator) = Fraction(weight, scale), self.forms[k]
                derived |= {
                    column: derived.get(column, 0) + y * a / denominator for column, a in form.items()
                }
                level += y * side
                sources.append(f"+ {show(abs(y))} ({self.piece.label(k)} {'<>'[y < 0]}= {show(side)})")
        difference: Vector = {column: claimed.get(column, 0) - a for column, a in derived.items()}
        raise RejectedError(
            f"{failure}; claimed: {terms(claimed)} {sense} {show(rhs)}; "
            f"derived: {terms({**derived})} <= {show(level)}, from {abridged(sources)}; "
            f"difference: {terms(difference)} {sense} {show(rhs - level)}"
        )

    def prove(self, inequality: Relation | None = None, equations: list[Relation] | None = None) -> None:
        """Confirms that the inequality or the equations hold; given neither, that nothing is there."""
        goal: Any = equations
        if inequality is not None:
            goal = cleared(self.piece.lift(inequality)[0]), inequality[1]
        pending: list[Waiting] = []
        is_open = True
        for count, step in enumerate(self.steps, 1):
            try:
                need(is_open, "it comes after the last leaf")
                need(typed(step, list, "a step") and type(step[0]) is str, "a step has no kind")
                need(self.version > 2 or step[0] not in LATER_STEPS, "only format 3 has this step")
                if step[0] in ("branch", "lemma"):
                    goal = self.divide(step, goal, pending)
                elif step[0] == "orbit" and len(step) == 4:
                    self.divide_by_orbit(step, goal, pending)
                elif step[0] == "propagate" and len(step) == 2:
                    self.propagate_along(step[1])
                elif step[0] == "tight" and len(step) == 2:
                    value, used = self.derive(({}, 1), 0, step[1])
                    if value > 0:
                        self.refute(f"a slack of {show(value)} leaves nothing tight", ({}, 1), 0, step[1])
                    for k, side in used.items():
                        self.restrict(k, side, side)
                else:
                    self.close(step, goal)
                    if is_open := bool(pending):
                        goal = self.resume(pending.pop())
            except RejectedError as error:
                raise RejectedError(f"step {count}: {error}") from None
        need(not is_open, "a leaf is missing")

    def assume(self, cases: list[Restriction]) -> None:
        self.cases += cases
        for case in cases:
            self.restrict(*case)

    def resume(self, waiting: Waiting) -> Any:
        """Starts the second part of a branch or a lemma, and returns its goal."""
        lower, upper = self.lower, self.upper
        for k, low, high in reversed(self.trail[waiting.changes :]):
            lower[k], upper[k] = low, high
        del self.trail[waiting.changes :], self.cases[waiting.cases :]
        if waiting.is_proven:
            self.restrict(*waiting.bounds[0])
        else:
            self.assume(waiting.bounds)
        return waiting.goal

    def divide(self, step: list[Any], goal: Any, pending: list[Waiting]) -> Any:
        """Starts the first part of a branch or a lemma, and returns its goal. The second part waits."""
        need(len(step) == (3 if step[0] == "branch" else 4), "a step has the wrong length")
        k, value = typed(step[1], int, "a variable"), number(step[-1])
        need(0 <= k < len(self.forms), "there is no such variable")
        form, denominator = self.forms[k]
        if step[0] == "lemma":
            need(step[2] in ("<=", ">="), "a lemma has no sense")
            sign = 1 if step[2] == "<=" else -1
            proven = (k, None, value) if sign > 0 else (k, value, None)
            pending.append(Waiting(len(self.trail), len(self.cases), [proven], goal, True))
            return ({column: sign * a for column, a in form.items()}, denominator), sign * value
        if (k, value) != self.split:
            need(value.denominator == 1, f"a branch at the fractional value {show(value)}")
            if denominator != 1 or not form.keys() <= self.integers:
                raise RejectedError(f"a branch on {self.piece.label(k)}, which need not be integer")
        pending.append(Waiting(len(self.trail), len(self.cases), [(k, value + 1, None)], goal))
        self.assume([(k, None, value)])
        return goal

    def divide_by_orbit(self, step: list[Any], goal: Any, pending: list[Waiting]) -> None:
        """Either the column passes the value, or no column of its orbit does.

        A point at which another column of the orbit passes it has an image in the first case, and the image
        is on the same face, in the same cases, and at the same level of the goal.
        """
        column, value = typed(step[1], int, "a column"), number(step[2])
        need(column in self.integers and value.denominator == 1, "an orbit needs an integer column and value")
        need(type(goal) is not list, "a symmetry serves only an inequality or emptiness")
        places = [typed(place, int, "a place") for place in typed(step[3], list, "the symmetries")]
        need(all(0 <= place < len(self.symmetries) for place in places), "there is no such symmetry")
        generators, cases = [self.symmetries[place] for place in places], set(self.cases)
        for images in generators:
            need(goal is None or is_fixed_by(images, goal[0]), "a symmetry does not keep the goal")
            need(is_fixed_by(images, self.face), "a symmetry does not keep the face")
            for k, low, high in cases:
                if k in images or k >= self.piece.width:
                    is_kept = (
                        (images[k], low, high) in cases if k in images else is_fixed_by(images, self.forms[k])
                    )
                    need(is_kept, "a symmetry does not keep the cases")
        orbit, fresh = {column}, {column}
        while fresh := {images.get(j, j) for images in generators for j in fresh} - orbit:
            orbit |= fresh
        pending.append(Waiting(len(self.trail), len(self.cases), [(j, None, value) for j in orbit], goal))
        self.assume([(column, value + 1, None)])

    def propagate(self, form: Integers, sign: int, most: Rational) -> bool:
        """Bounds each column by `sign * form . x <= most` and the others' bounds. Returns if it cannot hold.

        A new bound is a whole number: rounded inward for an integer column, and outward for any other.
        """
        lower, upper, trail = self.lower, self.upper, self.trail
        rising, gains, falling, losses, terms = self.terms_of(form, sign)
        try:
            slack = most - sum(map(mul, gains, map(lower.__getitem__, rising)))
            slack -= sum(map(mul, losses, map(upper.__getitem__, falling)))
        except TypeError:
            # A bound that the sum needs is missing.
            return False
        for reach, j, a in terms:
            if reach <= slack:
                break
            low, high = lower[j], upper[j]
            if low is None or high is None or abs(a) * (high - low) > slack:
                room = slack + a * ((low if a > 0 else high) or 0)
                limit = room // abs(a) if j in self.integers else -(-room // abs(a))
                trail.append((j, low, high))
                if a > 0 and (high is None or limit < high):
                    upper[j] = limit
                elif a < 0 and (low is None or -limit > low):
                    lower[j] = -limit
        return bool(slack < 0)

    def terms_of(self, form: Integers, sign: int) -> Any:
        """The columns and coefficients of each sign; then all terms, by how far the piece lets them vary."""
        if (key := (id(form), sign)) not in self.sorted_terms:
            ends = ((j, sign * a, self.piece.lower[j], self.piece.upper[j]) for j, a in form.items())
            terms = [
                (inf if low is None or high is None else abs(a) * (high - low), j, a)
                for j, a, low, high in ends
            ]
            rising, falling = ({j: a for _, j, a in terms if side * a > 0} for side in (1, -1))
            found = rising, rising.values(), falling, falling.values(), sorted(terms, reverse=True)
            # The form is kept, so that no other can take its id.
            self.sorted_terms[key] = found, form
        return self.sorted_terms[key][0]

    def propagate_along(self, variables: Any) -> bool:
        """Propagates the upper and then the lower bound of each variable. Returns if one cannot hold."""
        is_empty = False
        for k in typed(variables, list, "the rows"):
            need(type(k) is int and 0 <= k < len(self.forms), "there is no such variable")
            form, denominator = self.forms[k]
            for sign, end in ((1, self.upper[k]), (-1, self.lower[k])):
                is_empty |= end is not None and self.propagate(form, sign, sign * end * denominator)
        return is_empty

    def bounds_cross(self) -> bool:
        return any(
            a is not None and b is not None and a > b for a, b in zip(self.lower, self.upper, strict=True)
        )

    def close(self, step: list[Any], goal: Any) -> None:
        if step == ["empty", {}]:
            need(self.bounds_cross(), "no bounds cross")
        elif step[0] == "conflict" and len(step) == 2:
            is_empty = False
            if type(goal) is tuple and goal[0][0].keys() <= self.integers:
                (form, denominator), rhs = goal
                is_empty = self.propagate(form, -1, -floor(rhs * denominator) - 1)
            need(self.propagate_along(step[1]) or is_empty, "propagation meets no contradiction")
        elif step[0] == "empty" and len(step) == 2:
            value, _ = self.derive(({}, 1), 0, step[1])
            if value >= 0:
                self.refute("the multipliers derive no contradiction", ({}, 1), 0, step[1], "<")
        elif step[0] == "bound" and len(step) == 2 and type(goal) is tuple:
            (form, denominator), rhs = goal
            value, _ = self.derive(goal[0], rhs, step[1])
            if value > rhs and form and form.keys() <= self.integers:
                unit = Fraction(gcd(*form.values()), denominator)
                value = floor(value / unit) * unit
            if value > rhs:
                gap = f"{show(rhs)}, the derived row {show(value)}: {show(value - rhs)} more"
                self.refute(f"the claimed row has right side {gap}", goal[0], rhs, step[1])
        elif step == ["implied"] and type(goal) is list:
            held = {k: low for k, low in enumerate(self.lower) if low is not None and low == self.upper[k]}
            known = equalities(self.forms, self.piece.width, held)
            claimed = [self.piece.lift(equation) for equation in goal]
            forms = self.forms + [cleared(form) for form, _ in claimed]
            held |= {k: rhs for k, (_, rhs) in enumerate(claimed, len(self.forms))}
            rows = {frozenset(row.items()): row for row in equalities(forms, self.piece.width, held)}
            listed = rows.keys() <= {frozenset(row.items()) for row in known}
            is_implied = (
                listed or rank(rows.values()) == rank(known) or (self.version > 2 and self.bounds_cross())
            )
            need(is_implied, "the tight rows do not imply the equations")
        else:
            raise RejectedError(f"a step of kind {step[0][:20]!r} cannot stand here")


# Claims


class Witness(NamedTuple):
    piece: int
    is_ray: bool
    weight: Rational
    position: Vector
    held: Vector | None
    moves: list[Vector]


class Checker:
    def __init__(self, certificate: Any, earlier: Checker | None = None) -> None:
        """What an `earlier` checker has confirmed of the very same set is not confirmed again."""
        version = part(certificate, "format", str)
        need(
            not version.startswith("exactfacet-list/"),
            "it is a list of facets or vertices, for list_checker.py",
        )
        need(
            not version.startswith("exactfacet-comparison/"), "it is a comparison, for comparison_checker.py"
        )
        need(version in FORMATS, f"the format is not {' or '.join(FORMATS)}")
        need("shared" not in certificate, "it refers to a shared file, so it must be read from its folder")
        self.version = FORMATS.index(version) + 1
        self.optional: tuple[str, ...] = ()
        self.claim, self.proof = part(certificate, "claim", dict), part(certificate, "proof", dict)
        self.proven = part(self.claim, "proven", dict, optional=True)
        self.unread = set(self.claim) - {"command", "verdict", "proven", "set", "name", "lp_solves"}
        self.unread_bounds = set(self.proven)
        is_description = self.claim.get("command") == "describe"
        need(is_description or "list" not in certificate, "only a description has a list")
        self.stated = stated = part(certificate, "set", dict)
        earlier = earlier if earlier and earlier.stated == stated and "separator" not in certificate else None
        known_keys(certificate | {"set": None} if earlier else certificate, CERTIFICATE, "certificate")
        self.kept: dict[str, int] = name_positions(part(stated, "variables", list))
        self.pieces: list[Piece] = (
            earlier.pieces if earlier else [Piece(entry, self.kept) for entry in part(stated, "pieces", list)]
        )
        self.whole: tuple[Any, list[Relation], list[Witness], int, int] | None = (
            earlier.whole if earlier else None
        )
        self.lazy_rows = self.read_separator(certificate) if "separator" in certificate else None
        self.inhabited: set[int] = set()
        self.with_rays: set[int] = set()
        self.empty = set()
        for index, entry in enumerate(self.by_piece(self.proof, "empty")):
            if entry is not None:
                self.walk(f"emptiness of piece {index}", index, entry)
                self.empty.add(index)
        self.live = [index for index in range(len(self.pieces)) if index not in self.empty]

    def read_separator(self, certificate: Any) -> int:
        """The number of rows that came on demand. The claim then holds for each set that satisfies the
        stated rows and contains the witnesses, provided that these are just points.
        """
        need(self.version > 1, "only format 2 and later have a separator")
        need(
            "list" not in certificate and "conflict" not in self.claim, "a list or a conflict needs all rows"
        )
        need(len(self.pieces) == 1 and self.pieces[0].split is None, "a separator needs one piece of rows")
        piece, rows = self.pieces[0], part(self.stated["pieces"][0], "rows", list)
        columns, entry = name_positions(piece.labels[: piece.width]), certificate["separator"]
        seen, points = name_positions(part(entry, "variables", list)), part(entry, "rejected", list)
        need(seen.keys() <= columns.keys(), "a variable of the separator is no column")
        need(self.kept.keys() <= seen.keys(), "a kept variable is not seen by the separator")
        need(len(points) <= len(rows), "the separator has more points than the set has rows")
        for point, row in zip(reversed(points), reversed(rows), strict=False):
            need(row["coefficients"].keys() <= seen.keys(), "a row on demand has a variable that is not seen")
            level = dot(vector(row["coefficients"], columns), vector(point, columns))
            low, high = bound(row.get("lower")), bound(row.get("upper"))
            is_violated = (low is not None and level < low) or (high is not None and level > high)
            need(is_violated, "a row on demand is not violated by its point")
        return len(points)

    def run(self) -> None:
        command = part(self.claim, "command", str)
        need(command in CLAIMS, "the claim's command is unknown")
        known_keys(self.claim, dict.fromkeys(self.claim) | CLAIMS[command], "certificate.claim")
        self.verdict = part(self.claim, "verdict", str)
        for label, kind in (("set", str), ("name", str), ("lp_solves", int)):
            part(self.claim, label, kind, optional=True)
        verdict = getattr(self, command)()
        if self.version > 2 and "assuming" in self.proven and self.lazy_rows is None:
            self.answer_with_open_equations()
        # Any answer may be withheld, but only by a claim that lists what it does prove.
        withheld = self.verdict == "undecided" and self.proven
        need(self.verdict == verdict or withheld, f"the proof shows '{verdict}', not {self.verdict[:20]!r}")
        need(self.verdict != "undecided" or self.proven, "an undecided claim must list what is proven")
        unproven = min(map(str, self.unread | self.unread_bounds), default=None)
        need(unproven is None, f"the claim has a field that nothing proves: {unproven!r:.40}")
        need(
            self.with_rays <= self.inhabited, "a ray belongs to a piece that has no point among the witnesses"
        )

    def answer_with_open_equations(self) -> None:
        """`assuming` is the claim for the set that has the open equations as rows, and has its own proof."""
        claim, pieces = part(self.proven, "assuming", dict), self.stated["pieces"]
        equations = part(self.proven, "open_equations", list)
        known_keys(equations, RELATION, "certificate.claim.proven.open_equations")
        need(len(pieces) == 1 and "rows" in pieces[0], "open equations need one piece of rows")
        need("assuming" not in part(claim, "proven", dict, optional=True), "an assumption makes a second one")
        questions = {"separate": "point", "certify": "written", "optimize": "goal", "strengthen": "cut"}
        asked = questions.get(self.claim["command"], "variables")
        is_same = all(claim.get(key) == self.claim.get(key) for key in ("command", asked, "tolerance"))
        need(is_same, "the assumption answers another question")
        rows = list(pieces[0]["rows"])
        for entry in equations:
            relation(entry, self.kept)
            rows.append({"coefficients": entry["coefficients"], "lower": entry["rhs"], "upper": entry["rhs"]})
        stated = self.stated | {"pieces": [pieces[0] | {"rows": rows}]}
        self.assumed = {
            "format": FORMATS[2],
            "set": stated,
            "claim": claim,
            "proof": self.proof.get("assuming"),
        }
        try:
            check(self.assumed)
        except RejectedError as error:
            raise RejectedError(f"with the open equations: {error}") from None
        self.unread_bounds -= {"assuming", "open_equations"}

    def claimed(self, key: str) -> Any:
        need(key in self.claim, f"the claim lacks '{key}'")
        self.unread.discard(key)
        return self.claim[key]

    def expect(self, key: str, value: Vector | Rational | None) -> None:
        """The claim's field must be this vector or this rational, or null for None."""
        text = self.claimed(key)
        found = vector(text, self.kept) if type(text) is dict else bound(text)
        need(found == value, f"'{key}' is not what the proof shows")

    def expect_within(self, key: str, low: Any, high: Any, read: Any = bound) -> None:
        """The proof puts a value in [low, high]. The claim may pin it, or list a range around this."""
        stated = read(self.claimed(key))
        if key in self.proven:
            self.unread_bounds.remove(key)
            ends = [read(end) for end in part(self.proven, key, list)]
            need(len(ends) == 2, f"the range of '{key}' needs two ends")
            need(ends[0] is None or (low is not None and ends[0] <= low), f"'{key}' may be below its range")
            need(ends[1] is None or (high is not None and high <= ends[1]), f"'{key}' may be above its range")
        if stated is not None or not (key in self.proven or key in self.optional):
            shown = " to ".join("no bound" if end is None else show(end) for end in (low, high))
            need(
                stated is not None and low == stated == high,
                f"'{key}' is not proven: the proof gives {shown}",
            )

    def expect_dimension(self, key: str, low: int, high: int) -> None:
        self.expect_within(key, low, high, lambda value: None if value is None else typed(value, int, key))

    def by_piece(self, holder: Any, key: str) -> list[Any]:
        entries: list[Any] = part(holder, key, list, optional=True) or [None] * len(self.pieces)
        need(len(entries) == len(self.pieces), f"'{key}' needs one entry for each piece")
        return entries

    def walk(self, title: str, index: int, entry: Any, *context: Any, **goal: Any) -> None:
        try:
            Tree(self.pieces[index], entry, *context, version=self.version).prove(**goal)  # type: ignore[misc]
        except RejectedError as error:
            raise RejectedError(f"{title}: {error}") from None

    def prove_valid(self, inequality: Relation) -> None:
        trees = self.by_piece(self.proof, "valid")
        for index in self.live:
            self.walk(f"validity on piece {index}", index, trees[index], inequality=inequality)

    def witnesses(self, holder: Any, key: str) -> list[Witness]:
        found = []
        for entry in part(holder, key, list, optional=True):
            index, is_ray = part(entry, "piece", int), "ray" in entry
            need(0 <= index < len(self.pieces), "a witness names no piece")
            need(not is_ray or "point" not in entry, "a witness is both a point and a ray")
            piece, spread = self.pieces[index], part(entry, "spread", bool, optional=True)
            need(self.lazy_rows is None or not (is_ray or spread), "a separator can test only plain points")
            values = vector(entry.get("ray" if is_ray else "point"), piece.columns)
            held, weight = piece.held(values, is_ray, spread), number(entry.get("weight", "1"))
            need(weight > 0, "a witness's weight is not positive")
            if moves := [vector(move, piece.columns) for move in part(entry, "moves", list, optional=True)]:
                need(
                    self.version > 1 and not (is_ray or spread),
                    "only a plain point has moves, from format 2 on",
                )
                piece.allow_moves(values, moves)
                total: Vector = {}
                for column, step in (term for move in moves for term in move.items()):
                    total[column] = total.get(column, 0) + step
                values |= {c: values.get(c, 0) + Fraction(a, len(moves) + 1) for c, a in total.items()}
            position, *shifts = map(piece.project, [values, *moves])
            found.append(Witness(index, is_ray, weight, position, held if spread else None, shifts))
        return self.noted(found)

    def noted(self, witnesses: list[Witness]) -> list[Witness]:
        for witness in witnesses:
            (self.with_rays if witness.is_ray else self.inhabited).add(witness.piece)
        return witnesses

    def weighted_sum(self, witnesses: list[Witness], total: int = 1) -> Vector:
        """The weighted sum: a point of the set where the points' weights total 1, a ray for total 0."""
        need(sum(w.weight for w in witnesses if not w.is_ray) == total, f"the weights do not sum to {total}")
        mixed: Vector = {}
        for witness in witnesses:
            for j, value in (
                witness.position if witness.weight == 1 else times(witness.weight, witness.position)
            ).items():
                mixed[j] = mixed[j] + value if j in mixed else value
        return {j: value for j, value in mixed.items() if value}

    def spanned(self, witnesses: list[Witness], wanted: int) -> int:
        """A lower bound on the dimension that the witnesses span.

        A spread witness may move wherever its held variables stay put: the null space of rows T. The links L
        sum the moves and the plain witnesses in homogeneous kept coordinates, and rank(T, L) - rank(T) is
        the dimension of their image.
        """
        if all(witness.is_ray for witness in witnesses):
            return -1
        tight: list[Integers] = []
        links: dict[int, Vector] = {j: {} for j in range(-1, len(self.kept))}
        start = 1
        for witness in witnesses:
            piece = self.pieces[witness.piece]
            if witness.held is None:
                for direction in [*witness.moves, {**witness.position, -1: 0 if witness.is_ray else 1}]:
                    for j, a in cleared(direction)[0].items():
                        links[j][start - 1] = a
                    start += 1
            else:
                rows = equalities(piece.forms, piece.width, witness.held)
                tight += [{start + column: a for column, a in row.items()} for row in rows]
                links[-1][start - 1] = 0 if witness.is_ray else 1
                for j, column in enumerate(piece.kept):
                    links[j] |= (
                        {start - 1: witness.held[column]} if column in witness.held else {start + column: 1}
                    )
            start += piece.width + 1
        rows = tight + [cleared(link)[0] for link in links.values()]
        at_least = rank(rows, PRIME)
        if at_least - len(tight) > wanted:
            return at_least - len(tight) - 1
        exact = rank(tight)
        return (at_least if at_least - exact > wanted else rank(rows)) - exact - 1

    def dimension(
        self, key: str, witnesses: list[Witness], assumed: list[Relation], equations: list[Relation]
    ) -> tuple[int, int]:
        """Bounds on the dimension of the part of the set where the assumed equations hold."""
        section = part(self.proof, key, dict, optional=True)
        if equations:
            points, rays = self.by_piece(section, "points"), self.by_piece(section, "rays")
            touched = {witness.piece for witness in witnesses if not witness.is_ray}
            for index in self.live:
                title = f"equations of the {key} on piece {index}"
                self.walk(title, index, points[index], assumed, equations=equations)
                # A piece of a union that misses a face can still lend it recession directions.
                if assumed and len(self.live) > 1 and index not in touched:
                    directions = [(form, 0) for form, _ in equations]
                    self.walk(f"{title}, rays", index, rays[index], assumed, True, equations=directions)
        rows = homogeneous(assumed + equations)
        high = len(self.kept) - rank(rows, PRIME) if self.live else -1
        low = self.spanned(witnesses, high)
        return low, min(high, len(self.kept) - rank(rows)) if low < high else high

    def whole_set(self, equations: list[Any] | None = None) -> tuple[int, int]:
        """Confirms `dimension`, and finds the equations and the witnesses of the core point."""
        section = part(self.proof, "set", dict, optional=True)
        listed = part(section, "equations", list, optional=True) if equations is None else equations
        if self.whole is None or self.whole[0] != (section, listed, self.live, self.version):
            stated, witnesses = (
                [relation(entry, self.kept) for entry in listed],
                self.witnesses(section, "witnesses"),
            )
            ends = self.dimension("set", witnesses, [], stated)
            self.whole = (section, listed, self.live, self.version), stated, witnesses, *ends
        _, self.equations, self.core_witnesses, low, high = self.whole
        self.noted(self.core_witnesses)
        self.expect_dimension("dimension", low, high)
        return low, high

    def core(self, low: int, high: int) -> Vector | None:
        """Positive weights on witnesses that span the set give a point of its relative interior."""
        core = (
            self.weighted_sum(self.core_witnesses)
            if low == high >= 0 and self.claim.get("core") is not None
            else None
        )
        need(core is not None or high < 0 or self.verdict == "undecided", "the core point is not proven")
        self.expect("core", core)
        return core

    def is_equation(self, cut: Relation) -> bool:
        return is_combination(cut, self.equations)

    def face(
        self, cut: Relation, low: int, high: int, improper: bool
    ) -> tuple[str, tuple[int, int], list[Witness]]:
        """For a valid cut: the kind of its face, bounds on its dimension, and its witnesses."""
        section = part(self.proof, "face", dict, optional=True)
        witnesses = self.witnesses(section, "witnesses")
        for witness in witnesses:
            is_tight = dot(cut[0], witness.position) == (0 if witness.is_ray else cut[1])
            need(
                is_tight and not any(dot(move, cut[0]) for move in witness.moves),
                "a witness is not on the face",
            )
        equations = [relation(entry, self.kept) for entry in part(section, "equations", list, optional=True)]
        least, most = (
            (low, high) if improper else self.dimension("face", witnesses, [cut, *self.equations], equations)
        )
        if improper:
            kind = "improper" if low >= 0 else "undecided"
        elif low == high and 0 <= least == most < high:
            kind = "facet" if most == high - 1 else "face"
        else:
            kind = "undecided"
        return kind, (least, most), witnesses

    def describe(self) -> str:
        need(self.claimed("variables") == list(self.kept), "the variables are not those of the set")
        low, high = self.whole_set(typed(self.claimed("equations"), list, "'equations'"))
        need(
            len(self.equations) == (len(self.kept) - high if high >= 0 else 0), "the equations are dependent"
        )
        self.core(low, high)
        if "conflict" in self.claim and self.version > 1:
            self.conflict()
        return "empty" if high < 0 else "nonempty" if low == high else "undecided"

    def conflict(self) -> None:
        """The named rows and bounds have no point, and without any one of them they have."""
        names, points = self.claimed("conflict"), self.claimed("conflict_points")
        need((names is None) == (points is None), "a conflict needs its points")
        if names is None and "conflict_found" not in self.claim:
            return
        need(not self.live, "a set with a conflict must be proven empty")
        members: list[tuple[str, Piece, int, list[Any]]] = []
        for index, chosen in enumerate(self.by_piece(self.proof, "conflict")):
            if "rows" in (entry := self.stated["pieces"][index]):
                piece = Piece(restricted(entry, chosen), self.kept)
                Tree(piece, chosen.get("empty"), version=self.version).prove()
                where = f" in piece {index + 1}" * (len(self.pieces) > 1)
                for k, place in enumerate(chosen["rows"], piece.width):
                    name = entry["rows"][place].get("name") or f"row {place + 1}"
                    members.append((name + where, piece, k, [piece.lower, piece.upper]))
                for key, sense in (("lower", ">="), ("upper", "<=")):
                    for k in chosen[key]:
                        name = f"{piece.labels[k]} {sense} {entry[key][k]}"
                        members.append((name + where, piece, k, [getattr(piece, key)]))
        stated = self.claimed("conflict_found") if names is None else names
        need(stated == [member[0] for member in members], "the conflict's names are not those of its proof")
        need(names is None or len(typed(points, list, "the points")) == len(members), "a point is missing")
        for (_, piece, k, sides), point in zip(members, points or (), strict=False):
            values = vector(point, name_positions(piece.labels[: piece.width]))
            saved = [side[k] for side in sides]
            for side in sides:
                side[k] = None
            piece.held(values, False, True)
            for side, old in zip(sides, saved, strict=True):
                side[k] = old

    def separate(self) -> str:
        low, high = self.whole_set()
        core, point = self.core(low, high), vector(self.claimed("point"), self.kept)
        if core is None or self.claimed("cut") is None:
            inside = self.witnesses(self.proof, "point")
            need(
                not inside or self.weighted_sum(inside) == point, "the witnesses do not combine to the point"
            )
            for key in ("cut", "face_dimension", "boundary_point"):
                need(self.claimed(key) is None, f"'{key}' is not what the proof shows")
            self.expect("psi", 1 if inside else None)
            return "empty" if high < 0 else "inside" if inside else "undecided"
        cut = relation(self.claim["cut"], self.kept)
        need(dot(cut[0], point) > cut[1], "the point does not violate the cut")
        improper = self.is_equation(cut)
        if not improper:
            self.prove_valid(cut)
        verdict, ends, witnesses = self.face(cut, low, high, improper)
        self.expect_dimension("face_dimension", *ends)
        need(verdict != "face", "the cut is neither a facet nor an improper face")
        psi = boundary = None
        if verdict == "facet":
            psi = Fraction(dot(cut[0], point) - dot(cut[0], core), cut[1] - dot(cut[0], core))
            boundary = self.weighted_sum(self.witnesses(self.proof, "point") or witnesses)
            for j in range(len(self.kept)):
                origin = core.get(j, 0)
                on_segment = (boundary.get(j, 0) - origin) * psi == point.get(j, 0) - origin
                need(on_segment, "the boundary point is not where the segment from the core meets the cut")
        self.expect("psi", psi)
        self.expect("boundary_point", boundary)
        return verdict

    def maximum(
        self, form: Vector, known: Rational | None = None
    ) -> tuple[Vector | None, Vector | None, Any]:
        """A point, an improving ray and an upper bound on a form, each None where the proof has none."""
        points, rays = self.witnesses(self.proof, "point"), self.witnesses(self.proof, "ray")
        point, ray = (
            self.weighted_sum(points) if points else None,
            self.weighted_sum(rays, 0) if rays else None,
        )
        need(ray is None or (point is not None and dot(form, ray) > 0), "the ray does not improve on a point")
        if known is None and (known := bound(self.proof.get("bound"))) is not None:
            self.prove_valid((form, known))
        return point, ray, known

    def expect_extreme(
        self, key: str, sign: int, shift: Rational, reached: Any, limit: Any, exists: bool
    ) -> None:
        """The field is the maximum, in the user's sign and shifted; null if there is none."""
        if exists:
            ends = [None if end is None else sign * end + shift for end in (reached, limit)]
            self.expect_within(key, *ends[::sign])
        else:
            self.expect(key, None)

    def optimize(self) -> str:
        goal = self.claimed("goal")
        need(part(goal, "sense", str) in ("maximize", "minimize"), "the objective has no sense")
        sign = 1 if goal["sense"] == "maximize" else -1
        form = times(sign, vector(goal.get("coefficients"), self.kept))
        point, ray, limit = self.maximum(form)
        reached = None if point is None else dot(form, point)
        self.expect("point", point)
        self.expect("ray", ray)
        self.expect_extreme(
            "objective", sign, number(goal.get("constant")), reached, limit, bool(self.live) and not ray
        )
        if not self.live or ray:
            return "unbounded" if ray else "infeasible"
        return "optimal" if reached is not None and reached == limit else "undecided"

    def certify(self) -> str:
        is_brief = self.version > 1 and self.claim.get("validity_only") is True
        if self.version > 2 and not is_brief and self.claim.get("facet_only") is True:
            self.optional = ("dimension", "face_dimension", "best_rhs")
        low, high = (-1, len(self.kept)) if is_brief else self.whole_set()
        written = self.claimed("written")
        need(part(written, "sense", str) in ("<=", ">="), "the written cut has no sense")
        sign = 1 if written["sense"] == "<=" else -1
        coefficients, rhs = relation(written, self.kept)
        cut = times(sign, coefficients), sign * rhs
        mine, theirs = homogeneous([cut, relation(self.claimed("cut"), self.kept)])
        need({k: a // gcd(*mine.values()) for k, a in mine.items()} == theirs, "'cut' is not the written cut")
        improper = not is_brief and self.is_equation(cut)
        point, ray, limit = self.maximum(cut[0], cut[1] if improper else None)
        reached = None if point is None else dot(cut[0], point)
        is_sought = not is_brief or "best_rhs" in self.proven
        self.expect_extreme("best_rhs", sign, 0, reached, limit, is_sought and bool(self.live) and not ray)
        violation = reached - cut[1] if reached is not None and reached > cut[1] else None
        self.expect("witness", point if violation else None)
        self.expect("violation", violation)
        size = max((max(a, -a) for a in coefficients.values()), default=0)
        self.expect("relative_violation", Fraction(violation, size) if violation and size else None)
        allowed: Rational = 0
        if is_brief and self.version > 2 and "tolerance" in self.claim:
            need((tolerance := number(self.claimed("tolerance"))) >= 0, "the tolerance is negative")
            allowed = tolerance * size
        valid, is_violated = limit is not None and limit <= cut[1] + allowed, (violation or 0) > allowed
        if self.proven.get("valid") is not None:
            need(
                self.proven["valid"] is valid and (valid or is_violated),
                "'valid' is not what the proof shows",
            )
        self.unread_bounds.discard("valid")
        if is_brief:
            self.claimed("validity_only")
            need(
                self.claimed("dimension") is self.claimed("face_dimension") is None, "no dimension is proven"
            )
            return "valid" if valid or not self.live else "invalid" if is_violated else "undecided"
        if not self.live or (valid and limit < cut[1]):
            self.expect_dimension("face_dimension", -1, -1)
            verdict = "slack" if low >= 0 or point is not None else "undecided" if self.live else "empty"
        elif valid:
            verdict, ends, _ = self.face(cut, low, high, improper)
            self.expect_dimension("face_dimension", *ends)
        else:
            need(self.claimed("face_dimension") is None, "a cut that is not proven valid has no face")
            verdict = "invalid" if violation else "undecided"
        if not self.optional:
            return verdict
        has_face = valid and limit == cut[1] and not improper and bool(self.live)
        if self.is_weak(cut, limit, has_face) or verdict in ("slack", "face"):
            return "weak"
        is_plain = self.claim["face_equation"] is None and self.claim["stronger"] is None
        need(is_plain, "only a weak cut has a further equation or a stronger cut")
        return verdict

    def is_weak(self, cut: Relation, limit: Any, has_face: bool) -> bool:
        """Confirms the fields of `facet_only`. Returns whether `pair` shows that the cut is no facet.

        Let c x = d hold on the face. If (a x - b, c x - d) takes two independent values on the set, then the
        face is empty or lacks two dimensions. `has_face` says that the equations of the face are confirmed.
        """
        self.claimed("facet_only")
        stated, stronger = self.claimed("face_equation"), self.claimed("stronger")
        listed = part(part(self.proof, "face", dict, optional=True), "equations", list, optional=True)
        known = [cut, *self.equations, *(relation(entry, self.kept) for entry in listed)] if has_face else []
        equation: Relation = ({}, 1) if stated is None else relation(stated, self.kept)
        holds = has_face and is_combination(equation, known)
        need(holds or stated is None, "the face's equation is not proven")
        is_new = stated is None or not is_combination(equation, [cut, *self.equations])
        need(is_new, "the face's equation follows from the cut and the set's equations")
        pair = [self.excesses(witness, cut, equation) for witness in self.witnesses(self.proof, "pair")]
        if stronger is not None:
            self.confirm_stronger(relation(stronger, self.kept), cut, None if stated is None else equation)
        if stated is None:
            return holds and any(on_equation for _, on_equation in pair)
        return len(pair) == 2 and pair[0][0] * pair[1][1] != pair[0][1] * pair[1][0]

    def excesses(self, witness: Witness, *relations: Relation) -> list[Rational]:
        """a x - b at a point, or a x along a ray, for each relation."""
        return [dot(form, witness.position) - (0 if witness.is_ray else rhs) for form, rhs in relations]

    def confirm_stronger(self, stronger: Relation, cut: Relation, equation: Relation | None) -> None:
        """It is valid, tight on the face, and tight at a point or along a ray at which the cut is not.

        Without an equation, it is the cut with a smaller right side.
        """
        outer, self.proof = self.proof, part(self.proof, "stronger", dict)
        need(stronger[0], "the stronger cut has no variable")
        self.prove_valid(stronger)
        if equation is None:
            first = min(cut[0], default=0)
            factor = Fraction(stronger[0].get(first, 0), cut[0].get(first, 1))
            is_lower = factor > 0 and times(factor, cut[0]) == stronger[0] and stronger[1] < factor * cut[1]
            need(is_lower, "the stronger cut is not the cut with a smaller right side")
        else:
            need(is_combination(stronger, [cut, equation]), "the stronger cut is not tight on the face")
            levels = [self.excesses(w, stronger, cut) for w in self.witnesses(self.proof, "point")]
            need(any(other and not own for own, other in levels), "the stronger cut has no larger face")
        self.proof = outer

    def strengthen(self) -> str:
        low, high = self.whole_set()
        rest, rhs = relation(self.claimed("cut"), self.kept)
        facets, equations = (typed(self.claimed(key), list, f"'{key}'") for key in ("facets", "equations"))
        proofs, slack = part(self.proof, "facets", list, optional=True), bound(self.claimed("slack"))
        need(len(proofs) == len(facets), "each facet needs a proof")
        for index, entry in enumerate(facets + equations):
            term, multiplier = relation(entry, self.kept), number(entry.get("multiplier"))
            if index < len(facets):
                self.proof = proofs[index]
                self.prove_valid(term)
                need(multiplier > 0 and self.face(term, low, high, False)[0] == "facet", "a term is no facet")
            else:
                need(self.is_equation(term), "a term is no equation of the set")
            rest |= {j: rest.get(j, 0) - multiplier * value for j, value in term[0].items()}
            rhs -= multiplier * term[1]
        if slack is None and not facets + equations:
            return "undecided"
        need(
            not any(rest.values()) and rhs == slack and rhs >= 0,
            "the terms and the slack do not sum to the cut",
        )
        return "implied"


# Files


def check(certificate: Any, earlier: Checker | None = None) -> Checker:
    """Returns if the certificate, as parsed JSON, proves its claim. Raises RejectedError if not.

    The result, given as `earlier`, spares the next certificate on the same set the proof of its dimension.
    """
    checker = Checker(certificate, earlier)
    checker.run()
    return checker


def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(entries := dict(pairs)) != len(pairs):
        raise ValueError("an object has the same key twice")
    return entries


def within_limit(stream: io.BufferedIOBase) -> bytearray:
    """Reads in parts, because a pipe, a device or a gzipped file does not tell its size."""
    data = bytearray()
    while block := stream.read(2**20):
        if len(data) + len(block) > MAX_BYTES:
            raise ValueError(f"it is larger than the limit of {MAX_BYTES} bytes")
        if not data and block.startswith(bytes(4)):
            raise ValueError("it starts with zero bytes")
        data += block
    return data


def load(path: str) -> Any:
    """Raises OSError or ValueError for a file that is not JSON, plain or gzipped, within the limits.

    A set and the proof of its dimension that stand in a shared file are put in their places.
    """
    certificate = decoded(content(path))
    if type(certificate) is not dict or "shared" not in certificate:
        return certificate
    name, proof = certificate.pop("shared"), certificate.get("proof")
    if type(name) is not str or not SHARED.fullmatch(name) or certificate.get("format") not in FORMATS[1:]:
        raise ValueError("its reference to a shared file is malformed")
    try:
        shared = decoded_again(bytes(content(os.path.join(os.path.dirname(path), name))))
    except (OSError, ValueError) as error:
        raise ValueError(
            f"its shared file {name} cannot be read: {getattr(error, 'strerror', error)}"
        ) from None
    if (
        type(shared) is not dict
        or shared.keys() != {"format", "set", "proof"}
        or shared["format"] not in (FORMATS[1], certificate["format"])
    ):
        raise ValueError(f"{name} is no shared file of {certificate['format']}")
    is_earlier = shared["format"] != certificate["format"] and type(shared["proof"]) is dict
    if is_earlier and has_later_steps(shared["proof"].get("points")):
        raise ValueError(f"{name} has a step that {shared['format']} lacks")
    if type(proof) is not dict or "set" in proof or "set" in certificate:
        raise ValueError("it needs a proof, and no set beside its shared one")
    return certificate | {"set": shared["set"], "proof": proof | {"set": shared["proof"]}}


def content(path: str) -> bytearray:
    if os.path.getsize(path) > MAX_BYTES:
        raise ValueError(f"it is larger than the limit of {MAX_BYTES} bytes")
    with open(path, "rb") as stream:
        return within_limit(stream)


def decoded(data: bytes | bytearray) -> Any:
    try:
        if data.startswith(b"\x1f\x8b"):
            data = within_limit(gzip.GzipFile(fileobj=io.BytesIO(data)))
        return json.loads(data, object_pairs_hook=unique_keys)
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise ValueError("its gzip data is damaged or cut short") from None
    except RecursionError:
        raise ValueError("it is nested too deeply") from None


decoded_again = lru_cache(maxsize=1)(decoded)


def main(paths: list[str], other_check: Callable[[Any], str | None] | None = None) -> int:
    """Prints a line for each file. `other_check` replaces `check`, and may return words to add."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if not paths:
        print(f"usage: python {os.path.basename(sys.argv[0])} CERTIFICATE ...", file=sys.stderr)
    status, earlier = 0 if paths else 2, None
    for path in paths:
        try:
            certificate = load(path)
        except (OSError, ValueError) as error:
            print(inert(f"{path}: cannot be read: {error}"), file=sys.stderr)
            status = 2
            continue
        try:
            if other_check is not None:
                note = other_check(certificate) or ""
            elif (earlier := check(certificate, earlier)).lazy_rows is not None:
                note = f" ({ON_DEMAND.format(earlier.lazy_rows)})"
            else:
                note = " (its list is for list_checker.py)" * ("list" in certificate)
            print(inert(f"{path}: accepted{note}"))
        except RejectedError as error:
            print(inert(f"{path}: rejected: {error}"))
            status = max(status, 1)
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
