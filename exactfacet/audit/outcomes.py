"""A finding as people read it: its family, its outcome and the words for its repairs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import (
    approximate_text,
    number_text,
    parse_number,
    shortest_text,
    to_rational,
)
from exactfacet.arithmetic.vectors import coprime_factor
from exactfacet.audit.claims import certification_of
from exactfacet.audit.findings import Finding, Json, is_barely_invalid
from exactfacet.queries.results import Certification, has_no_valid_rhs, is_proven_valid
from exactfacet.reports.wording import row_options, tolerance_words
from exactfacet.sets.linear import Inequality, conditions_text, exact_values, terms_text
from exactfacet.sets.polyhedron import Polyhedron

if TYPE_CHECKING:
    from exactfacet.reports.report import Counts, Tone

OUTCOMES: dict[str, tuple[Tone, str]] = {
    "facet": ("best", "Valid, and its face is as large as a proper face can be."),
    "face": ("good", "Valid and tight, on a face smaller than a facet."),
    "slack": ("plain", "Valid, and no point of the set is tight."),
    "weak": ("good", "Valid, but neither a facet nor an equation of the set."),
    "improper": ("note", "Holds with equality on the whole set."),
    "empty": ("note", "The set has no point, so every cut is valid."),
    "valid": ("good", "No point of the set violates it. Its face was not sought."),
    "barely invalid": ("warning", "Invalid, but nowhere by more than 1e-9 times its largest coefficient."),
    "invalid": ("bad", "A point of the set violates it, and the violation is not proven to be small."),
    "undecided, valid": ("unknown", "Proven valid, but a limit came before its face was known."),
    "undecided": ("unknown", "A limit came before validity was known."),
}


def meanings(tolerance: Fraction | None) -> dict[str, str]:
    """A sentence on each outcome."""
    sentences = {outcome: meaning for outcome, (_, meaning) in OUTCOMES.items()}
    if tolerance:
        sentences["valid"] = f"No point of the set violates it{tolerance_words(tolerance)}."
        sentences["invalid"] = f"A point of the set violates it{tolerance_words(tolerance)}."
    return sentences


class Entry(NamedTuple):
    """One cut of an audit."""

    label: str
    finding: Finding
    result: Certification
    repairs: dict[str, Certification]
    tightened: Certification | None = None

    @staticmethod
    def of(label: str, finding: Finding, polyhedron: Polyhedron) -> Entry:
        repairs = {kind: certification_of(claim, polyhedron) for kind, claim in finding.repairs.items()}
        moved = finding.line.get("tightened")
        tightened = certification_of(moved, polyhedron) if moved else None
        return Entry(label, finding, certification_of(finding.line, polyhedron), repairs, tightened)

    @property
    def strengthening(self) -> Json | None:
        return self.finding.line.get("strengthen")


def outcome_of(result: Certification) -> str:
    """The verdict, with `invalid` and `undecided` each divided in two."""
    if result.verdict == "undecided" and is_proven_valid(result):
        return "undecided, valid"
    return "barely invalid" if is_barely_invalid(result) else result.verdict.value


def by_family(entries: Sequence[Entry]) -> Counts:
    from exactfacet.audit.solvers.families import family_of
    from exactfacet.reports.report import Counts

    pairs = sorted((family_of(entry.label), outcome_of(entry.result)) for entry in entries)
    return Counts("Verdicts by cut family", "family", pairs)


def tightened_by_family(entries: Sequence[Entry]) -> Counts:
    """The outcomes once every cut that could be tightened is."""
    counts = by_family([entry._replace(result=entry.tightened or entry.result) for entry in entries])
    return replace(counts, title="Verdicts after tightening", group_heading="tightened")


def _relation_words(coefficients: Mapping[str, fmpq], sense: str, rhs: Fraction | fmpq) -> str:
    return f"{terms_text(coefficients)} {sense} {shortest_text(rhs)}"


def cut_words(cut: Inequality) -> str:
    """In the sense given, so that its author knows it again."""
    return _relation_words(exact_values(cut.coefficients), cut.sense, cut.rhs)


def claim_words(result: Certification) -> str:
    """The cut, with the conditions of a local one, as `read_cuts` takes it."""
    return cut_words(result.written) + conditions_text(result.given)


def term_words(strengthening: Json, cut: Inequality) -> list[tuple[str, str]]:
    """The kind of each term, and the term with its multiplier. With the slack, they add up to `cut`.

    The JSON is about the cut's `<=` form in coprime integers. Here facets take the cut's own sense.
    """
    sign, scale, words = 1 if cut.sense == "<=" else -1, _scale(cut), []
    for kind, sense, turn in (("facet", cut.sense, sign), ("equation", "=", 1)):
        for term in strengthening[kind + "s"]:
            form = {name: turn * parse_number(value) for name, value in term["coefficients"].items()}
            multiplier = sign * turn * scale * parse_number(term["multiplier"])
            relation = _relation_words(form, sense, turn * parse_number(term["rhs"]))
            words.append((kind, f"{shortest_text(multiplier)} * ({relation})"))
    return words


def slack_of(strengthening: Json, cut: Inequality) -> fmpq:
    """By how much the cut's right side is weaker than that of the terms' sum, in the cut's scale."""
    return _scale(cut) * parse_number(strengthening["slack"] or "0")


def summand_words(strengthening: Json, cut: Inequality) -> list[tuple[str, str]]:
    """The terms, and the slack as one more if there is any."""
    slack = slack_of(strengthening, cut)
    last = ("slack", _relation_words({}, cut.sense, slack if cut.sense == "<=" else -slack))
    return term_words(strengthening, cut) + [last] * bool(slack)


def _scale(cut: Inequality) -> fmpq:
    return 1 / coprime_factor([*exact_values(cut.coefficients).values(), to_rational(cut.rhs)])


def range_words(result: Certification, key: str) -> str:
    """A dimension, or the range that is proven for it. Empty where it does not apply."""
    if (value := getattr(result, key)) is not None:
        return str(value)
    ends = result.proven and getattr(result.proven, key)
    return f"{ends[0]} to {ends[1]}" if ends else ""


def detail_words(result: Certification) -> str:
    """The one fact that matters most beside the verdict."""
    if has_no_valid_rhs(result):
        return "no right side makes it valid"
    if result.violation is not None:
        relative = result.relative_violation
        share = "" if relative is None else f" ({_short(relative)} of the largest coefficient)"
        return f"by {'at least ' * (result.best_rhs is None)}{_short(result.violation)}{share}"
    if result.verdict == "slack":
        return "" if result.best_rhs is None else f"by {_short(abs(result.written.rhs - result.best_rhs))}"
    if result.verdict == "weak":
        return "slack" if result.face_equation is None else f"tight only where {result.face_equation}"
    if result.verdict in ("empty", "valid") or not is_proven_valid(result):
        return ""
    face, whole = range_words(result, "face_dimension"), range_words(result, "dimension")
    if not face:
        return f"the set has dimension {whole}" if whole else ""
    if result.dimension is None or result.face_dimension is None:
        return f"dimension {face}; the set has {whole}"
    return f"dimension {face} of {whole}"


def verdict_words(result: Certification) -> str:
    detail = detail_words(result)
    return outcome_of(result) + (" " if detail.startswith("by ") else ", ") * bool(detail) + detail


def assumption_words(result: Certification) -> str:
    """The verdict for the set that has the open equations, if that was sought."""
    proven = result.proven
    if proven is None or not isinstance(proven.assuming, Certification):
        return ""
    return f"assuming {row_options(proven.open_equations or ())}: {verdict_words(proven.assuming)}"


def untightened_words(entry: Entry) -> str:
    """Why a cut has no tightened form, although one was asked for."""
    if entry.finding.awaits_tightening or entry.result.verdict == "undecided":
        return "undecided: the limit came first"
    return "none: no right side makes it valid" if entry.result.verdict == "invalid" else "none needed"


def _short(value: Fraction) -> str:
    return text if len(text := number_text(value)) <= 7 else approximate_text(value, 2)
