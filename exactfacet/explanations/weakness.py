"""Why a valid cut is no facet, where no dimension is known; and the stronger cut that this suggests."""

from __future__ import annotations

from dataclasses import replace

from flint import fmpq

from exactfacet.certificates import checker
from exactfacet.explanations.arguments import Arguments, value_at
from exactfacet.explanations.document import Formula


def _excess(proof: Arguments, formula: Formula, witness: checker.Witness) -> fmpq:
    return value_at(formula, proof.record.point(witness.position)) - (0 if witness.is_ray else formula.rhs)


def tell_pair(proof: Arguments, cut: Formula) -> None:
    """The argument from `proof.pair`, once the checker has found it to hold."""
    record, say = proof.record, proof.say
    stated, tight = record.claim["face_equation"], replace(cut, sense="=")
    equation: checker.Relation = ({}, 1) if stated is None else checker.relation(stated, record.kept)
    proof.set_dimension(with_points=False)
    say("Let $F$ be the face of $P$ where {}.", tight, title="The face.")
    if (face := record.faces[0]).equations:
        opening = "$F$ is empty, for its points would satisfy" if stated is None else "$F$ also satisfies"
        proof.equations(face._replace(equations=[equation]), opening, "", as_given=True)
    else:
        say("$F$ is empty, for that equation and those of $P$ have no solution.")
    if stated is None:
        say("$P$ itself is not empty, as this shows:", title="Why it is no facet.")
        proof.witness_table(record.proof["pair"])
        return
    pair, shown = record.witnesses(record.proof, "pair"), record.formula(equation, "=")
    has_ray = any(witness.is_ray for witness in pair)
    say(f"These two {'points or rays' if has_ray else 'points'} belong to $P$:", title="Why it is no facet.")
    proof.witness_table(record.proof["pair"])
    say(
        "Take the left side less the right side, in the cut and in that equation. The first gives ({}, {}) "
        "and the second ({}, {})" + "; for a ray the right sides are 0" * has_ray + ". These two vectors are "
        "linearly independent, so no nonzero combination of the two equations of $F$ holds on all of $P$.",
        *(_excess(proof, formula, witness) for witness in pair for formula in (cut, shown)),
    )
    say("So $F$ is empty or $dim F <= dim P - 2$, and it is no facet.", title="Conclusion.")


def tell_stronger(proof: Arguments) -> None:
    record, title = proof.record, "A stronger cut."
    first, stronger = record.validities[0].inequality, record.validities[-1].inequality
    shown = record.formula(stronger).upright()
    if checker.is_combination(stronger, [first]):
        proof.say("So {} is valid, which is the cut with a better right side.", shown, title=title)
        return
    proof.validity(-1, shown, title)
    if record.claim["face_equation"] is None:
        proof.say("This is the cut with a better right side.")
        return
    section, cut = record.proof["stronger"], record.faces[0].assumed[0]
    levels = (record.excesses(witness, stronger, cut) for witness in record.witnesses(section, "point"))
    entry = next(
        entry for entry, (own, other) in zip(section["point"], levels, strict=False) if other and not own
    )
    proof.say(
        "It is a combination of the cut and {}, so it is tight on all of $F$. Unlike the cut, it is also "
        f"tight {'along this ray' if 'ray' in entry else 'at this point'} of $P$:",
        record.claimed_formula(record.claim["face_equation"], "="),
    )
    proof.witness_table([entry])
