"""A comparison of two sets: for each direction, the proof of the inclusion or the point that refutes it."""

from __future__ import annotations

from typing import Any

from exactfacet.certificates import checker, comparison_checker
from exactfacet.certificates.comparison_checker import Row
from exactfacet.explanations.arguments import say_set, value_at
from exactfacet.explanations.claims import ClaimProof
from exactfacet.explanations.document import Document, Line, Name, Phrase, Point
from exactfacet.explanations.record import Record, number_of
from exactfacet.sets.polyhedron import counted

_MOST_STATEMENTS = 5
_CLAIMS = {
    "equal": "The two sets are equal.",
    "subset": "The first set is a proper subset of the second.",
    "superset": "The second set is a proper subset of the first.",
    "incomparable": "Neither set lies in the other.",
}


class _Side(Record):
    """One set without a claim. Its statements are confirmed one at a time."""

    def run(self) -> None:
        self.verdict, self.proven = "", {}


def tell_comparison(document: Document, certificate: Any) -> None:
    """Add the explanation of a certificate that comparison_checker.py accepts."""
    claim, say = certificate["claim"], document.say
    sets = {"first": certificate["set"], "second": certificate["second_set"]}
    if claim["verdict"] in _CLAIMS:
        say(_CLAIMS[claim["verdict"]], title="Claim.")
    else:
        say("A limit was reached before both directions were decided.", title="Undecided.")
    for name, stated in sets.items():
        say_set(document, stated, f"The {name} set")
    for inner, outer in comparison_checker.DIRECTIONS:
        if (proof := certificate["proof"].get(f"{inner}_in_{outer}")) is None:
            continue
        way = proof["by"]
        reason = comparison_checker.REASONS[way].format(inner=inner, outer=outer)
        title = f"The {inner} set {'does not lie' if way == 'point' else 'lies'} in the {outer}."
        say(f"The reason is that {reason}.", title=title)
        if way == "point":
            side, cut = _side(document, sets[inner], proof.get("inner"), inner), claim[f"cut_of_{outer}"]
            point = side.record.claimed_point(claim[f"only_in_{inner}"])
            shown = side.record.claimed_formula(cut).upright()
            say("The point {} of $P$ violates {}: the left side is {}.", point, shown, value_at(shown, point))
            side.record.proof = proof["inner"]["each"][0]
            side.membership("point")
            row = comparison_checker.row_of(cut["coefficients"], cut["rhs"])
            _tell_rows(_side(document, sets[outer], proof.get("outer"), outer), [row], proof.get("outer"))
        elif way != "pieces":
            _tell_inclusion(document, sets[inner], sets[outer], proof, (inner, outer))
    for owner, other in comparison_checker.DIRECTIONS if claim.get("gaps") is not None else ():
        gaps = [gap for gap in claim["gaps"] if gap["set"] == owner]
        say(f"The {other} set violates {counted(len(gaps), 'row')} of the {owner}.", title="Gaps.")
        if gaps:
            _tell_gaps(_side(document, sets[other], certificate["proof"]["gaps"].get(other), other), gaps)


def _tell_gaps(side: ClaimProof, gaps: list[Any]) -> None:
    lines = []
    for gap in gaps:
        amount: Phrase = (
            ["without bound"] if gap["violation"] is None else ["by ", number_of(gap["violation"])]
        )
        lines.append(
            Line(None, side.record.claimed_formula(gap["cut"]).upright(), [Name(gap["name"]), ", ", *amount])
        )
    side.say("For each, the certificate has a ray of $P$, or a point and the proof that none is worse:")
    side.document.display(lines)


def _tell_inclusion(document: Document, inner: Any, outer: Any, proof: Any, names: tuple[str, str]) -> None:
    way, evidence = proof["by"], proof.get("inner")
    if way == "empty":
        _side(document, inner, evidence, names[0])
    elif way == "rows":
        if rows := comparison_checker.rows_to_prove(inner, outer):
            stated = inner | {"variables": outer["pieces"][0]["columns"]}
            _tell_rows(_side(document, stated, evidence, names[0]), rows, evidence)
        else:
            document.say("It has each of them as a row or a bound of its own.")
    elif way == "elimination":
        document.say("The checker eliminates them itself, by the method of Fourier and Motzkin.")
        if rows := comparison_checker.rows_by_elimination(inner, outer, comparison_checker.Elimination()):
            _tell_rows(_side(document, inner, evidence, names[0]), rows, evidence)
    elif way == "facets":
        rows = comparison_checker.listed_rows(proof["list"]["claim"])
        _tell_rows(_side(document, inner, evidence, names[0]), rows, evidence)
    else:
        generators = comparison_checker.own_generators(inner)
        if generators is None:
            generators = comparison_checker.listed_generators(proof["list"]["claim"], inner["variables"])
        side = _side(document, outer, proof.get("outer"), names[1])
        document.say("The generators are these, and each is confirmed to belong to $P$:")
        table: list[tuple[Phrase, Point]] = [
            ([str(number) + " (ray)" * is_ray], side.record.point(vector))
            for number, (vector, is_ray) in enumerate(generators, 1)
        ]
        document.table(side.record.names, table)
        for number, (_, is_ray) in enumerate(generators if document.fits(len(generators), 0) else ()):
            side.record.proof = {"ray" if is_ray else "point": proof["outer"]["each"][number].get("point")}
            if generators[number][0] or not is_ray:
                side.membership("ray" if is_ray else "point", f"Generator {number + 1}.")


def _side(document: Document, stated: Any, evidence: Any, name: str) -> ClaimProof:
    proof = {"empty": (evidence or {}).get("empty")}
    side = ClaimProof(
        document, _Side({"format": checker.FORMATS[2], "set": stated, "claim": {}, "proof": proof})
    )
    document.say(f"Let $P$ be the {name} set.")
    side.emptiness()
    return side


def _tell_rows(side: ClaimProof, rows: list[Row], evidence: Any) -> None:
    record = side.record
    relations: list[checker.Relation] = [({record.kept[n]: a for n, a in terms}, rhs) for terms, rhs in rows]
    if not side.document.fits(len(rows), _MOST_STATEMENTS):
        side.say(f"Each of these {len(rows):,} inequalities is proven valid for $P$:")
        side.document.display([Line(None, record.formula(row).upright(), []) for row in relations])
        return
    for number, relation in enumerate(relations):
        record.proof = evidence["each"][number]
        record.prove_valid(relation)
        side.validity(number, record.formula(relation).upright(), "")
