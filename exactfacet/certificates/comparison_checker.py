"""Checks how two sets lie to each other: `python comparison_checker.py CERTIFICATE ...`.

Copy it anywhere, together with checker.py and list_checker.py. Every step is one of theirs: a tree proves an
inequality valid, witnesses sum to a point or a ray, and a list is complete. This file only confirms that the
steps add up to an inclusion or to a difference. The format is in docs/certificates.md.
"""

from __future__ import annotations

import importlib
import os
import sys
from collections import Counter
from collections.abc import Iterator
from math import gcd
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING or __package__:
    from exactfacet.certificates import checker, list_checker
else:
    sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))
    checker, list_checker = map(importlib.import_module, ("checker", "list_checker"))

need, part = checker.need, checker.part

FORMATS = {"exactfacet-comparison/1": checker.FORMATS[1], "exactfacet-comparison/2": checker.FORMATS[2]}
"""For each, the latest format of checker.py whose steps it may have."""
VERDICTS: dict[tuple[bool | None, ...], str] = {
    (True, True): "equal",
    (True, False): "subset",
    (False, True): "superset",
    (False, False): "incomparable",
}
DIRECTIONS = (("first", "second"), ("second", "first"))
EVIDENCE = checker.shape(
    empty=checker.TREE,
    point=checker.WITNESS,
    each=checker.shape(valid=checker.TREE, point=checker.WITNESS),
)
DIRECTION = checker.shape("by list", inner=EVIDENCE, outer=EVIDENCE)
EVIDENCE_KEYS = {
    "empty": {"inner"},
    "pieces": set(),
    "rows": {"inner"},
    "elimination": {"inner"},
    "generators": {"outer", "list"},
    "facets": {"inner", "list"},
    "point": {"inner", "outer"},
}
GAP = checker.shape("set name violation point ray", cut=checker.RELATION)
MAX_ELIMINATION_STEPS = 30_000_000
CERTIFICATE = checker.shape(
    "format set second_set",
    claim=checker.shape(
        "command verdict proven set second_set first_in_second second_in_first only_in_first only_in_second",
        cut_of_first=checker.RELATION,
        cut_of_second=checker.RELATION,
        gaps=GAP,
    ),
    proof=checker.shape(
        first_in_second=DIRECTION,
        second_in_first=DIRECTION,
        gaps=checker.shape(first=EVIDENCE, second=EVIDENCE),
    ),
)
REASONS = {
    "empty": "the {inner} set is empty",
    "pieces": "each piece of the {inner} set is a piece of the {outer}",
    "rows": "the {inner} set satisfies every row and bound of the {outer}",
    "elimination": "the {inner} set satisfies the rows of the {outer} with its hidden variables eliminated",
    "generators": "all the points and rays that generate the {inner} set lie in the {outer}",
    "facets": "the {inner} set satisfies a complete list of the facets and equations of the {outer}",
    "point": "a point of the {inner} set violates an inequality that is valid for the {outer}",
}

Row = tuple[frozenset[tuple[str, int]], int]
"""The terms and the right side of `<=`, in coprime integers."""


def row_of(coefficients: Any, rhs: Any, sign: int = 1) -> Row:
    names = list(checker.typed(coefficients, dict, "a vector"))
    values = checker.vector(coefficients, checker.name_positions(names)) | {-1: checker.number(rhs)}
    whole = checker.cleared(values)[0]
    divisor = sign * (gcd(*whole.values()) or 1)
    terms = frozenset((names[k], a // divisor) for k, a in whole.items() if k >= 0)
    return terms, whole.get(-1, 0) // divisor


def named_rows(piece: Any) -> Iterator[tuple[Row, str]]:
    """The bounds, then the rows, each with its lower side first. A piece of generators has none."""
    if "rows" not in piece:
        return
    for name, low, high in zip(piece["columns"], piece["lower"], piece["upper"], strict=True):
        for side, sign, sense in ((low, -1, ">="), (high, 1, "<=")):
            if side is not None:
                yield row_of({name: "1"}, side, sign), f"{name} {sense} {side}"
    for count, row in enumerate(piece["rows"], 1):
        for side, sign in ((row.get("lower"), -1), (row.get("upper"), 1)):
            if side is not None:
                yield row_of(row["coefficients"], side, sign), row.get("name") or f"r{count}"


def own_rows(piece: Any) -> list[Row]:
    return [row for row, _ in named_rows(piece)]


def visible_rows(stated: Any) -> dict[Row, str]:
    """The rows and bounds in kept variables alone, each under its first name. A union has none."""
    kept, found = set(stated["variables"]), dict[Row, str]()
    for row, name in named_rows(stated["pieces"][0]) if len(stated["pieces"]) == 1 else ():
        if kept.issuperset(variable for variable, _ in row[0]):
            found.setdefault(row, name)
    return found


class Elimination:
    """The method of Fourier and Motzkin, on rows that each carry the bit set of the given rows that they sum.

    A sum of two rows is left out if a third has no given row beyond theirs, since it is then no extreme
    combination. Nor is one that sums more than k + 1 given rows to eliminate k variables.
    """

    def __init__(self) -> None:
        self.steps_left = MAX_ELIMINATION_STEPS

    def spend(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise list_checker.TooLargeError("the hidden variables take too many steps to eliminate")

    def rows_without(self, hidden: list[str], given: list[Row]) -> list[Row]:
        rows = [(dict(terms), rhs, 1 << k) for k, (terms, rhs) in enumerate(given)]
        for count in range(1, len(hidden) + 1):
            signs = Counter((name, a > 0) for terms, _, _ in rows for name, a in terms.items())
            self.spend(10 * signs.total() + 10 * len(hidden))
            name = min(hidden, key=lambda other: signs[other, True] * signs[other, False])
            hidden = [other for other in hidden if other != name]
            rising, falling = ([row for row in rows if sign * row[0].get(name, 0) > 0] for sign in (1, -1))
            sources, rows = [row[2] for row in rows], [row for row in rows if name not in row[0]]
            for up, up_rhs, up_source in rising:
                self.spend(3 * len(falling))
                for down, down_rhs, down_source in falling:
                    if (source := up_source | down_source).bit_count() > count + 1:
                        continue
                    self.spend(len(sources) + 10 * (len(up) + len(down)))
                    if [other | source for other in sources].count(source) > 2:
                        continue
                    p, q = -down[name], up[name]
                    terms = {key: p * up.get(key, 0) + q * down.get(key, 0) for key in up | down}
                    divisor = gcd(*terms.values(), rhs := p * up_rhs + q * down_rhs) or 1
                    self.spend(max(map(abs, [*terms.values(), rhs])).bit_length() ** 2 // 10_000 * len(terms))
                    rows.append(
                        ({key: a // divisor for key, a in terms.items() if a}, rhs // divisor, source)
                    )
        return [(frozenset(terms.items()), rhs) for terms, rhs, _ in rows]


def rows_by_elimination(inner: Any, outer: Any, elimination: Elimination) -> list[Row] | None:
    """Like `rows_to_prove`, for an outer set whose hidden variables are continuous and are eliminated."""
    if len(outer["pieces"]) != 1:
        return None
    piece, kept = outer["pieces"][0], set(outer["variables"])
    hidden, integers = (
        [name for name in piece["columns"] if name not in kept],
        set(piece.get("integers") or ()),
    )
    if "rows" not in piece or "split" in piece or not integers <= kept:
        return None
    if not hidden or not all(integers.issubset(member.get("integers") or ()) for member in inner["pieces"]):
        return None
    rows = elimination.rows_without(hidden, list(dict.fromkeys(own_rows(piece))))
    present = [set(own_rows(member)) for member in inner["pieces"]]
    return [row for row in dict.fromkeys(rows) if not all(row in known for known in present)]


def rows_to_prove(inner: Any, outer: Any) -> list[Row] | None:
    """The rows of `outer` that not every piece of `inner` has. None unless their validity is an inclusion.

    That takes an outer set of one piece of rows, whose columns, integrality and split each inner piece has.
    """
    if len(outer["pieces"]) != 1 or "rows" not in (piece := outer["pieces"][0]):
        return None
    for member in inner["pieces"]:
        integers, split = set(member.get("integers") or ()), piece.get("split")
        if not set(piece["columns"]) <= set(member["columns"]):
            return None
        if not integers.issuperset(piece.get("integers") or ()):
            return None
        if split and split != member.get("split") and not integers.issuperset(split["coefficients"]):
            return None
    present = [set(own_rows(member)) for member in inner["pieces"]]
    return [row for row in dict.fromkeys(own_rows(piece)) if not all(row in rows for rows in present)]


def listed_rows(claim: Any) -> list[Row]:
    """Each equation of a list both ways, then its facets."""
    equations, facets = (part(claim, key, list, optional=True) for key in ("equations", "facets"))
    sides = [(entry, sign) for entry in equations for sign in (1, -1)] + [(entry, 1) for entry in facets]
    return [row_of(entry["coefficients"], entry["rhs"], sign) for entry, sign in sides]


def listed_generators(holder: Any, variables: list[str]) -> list[tuple[checker.Vector, bool]]:
    """The vertices, the rays, then each line both ways, each with whether it is a ray."""
    found = []
    for key, signs in (("vertices", (1,)), ("rays", (1,)), ("lines", (1, -1))):
        for entry in part(holder, key, list, optional=True):
            values = {k: checker.number(entry[name]) for k, name in enumerate(variables) if name in entry}
            found += [({k: sign * a for k, a in values.items() if a}, key != "vertices") for sign in signs]
    return found


def own_generators(stated: Any) -> list[tuple[checker.Vector, bool]] | None:
    """None unless every piece is a list of generators without a split."""
    if any("vertices" not in piece or "split" in piece for piece in stated["pieces"]):
        return None
    pieces = (piece for piece in stated["pieces"] if piece["vertices"])
    return [entry for piece in pieces for entry in listed_generators(piece, stated["variables"])]


class Side(checker.Checker):
    """One set with its evidence: trees for empty pieces, points, and in `each` a proof a statement."""

    def __init__(self, latest: str, stated: Any, evidence: Any = None) -> None:
        self.evidence = {} if evidence is None else checker.typed(evidence, dict, "the evidence")
        proof = {"empty": self.evidence.get("empty")}
        super().__init__({"format": latest, "set": stated, "claim": {}, "proof": proof})

    def entries(self, count: int) -> list[Any]:
        entries: list[Any] = part(self.evidence, "each", list, optional=True)
        need(len(entries) == count, f"{count} statements need a proof, and {len(entries)} have one")
        return entries

    def satisfies(self, rows: list[Row]) -> None:
        for (terms, rhs), entry in zip(rows, self.entries(len(rows)), strict=True):
            self.proof = entry
            need(all(name in self.kept for name, _ in terms), "an inequality has an unknown variable")
            self.prove_valid(({self.kept[name]: a for name, a in terms}, rhs))

    def contains(self, generators: list[tuple[checker.Vector, bool]]) -> None:
        for (vector, is_ray), entry in zip(generators, self.entries(len(generators)), strict=True):
            self.holds(entry, vector, is_ray)
        self.has_points_for_rays()

    def holds(self, entry: Any, vector: checker.Vector, is_ray: bool) -> None:
        mixed = self.weighted_sum(self.witnesses(entry, "point"), int(not is_ray))
        need(mixed == vector, "the witnesses do not combine to the point or the ray")

    def has_points_for_rays(self) -> None:
        self.witnesses(self.evidence, "point")
        need(
            self.with_rays <= self.inhabited, "a ray belongs to a piece that has no point among the witnesses"
        )


def is_later(latest: str) -> bool:
    """Whether the comparison is of its second format."""
    return latest == checker.FORMATS[2]


def complete_claim(latest: str, stated: Any, proof: Any, key: str) -> Any:
    listing = part(proof, "list", dict)
    need(listing.keys() == {"format", "claim", "proof"}, "the list lacks a key, or has a stray one")
    try:
        list_checker.check(listing | {"set": stated})
    except checker.RejectedError as error:
        raise checker.RejectedError(f"its list: {error}") from None
    need(listing["proof"].get("base", {}).get("format", latest) <= latest, "its list is of a later format")
    need(listing["format"] == list_checker.FORMATS[0] or is_later(latest), "its list is of a later format")
    need(key in listing["claim"], f"the list has no {key}")
    return listing["claim"]


def prove_inclusion(latest: str, inner: Any, outer: Any, proof: Any) -> None:
    way = proof["by"]
    if way == "empty":
        need(not Side(latest, inner, proof.get("inner")).live, "a piece is not proven empty")
    elif way == "pieces":
        need(all(piece in outer["pieces"] for piece in inner["pieces"]), "a piece is not in the other set")
    elif way == "rows":
        rows = rows_to_prove(inner, outer)
        need(rows is not None, "the rows do not describe the outer set in the inner set's columns")
        Side(latest, inner | {"variables": outer["pieces"][0]["columns"]}, proof.get("inner")).satisfies(
            rows or []
        )
    elif way == "elimination":
        need(is_later(latest), "elimination needs a later format")
        rows = rows_by_elimination(inner, outer, Elimination())
        need(rows is not None, "the outer set is no projection of rows along continuous variables")
        Side(latest, inner, proof.get("inner")).satisfies(rows or [])
    elif way == "facets":
        Side(latest, inner, proof.get("inner")).satisfies(
            listed_rows(complete_claim(latest, outer, proof, "facets"))
        )
    else:
        generators = own_generators(inner)
        need(generators is None or "list" not in proof, "a set of generators needs no list")
        if generators is None:
            generators = listed_generators(
                complete_claim(latest, inner, proof, "vertices"), inner["variables"]
            )
        Side(latest, outer, proof.get("outer")).contains(generators)


def prove_difference(latest: str, inner: Any, outer: Any, proof: Any, point: Any, cut: Any) -> None:
    side = Side(latest, inner, proof.get("inner"))
    vector, (form, rhs) = checker.vector(point, side.kept), checker.relation(cut, side.kept)
    need(checker.dot(form, vector) > rhs, "the point does not violate the cut")
    side.contains([(vector, False)])
    Side(latest, outer, proof.get("outer")).satisfies([row_of(cut["coefficients"], cut["rhs"])])


def prove_gaps(latest: str, owner: Any, other: Any, gaps: list[Any], evidence: Any) -> None:
    """The other set violates each row of `gaps` by just so much, and satisfies the owner's other rows."""
    rows, side = visible_rows(owner), Side(latest, other, evidence)
    claimed = {row_of(gap["cut"]["coefficients"], gap["cut"]["rhs"]): gap for gap in gaps}
    need(len(claimed) == len(gaps) and claimed.keys() <= rows.keys(), "a gap is repeated, or is of no row")
    for row, entry in zip(rows, side.entries(len(rows)), strict=True):
        form, rhs = {side.kept[name]: a for name, a in row[0]}, row[1]
        side.proof, gap = entry, claimed.get(row)
        if gap is None:
            side.prove_valid((dict(form), rhs))
            continue
        need(checker.relation(gap["cut"], side.kept) == (form, rhs), "a gap's row is not in coprime integers")
        need(gap["name"] == rows[row], "a gap has the wrong name")
        is_unbounded = gap["violation"] is None
        need(gap["point" if is_unbounded else "ray"] is None, "a gap has both a point and a ray")
        vector = checker.vector(gap["ray" if is_unbounded else "point"], side.kept)
        side.holds(entry, vector, is_unbounded)
        excess = checker.dot(dict(form), vector) - (0 if is_unbounded else rhs)
        need(
            excess > 0 and (is_unbounded or excess == checker.number(gap["violation"])),
            "a gap is not reached",
        )
        if not is_unbounded:
            side.prove_valid((dict(form), rhs + excess))
    side.has_points_for_rays()


def check_gaps(latest: str, sets: dict[str, Any], claim: Any, proofs: Any) -> None:
    need(is_later(latest), "gaps need a later format")
    gaps, evidence = part(claim, "gaps", list, optional=True), part(proofs, "gaps", dict, optional=True)
    if claim.get("gaps") is None:
        need(not evidence, "a proof of gaps has no claim")
        return
    for gap in gaps:
        need(checker.typed(gap, dict, "a gap").keys() == GAP.keys(), "a gap lacks a field")
        need(part(gap, "cut", dict).keys() == {"coefficients", "rhs"}, "a gap's row lacks a field")
        need(part(gap, "set", str) in sets, "a gap is of neither set")
    for owner, other in DIRECTIONS:
        own = [gap for gap in gaps if gap["set"] == owner]
        prove_gaps(latest, sets[owner], sets[other], own, evidence.get(other))


def holds_comparison(certificate: Any) -> bool:
    return type(certificate) is dict and certificate.get("format") in list(FORMATS)


def check(certificate: Any) -> None:
    """Returns if the certificate, as parsed JSON, proves its claim. Raises checker.RejectedError if not."""
    need(holds_comparison(certificate), f"the format is not {' or '.join(FORMATS)}")
    latest = FORMATS[certificate["format"]]
    checker.known_keys(certificate, CERTIFICATE, "certificate")
    claim, proofs = part(certificate, "claim", dict), part(certificate, "proof", dict)
    need(claim.keys() | {"gaps"} == CERTIFICATE["claim"].keys(), "the claim lacks a field")
    need(claim["command"] == "compare" and claim["proven"] is None, "the claim is no comparison")
    for label in ("set", "second_set", "verdict"):
        part(claim, label, str)
    sets = {"first": certificate.get("set"), "second": certificate.get("second_set")}
    need(
        list(Side(latest, sets["first"]).kept) == list(Side(latest, sets["second"]).kept),
        "the variables differ",
    )
    answers = []
    for inner, outer in DIRECTIONS:
        key, point, cut = f"{inner}_in_{outer}", claim[f"only_in_{inner}"], claim[f"cut_of_{outer}"]
        way = None if proofs.get(key) is None else part(proofs[key], "by", str)
        answers.append(None if way is None else way != "point")
        try:
            need(way is None or way in REASONS, "the kind of proof is unknown")
            need(claim[key] is answers[-1], "the claim is not what the proof shows")
            need(not way or proofs[key].keys() <= {"by", *EVIDENCE_KEYS[way]}, "the proof has a stray key")
            if way == "point":
                prove_difference(latest, sets[inner], sets[outer], proofs[key], point, cut)
                continue
            need(point is None and cut is None, "a point or a cut has no proof")
            if way is not None:
                prove_inclusion(latest, sets[inner], sets[outer], proofs[key])
        except checker.RejectedError as error:
            raise checker.RejectedError(f"{key}: {error}") from None
    if "gaps" in claim or "gaps" in proofs:
        check_gaps(latest, sets, claim, proofs)
    verdict = VERDICTS.get(tuple(answers), "undecided")
    need(claim["verdict"] == verdict, f"the proof shows '{verdict}', not {claim['verdict']!r:.20}")


def reasons(certificate: Any) -> list[str]:
    """For each direction that an accepted certificate decides, how it does so."""
    proofs = [(certificate["proof"].get(f"{a}_in_{b}"), a, b) for a, b in DIRECTIONS]
    return [REASONS[proof["by"]].format(inner=a, outer=b) for proof, a, b in proofs if proof]


if __name__ == "__main__":
    sys.exit(checker.main(sys.argv[1:], check))
