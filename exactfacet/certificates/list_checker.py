"""Checks a list of facets or vertices with integer arithmetic alone: `python list_checker.py CERTIFICATE`.

Copy it anywhere, together with checker.py. It needs nothing else but the standard library, and solves no LP.
The format is in docs/facet-lists.md.

A point x is the vector (x, 1), a ray (x, 0), and a row a . x <= b the vector (-a, b). A line is two rays, and
an equation two rows. Given generators that lie in the set and rows that are valid for it, the cone of the
generators lies in that of the set, and that in the cone of the rows. A list is complete when the outer two
are equal, which `Walk` confirms from nothing but the table of which generator is tight on which row.
"""

from __future__ import annotations

import importlib
import os
import sys
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, groupby
from math import ceil, floor, gcd, lcm
from operator import mul
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING or __package__:
    from exactfacet.certificates import checker
else:
    sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))
    checker = importlib.import_module("checker")

need, number, part, typed = checker.need, checker.number, checker.part, checker.typed

FORMATS = ("exactfacet-list/1", "exactfacet-list/2")
MAX_PAIRS = 50_000_000
MAX_STEPS = 200_000_000
MAX_POINTS, MAX_POINT_STEPS = 500_000, 20_000_000
# Each column that is not fixed is a level of recursion.
MAX_LEVELS = 400
ROW_KEYS = {"coefficients", "rhs"}
GENERATOR_KEYS = ("vertices", "rays", "lines")
WALK_KEYS = {"line_weights", "equation_weights", "dual", "symmetries"}
KEYS_OF_FORMAT_2 = {"points", "others"}

Vector = tuple[int, ...]


class TooLargeError(checker.RejectedError):
    """The check would pass one of the limits above."""


# Linear algebra


def primitive(values: Sequence[int | Fraction]) -> Vector:
    """The positive multiple in coprime integers."""
    scale = lcm(*{value.denominator for value in values})
    whole = [value.numerator * (scale // value.denominator) for value in values]
    divisor = gcd(*whole) or 1
    return tuple(value // divisor for value in whole)


def dot(left: Vector, right: Vector) -> int:
    total: int = sum(map(mul, left, right))
    return total


def both_ways(vectors: list[Vector]) -> list[Vector]:
    return vectors + [tuple(-value for value in vector) for vector in vectors]


def remainder(vector: Vector, basis: dict[int, Vector]) -> Vector:
    """A positive multiple of the vector, less the combination of the basis that clears its pivots."""
    for pivot, row in basis.items():
        if vector[pivot]:
            own, other = abs(row[pivot]), vector[pivot] if row[pivot] > 0 else -vector[pivot]
            entries = [own * a - other * b for a, b in zip(vector, row, strict=True)]
            divisor = gcd(*entries) or 1
            vector = tuple([entry // divisor for entry in entries])
    return vector


def echelon(vectors: Iterable[Vector], most: int | None = None) -> dict[int, Vector]:
    """A triangular basis of the span, by pivot. It stops at `most` rows."""
    basis: dict[int, Vector] = {}
    for vector in vectors:
        if len(basis) == most:
            break
        if any(rest := remainder(vector, basis)):
            basis[next(k for k, value in enumerate(rest) if value)] = rest
    return basis


class Incidence:
    """Tells for any vector which of some others are orthogonal to it.

    Each coordinate of the others is packed into one long integer, with a field of whole bytes for each of
    them. A combination of those integers then holds all the products at once.
    """

    def __init__(self, others: list[Vector]) -> None:
        self.others, self.largest = (
            others,
            max((abs(value) for other in others for value in other), default=0),
        )
        self.packed: dict[int, tuple[int, list[int]]] = {}

    def fields(self, width: int) -> tuple[int, list[int]]:
        """The integer with 1 in each field of so many bytes, and the one for each coordinate."""
        if width not in self.packed:
            ones, half = int.from_bytes((1).to_bytes(width) * len(self.others)), 1 << 8 * width - 1
            columns = zip(*reversed(self.others), strict=True)
            texts = (b"".join([(half + value).to_bytes(width) for value in column]) for column in columns)
            self.packed[width] = ones, [int.from_bytes(text) - half * ones for text in texts]
        return self.packed[width]

    def tight_set(self, vector: Vector, failure: str) -> int:
        """The bit set of the others that are orthogonal to the vector. None may make a negative product."""
        bound = self.largest * max(1, sum(map(abs, vector)))
        width = next((size for size in (1, 2, 4, 8, 16) if bound.bit_length() < 8 * size), None)
        if width is None or not self.others:
            levels = [dot(vector, other) for other in reversed(self.others)]
            need(min(levels, default=0) >= 0, failure)
            return int("0" + "".join(["0" if level else "1" for level in levels]), 2)
        ones, columns = self.fields(width)
        # With half its range added, a field has its top bit set just if the product is not negative.
        tops = ones << 8 * width - 1
        total = sum((a * column for a, column in zip(vector, columns, strict=True) if a), tops)
        need(total & tops == tops, failure)
        zeros = (tops & ~(total - ones)).to_bytes(width * len(self.others))[::width]
        return int(zeros.translate(bytes.maketrans(b"\x00\x80", b"01")), 2)


def members(bits: int) -> list[int]:
    return [k for k, bit in enumerate(reversed(f"{bits:b}")) if bit == "1"]


# The points of an integer model


def whole_bounds(
    rows: list[tuple[dict[int, int], int]], lower: list[Any], upper: list[Any]
) -> tuple[list[int], list[int]]:
    """Finite bounds on integer columns that satisfy rows `form . x <= rhs`, by propagation."""
    lower = [None if side is None else ceil(side) for side in lower]
    upper = [None if side is None else floor(side) for side in upper]
    for _ in range(10):
        before = lower + upper
        for form, rhs in rows:
            ends = {j: lower[j] if a > 0 else upper[j] for j, a in form.items()}
            unbounded = [j for j, end in ends.items() if end is None]
            if len(unbounded) > 1:
                continue
            slack = rhs - sum(form[j] * end for j, end in ends.items() if end is not None)
            for j in unbounded or form:
                start, reach = ends[j] or 0, slack // abs(form[j])
                if form[j] > 0 and (upper[j] is None or start + reach < upper[j]):
                    upper[j] = start + reach
                elif form[j] < 0 and (lower[j] is None or start - reach > lower[j]):
                    lower[j] = start - reach
        if before == lower + upper:
            break
    if None in lower + upper:
        raise TooLargeError("the rows do not bound every column, so the points cannot be listed")
    return lower, upper


class IntegerPoints:
    """All points of a piece of rows whose columns are all integer, projected on the kept variables.

    The columns get their values in turn. Each takes every value that leaves each row satisfiable within the
    bounds of the later columns. A point is stored as one number, with a digit for each kept column's distance
    from its lower bound. Each digit has a spare value, so a unit step out of the bounds gives no point.
    """

    def __init__(self, piece: checker.Piece) -> None:
        need(len(piece.integers) == piece.width, "points are listed only where every column is integer")
        rows = [
            ({j: sign * a for j, a in piece.forms[k][0].items() if a}, floor(sign * side * piece.forms[k][1]))
            for k in range(piece.width, len(piece.forms))
            for side, sign in ((piece.lower[k], -1), (piece.upper[k], 1))
            if side is not None
        ]
        lower, upper = whole_bounds(rows, piece.lower[: piece.width], piece.upper[: piece.width])
        self.kept, self.lower, self.steps_left = piece.kept, lower, MAX_POINT_STEPS
        self.spans = [high - low for low, high in zip(lower, upper, strict=True)]
        # The widest column comes last, where all its values are taken at once.
        self.order = sorted((j for j, span in enumerate(self.spans) if span), key=self.spans.__getitem__)
        if len(self.order) > MAX_LEVELS:
            raise TooLargeError(f"points are listed up to the limit of {MAX_LEVELS} columns")
        self.units, unit = [0] * piece.width, 1
        for j in self.kept:
            self.units[j], unit = unit, unit * (self.spans[j] + 2)
        self.entries: list[list[tuple[int, int]]] = [[] for _ in lower]
        self.slacks = []
        for r, (form, rhs) in enumerate(rows):
            self.slacks.append(rhs - sum(a * (lower if a > 0 else upper)[j] for j, a in form.items()))
            for j, a in form.items():
                self.entries[j].append((r, a))
        self.codes: set[int] = set()
        if min(self.slacks + self.spans, default=0) >= 0:
            self.visit(0, 0)

    def spend(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < 0 or len(self.codes) > MAX_POINTS:
            raise TooLargeError("the model has too many points to list, or they take too many steps")

    def visit(self, level: int, code: int) -> None:
        """`slacks` are those of the rows when each later column is at the bound that suits the row."""
        if level == len(self.order):
            self.codes.add(code)
            return
        j, slacks = self.order[level], self.slacks
        entries, span, unit = self.entries[j], self.spans[j], self.units[j]
        low, high = 0, span
        for r, a in entries:
            if a > 0:
                high = min(high, slacks[r] // a)
            else:
                low = max(low, span - slacks[r] // -a)
        self.spend((len(entries) + 10) * (1 + max(0, high - low + 1)))
        if low > high:
            return
        if level + 1 == len(self.order):
            self.codes.update([code + value * unit for value in range(low, high + 1)])
            return
        for r, a in entries:
            slacks[r] -= a * (low if a > 0 else low - span)
        for value in range(low, high + 1):
            self.visit(level + 1, code + value * unit)
            for r, a in entries:
                slacks[r] -= a
        for r, a in entries:
            slacks[r] += a * (high + 1 if a > 0 else high + 1 - span)

    def point(self, code: int) -> Vector:
        return (*(self.lower[j] + code // self.units[j] % (self.spans[j] + 2) for j in self.kept), 1)

    def holds(self, point: Vector) -> bool:
        digits = [(j, value - self.lower[j]) for j, value in zip(self.kept, point, strict=False)]
        is_within = point[-1] == 1 and all(0 <= digit <= self.spans[j] for j, digit in digits)
        return is_within and sum(digit * self.units[j] for j, digit in digits) in self.codes

    def possible_vertices(self) -> list[Vector]:
        """The points that are not midway between two others, a unit step away in one or two columns."""
        units = [self.units[j] for j in self.kept if self.spans[j] > 1]
        pairs = combinations(units[:30], 2)
        codes, left = self.codes, sorted(self.codes)
        for step in [*units, *(a + sign * b for a, b in pairs for sign in (-1, 1))]:
            self.spend(len(left))
            left = [code for code in left if code + step not in codes or code - step not in codes]
        return list(map(self.point, left))


# Completeness


class Walk:
    """Confirms that some faces of a cone include all its facets. A face is the bit set of its generators.

    Take a face F of dimension at most k, with some of its proper faces, none inside another, and a generator
    v of F. For each listed G without v, confirm in the same way that G has dimension k - 1, and that its
    intersections with the other listed faces include all its facets. Then G is a facet of F, and since each
    of its ridges has a second listed face, all its neighbours are listed. The facets without v are connected
    through ridges, and each facet with v is a neighbour of one. So all facets of F are listed.
    """

    def __init__(self, step_limit: int = MAX_STEPS) -> None:
        self.steps_left = step_limit
        self.confirmed: dict[tuple[int, int], list[int]] = {}

    def spend(self, steps: int, face: int) -> None:
        """A step is one intersection of bit sets. Those as long as this face may count several times."""
        self.steps_left -= steps * (1 + face.bit_length() // 512)
        if self.steps_left < 0:
            raise TooLargeError(f"the proof of completeness takes more than the limit of {MAX_STEPS:,} steps")

    def maximal(self, faces: Iterable[int], least: int = 0) -> list[int]:
        """The faces with at least so many generators that lie in no other."""
        large = sorted({face for face in faces if face.bit_count() >= least}, key=int.bit_count, reverse=True)
        kept: list[int] = []
        for _, equals in groupby(large, int.bit_count):
            fresh = list(equals)
            self.spend(len(fresh) * len(kept) // 2, fresh[0])
            kept += [face for face in fresh if face not in map(face.__and__, kept)]
        return kept

    def confirm(self, face: int, dimension: int, facets: list[int], symmetries: list[Any]) -> None:
        """The walk depends on the bit sets alone, so one facet stands for its images under a symmetry."""
        covered: set[int] = set()
        images = [self.images(symmetry, facets) for symmetry in symmetries]
        waiting: list[int] = []
        for facet in self.opposite(face, dimension, facets):
            fresh = {facet} - covered
            waiting += fresh
            while fresh:
                covered |= fresh
                fresh = {image[member] for image in images for member in fresh} - covered
        pending = [(face, dimension, facets, waiting)]
        while pending:
            face, dimension, facets, waiting = pending[-1]
            if not waiting:
                pending.pop()
                continue
            facet = waiting.pop()
            self.spend(len(facets) + 20, face)
            meets = {facet & other for other in facets} - {facet}
            if (known := self.confirmed.get((facet, dimension - 1))) is not None:
                need(meets.issuperset(known), "the list is not complete: a ridge lies in one facet alone")
                continue
            ridges = self.confirmed[facet, dimension - 1] = self.maximal(meets, dimension - 2)
            pending.append((facet, dimension - 1, ridges, self.opposite(facet, dimension - 1, ridges)))

    def opposite(self, face: int, dimension: int, facets: list[int]) -> list[int]:
        """The facets without the face's first generator. A simplex with all its facets needs no walk."""
        if face.bit_count() == len(facets) == dimension:
            need(all(facet.bit_count() == dimension - 1 for facet in facets), "the list is not complete")
            return []
        found = [facet for facet in facets if not facet & face & -face]
        need(found and dimension > 0, "the list is not complete: a face lacks one of its facets")
        return found

    def images(self, symmetry: Any, facets: list[int]) -> dict[int, int]:
        count = max(facets, default=0).bit_length()
        targets = [typed(k, int, "an image") for k in typed(symmetry, list, "a symmetry")]
        need(sorted(targets) == list(range(count)), "a symmetry is no permutation")
        self.spend(sum(map(int.bit_count, facets)) + count * len(facets) // 512, max(facets, default=0))
        image = {facet: sum(1 << targets[k] for k in members(facet)) for facet in facets}
        need(set(image.values()) == set(facets), "a symmetry does not keep the list")
        return image


def transposed(sets: list[int], count: int) -> list[int]:
    texts = [f"{bits:0{count}b}" for bits in reversed(sets)]
    return [int("".join(column), 2) for column in zip(*texts, strict=True)][::-1] if count else []


def two_way(vectors: list[Vector], tight: list[int], count: int, weights: Any, what: str) -> list[Vector]:
    """The vectors that are tight on all `count` others. Weights must cancel them, so they span a space."""
    flat = [k for k, bits in enumerate(tight) if bits.bit_count() == count]
    need(weights.keys() <= set(map(str, flat)), f"the list is not complete: {what}, and a weight is stray")
    factors = [number(weights.get(str(k), "1")) for k in flat]
    sums = (sum(map(mul, factors, column)) for column in zip(*(vectors[k] for k in flat), strict=True))
    need(all(factor > 0 for factor in factors) and not any(sums), f"the list is not complete: {what}")
    return [vectors[k] for k in flat]


# Claims


class Checker:
    """`generators` lie in the set and `rows` are valid for it, unless some generator violates some row."""

    def __init__(self, stated: Any, listing: Any) -> None:
        need(part(listing, "format", str) in FORMATS, f"the format is not {' or '.join(FORMATS)}")
        need(listing.keys() <= {"format", "set", "claim", "proof"}, "the certificate has a stray key")
        self.claim, self.proof = part(listing, "claim", dict), part(listing, "proof", dict)
        need(typed(stated, dict, "the set").keys() == {"variables", "pieces"}, "the set has a stray key")
        self.variables = list(checker.name_positions(part(stated, "variables", list)))
        self.known = set(self.variables)
        self.facets, self.equations = self.relations("facets"), self.relations("equations")
        self.rows = [(0,) * len(self.variables) + (1,)]
        self.generators: list[Vector] = []
        pieces = part(stated, "pieces", list)
        is_later = bool(self.proof.keys() & KEYS_OF_FORMAT_2)
        need(not is_later or listing["format"] != FORMATS[0], f"the proof has a key that {FORMATS[0]} lacks")
        self.others = [self.other_verdict(stated, e) for e in part(self.proof, "others", list, optional=True)]
        if "base" in self.proof:
            read = {"base"}
            self.read_base(stated, part(self.proof, "base", dict))
        elif "points" in self.proof:
            read = {"points", "facets"}
            self.generators = self.integer_points(stated)
            self.rows += self.facets + self.relations("facets", self.proof) + both_ways(self.equations)
        elif all("vertices" in typed(piece, dict, "a piece") for piece in pieces):
            # The generators are the whole set, so any row that they satisfy is valid.
            read = {"facets"}
            self.generators = [vector for piece in pieces for vector in self.own_generators(piece)]
            self.rows += self.facets + self.relations("facets", self.proof) + both_ways(self.equations)
        else:
            # The rows are the whole set, so any generator that satisfies them lies in it.
            need(len(pieces) == 1 and self.claim.get("complete"), "a set of this kind needs a base proof")
            read = set(GENERATOR_KEYS)
            self.rows += self.own_rows(pieces[0])
            self.generators = self.listed(self.claim) + self.listed(self.proof)
        need(self.proof.keys() <= read | WALK_KEYS | {"others"}, "the proof has a stray key")
        self.on_generators = Incidence(self.generators)

    def vector(self, entries: Any, last: int | Fraction, sign: int = 1, known: Any = None) -> Vector:
        """Entries for the `known` columns that are not kept must be numbers too, and are dropped."""
        need(typed(entries, dict, "a vector").keys() <= (known or self.known), "a vector has an unknown key")
        values = {name: sign * number(text) for name, text in entries.items()}
        return primitive([*(values.get(name, 0) for name in self.variables), last])

    def relations(self, key: str, holder: Any = None, keys: set[str] = ROW_KEYS) -> list[Vector]:
        entries = part(self.claim if holder is None else holder, key, list, optional=True)
        stray = any(typed(entry, dict, "a row").keys() - keys for entry in entries)
        need(not stray, f"an entry of '{key}' has a stray key")
        return [self.vector(part(e, "coefficients", dict), number(e.get("rhs")), -1) for e in entries]

    def vectors(self, holder: Any, key: str, known: Any = None) -> list[Vector]:
        entries = part(holder, key, list, optional=True)
        return [self.vector(entry, int(key == "vertices"), 1, known) for entry in entries]

    def listed(self, holder: Any, known: Any = None) -> list[Vector]:
        vertices, rays, lines = (self.vectors(holder, key, known) for key in GENERATOR_KEYS)
        return vertices + rays + both_ways(lines)

    def own_generators(self, piece: Any) -> list[Vector]:
        need(piece.keys() == {"columns", "vertices", "rays", "lines"}, "this piece needs a base proof")
        need(
            self.known <= (columns := set(checker.name_positions(part(piece, "columns", list)))),
            "a piece lacks a kept variable",
        )
        vertices, *_ = [part(piece, key, list) for key in GENERATOR_KEYS]
        generators = self.listed(piece, columns)
        return generators if vertices else []

    def own_rows(self, piece: Any) -> list[Vector]:
        need(piece.keys() == {"columns", "lower", "upper", "rows"}, "this piece needs a base proof")
        columns = checker.name_positions(part(piece, "columns", list))
        lower, upper = part(piece, "lower", list), part(piece, "upper", list)
        need(set(columns) == self.known, "a projection needs a base proof")
        need(len(lower) == len(upper) == len(columns), "each column needs two bounds")
        sides = [({name: "1"}, low, high) for name, low, high in zip(columns, lower, upper, strict=True)]
        for row in part(piece, "rows", list):
            part(row, "name", str, optional=True)
            need(row.keys() <= {"name", "coefficients", "lower", "upper"}, "a row has a stray key")
            # A row without sides gives no vector below, and must be well formed all the same.
            self.vector(part(row, "coefficients", dict), 0)
            sides.append((part(row, "coefficients", dict), row.get("lower"), row.get("upper")))
        return [
            self.vector(form, -sign * number(side), sign)
            for form, low, high in sides
            for side, sign in ((low, 1), (high, -1))
            if side is not None
        ]

    def integer_points(self, stated: Any) -> list[Vector]:
        """The proof's points, once they are seen to lie in the set and to include all its vertices."""
        pieces = checker.Checker(
            {"format": checker.FORMATS[0], "set": stated, "claim": {}, "proof": {}}
        ).pieces
        need(len(pieces) == 1, "points are listed only for a set of one piece")
        found, listed = (
            IntegerPoints(pieces[0]),
            [self.vector(e, 1) for e in part(self.proof, "points", list)],
        )
        need(all(map(found.holds, listed)), "a listed point is no integer point of the model")
        need(set(listed).issuperset(found.possible_vertices()), "an integer point of the model is missing")
        return listed

    def other_verdict(self, stated: Any, entry: Any) -> Any:
        """A certificate of `certify` on the same set, for a known inequality that is none of the facets."""
        need(
            typed(entry, dict, "an entry").keys() == {"format", "claim", "proof"}, "an entry has a wrong key"
        )
        need(part(entry, "claim", dict).get("command") == "certify", "an entry has the wrong kind of claim")
        checker.check(certificate := entry | {"set": stated})
        return certificate

    def read_base(self, stated: Any, base: Any) -> None:
        """A `strengthen` certificate proves each of its terms a facet or an equation, and has witnesses."""
        need(base.keys() == {"format", "claim", "proof"}, "the base proof lacks a key, or has a stray one")
        claim = part(base, "claim", dict)
        need(claim.get("command") == "strengthen", "the base proof has the wrong kind of claim")
        self.base = checker.check(base | {"set": stated})
        for witness in self.base.core_witnesses:
            values = [witness.position.get(k, 0) for k in range(len(self.variables))]
            self.generators.append(primitive([*values, int(not witness.is_ray)]))
        self.proven_facets, equations = (
            self.relations(key, claim, ROW_KEYS | {"multiplier"}) for key in ("facets", "equations")
        )
        self.rows += self.proven_facets + both_ways(equations)

    def count_facets(self) -> int:
        """Confirms that each row of the claim is a facet, and returns how many different ones they are."""
        need(self.claim.keys() == {"facets"}, "the claim has a field that nothing proves")
        need(self.proof.keys() <= {"base", *KEYS_OF_FORMAT_2}, "the proof has a stray key")
        forms = Counter(self.proven_by_base() if "base" in self.proof else self.proven_by_generators())
        # A facet that stands for its class may be shown there in a second form.
        is_repeated = len(set(self.facets)) < len(self.facets) or max(forms.values(), default=0) > 2
        need(not is_repeated, "a facet is listed twice")
        return len(forms)

    def proven_by_generators(self) -> Iterator[Hashable]:
        """For each facet, the generators that are tight on it."""
        need(self.generators, "an empty set has no facet")
        dimension = len(echelon(self.generators, len(self.variables) + 1))
        for count, facet in enumerate(self.facets, 1):
            bits = self.on_generators.tight_set(facet, f"facet {count} is not valid")
            tight = [self.generators[k] for k in members(bits)]
            spans = len(tight) < len(self.generators) and any(vector[-1] for vector in tight)
            need(spans and len(echelon(tight, dimension - 1)) == dimension - 1, f"row {count} is no facet")
            yield bits

    def proven_by_base(self) -> Iterator[Hashable]:
        """For each facet, what is left of it by the set's equations."""
        positions = range(len(self.variables))
        basis = echelon(
            primitive([*(-form.get(k, 0) for k in positions), rhs]) for form, rhs in self.base.equations
        )
        proven = {remainder(facet, basis) for facet in self.proven_facets}
        for facet in self.facets:
            need((rest := remainder(facet, basis)) in proven, "a listed facet has no proof")
            yield rest

    def tabulate(self) -> None:
        """`holds[i]` has the generators that are tight on row i, and `lies_on[j]` the rows tight at j."""
        need(any(vector[-1] for vector in self.generators), "no point of the set is shown")
        if len(self.rows) * len(self.generators) > MAX_PAIRS:
            raise TooLargeError(f"rows times generators pass the limit of {MAX_PAIRS:,} for completeness")
        self.holds = [self.held_by(row) for row in self.rows]
        self.lies_on = transposed(self.holds, len(self.generators))

    def held_by(self, row: Vector) -> int:
        return self.on_generators.tight_set(row, "a point or a ray violates a row")

    def find_spaces(self) -> None:
        """The generators' span of lines, the rows' span of equations, and the dimension between them."""
        weights = [part(self.proof, key, dict, optional=True) for key in ("line_weights", "equation_weights")]
        lines = two_way(self.generators, self.lies_on, len(self.rows), weights[0], "a line is not proven")
        equations = two_way(
            self.rows, self.holds, len(self.generators), weights[1], "the dimension is too low"
        )
        self.line_basis, self.equation_basis = echelon(lines), echelon(equations)
        self.cone_dimension = len(self.variables) + 1 - len(self.line_basis) - len(self.equation_basis)

    def incidences(self, walk: Walk, is_dual: bool) -> tuple[int, list[int]]:
        """The cone of the extreme generators with the rows as its faces, or the other way round."""
        tight, count = (self.holds, len(self.generators)) if is_dual else (self.lies_on, len(self.rows))
        extreme = walk.maximal(set(tight) - {(1 << count) - 1}, self.cone_dimension - 1)
        # Those on the most faces come first, which leaves the fewest faces to visit.
        extreme.sort(key=lambda bits: (-bits.bit_count(), bits))
        whole = (1 << len(extreme)) - 1
        return whole, walk.maximal(set(transposed(extreme, count)) - {whole}, self.cone_dimension - 1)

    def is_complete(self) -> None:
        keys = {"command", "verdict", "variables", "dimension", "equations", "core", "complete"}
        keys |= {"facets"} & self.claim.keys()
        keys |= set(GENERATOR_KEYS) if "vertices" in self.claim else set()
        need(self.claim.keys() == keys, "the claim lacks a field, or has one that nothing proves")
        for key in keys & {"equations", "facets", *GENERATOR_KEYS}:
            part(self.claim, key, list)
        need([self.claim[key] for key in ("command", "verdict")] == ["describe", "nonempty"], "wrong verdict")
        need(self.claim["variables"] == self.variables, "the variables are not those of the set")
        self.tabulate()
        self.find_spaces()
        walk = Walk()
        whole, faces = self.incidences(walk, part(self.proof, "dual", bool, optional=True))
        walk.confirm(whole, self.cone_dimension, faces, part(self.proof, "symmetries", list, optional=True))
        self.compare_claim(Walk())

    def compare_claim(self, walk: Walk) -> None:
        """The set is now known in both forms, and the claim must be the minimal ones."""
        everything, core = (1 << len(self.generators)) - 1, self.vector(self.claim["core"], 1)
        dimension = len(self.variables) - len(self.equation_basis)
        need(part(self.claim, "dimension", int) == dimension, f"the dimension is {dimension}")
        need(is_basis(self.equations, self.equation_basis), "the equations are no basis of those of the set")
        flat = sum(1 << k for k, bits in enumerate(self.holds) if bits == everything)
        on_rows = Incidence(self.rows)
        need(on_rows.tight_set(core, "the core is outside") == flat, "the core is on the boundary")
        least = self.cone_dimension - 1
        if "facets" in self.claim:
            # The row 0 <= 1 can be a facet of the cone, but is none of the set.
            facets = set(walk.maximal(set(self.holds) - {everything}, least)) - {self.holds[0]}
            known = dict(zip(self.rows, self.holds, strict=True))
            match([known.get(row) or self.held_by(row) for row in self.facets], facets, "facet")
        if "vertices" in self.claim:
            need(is_basis(self.vectors(self.claim, "lines"), self.line_basis), "the lines are no basis")
            extreme = set(walk.maximal(set(self.lies_on) - {(1 << len(self.rows)) - 1}, least))
            listed = self.vectors(self.claim, "vertices") + self.vectors(self.claim, "rays")
            tight = [on_rows.tight_set(vector, "a vertex or a ray is outside") for vector in listed]
            match(tight, extreme, "vertex or ray")


def is_basis(vectors: list[Vector], basis: dict[int, Vector]) -> bool:
    spanned = not any(any(remainder(vector, basis)) for vector in vectors)
    return spanned and len(echelon(vectors)) == len(vectors) == len(basis)


def match(listed: list[int], true: set[int], noun: str) -> None:
    for count, bits in enumerate(listed, 1):
        need(bits in true, f"entry {count} of its list is no {noun}")
    need(len(set(listed)) == len(listed), f"a {noun} is listed twice")
    need(len(listed) == len(true), f"the list is not complete: a {noun} is missing")


def holds_list(certificate: Any) -> bool:
    """Whether the certificate is one for this file: a complete list, or checker.py's with a list added."""
    return type(certificate) is dict and (certificate.get("format") in FORMATS or "list" in certificate)


def check(certificate: Any) -> str:
    """What the certificate, as parsed JSON, proves of its lists. Raises RejectedError if it fails."""
    if "list" in typed(certificate, dict, "a certificate"):
        checker.check(certificate)
        need("set" not in part(certificate, "list", dict), "the list has a set of its own")
        count = Checker(certificate["set"], certificate["list"]).count_facets()
        return f"each of {count:,} facets, but not that they are all"
    need(holds_list(certificate), f"the format is not {' or '.join(FORMATS)}: this may be one for checker.py")
    lists = Checker(certificate.get("set"), certificate)
    claim = lists.claim
    need(claim.get("complete") is True, "the claim is not that the list is complete")
    lists.is_complete()
    keys = [key for key in ("facets", "vertices") if key in claim]
    keys += [key for key in ("rays", "lines") if claim.get(key)]
    return "all " + ", ".join(f"{len(claim[key]):,} {key}" for key in keys or ["equations"])


if __name__ == "__main__":
    sys.exit(checker.main(sys.argv[1:], lambda certificate: f": {check(certificate)}"))
