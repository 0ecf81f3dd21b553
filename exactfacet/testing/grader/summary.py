"""Grades counted by family and hardness, as text and as the HTML report."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from exactfacet.arithmetic.numbers import approximate_text
from exactfacet.audit.audit_report import point_words
from exactfacet.audit.outcomes import cut_words
from exactfacet.reports.report import Counts, Histogram, Report, Rows, Tone
from exactfacet.sets.linear import Inequality
from exactfacet.sets.polyhedron import counted
from exactfacet.testing.grader.grades import Grade, GradeVerdict

_TONES: dict[str, Tone] = {
    GradeVerdict.CORRECT: "best",
    GradeVerdict.WEAK: "warning",
    GradeVerdict.INVALID: "bad",
    GradeVerdict.NOT_VIOLATED: "note",
    GradeVerdict.MISSED: "warning",
    GradeVerdict.UNANSWERED: "bad",
    GradeVerdict.UNDECIDED: "unknown",
}
_MEANINGS: dict[str, str] = {
    GradeVerdict.CORRECT: "Within the tolerance of a violated facet or improper face, or rightly no cut.",
    GradeVerdict.WEAK: "Valid within the tolerance and violated, but near no right face.",
    GradeVerdict.INVALID: "Cuts off a part of the set, beyond the tolerance; or the point, which is inside.",
    GradeVerdict.NOT_VIOLATED: "Valid within the tolerance, but the point satisfies it.",
    GradeVerdict.MISSED: "No cut, although the point is outside.",
    GradeVerdict.UNANSWERED: "No line, or the program crashed, timed out or printed no answer.",
    GradeVerdict.UNDECIDED: "The grader reached a limit.",
}
_DECADES = {power: f"up to 1e{power}" if power else "up to 1" for power in range(-15, 1, 3)}


def by_family(grades: Sequence[Grade]) -> Counts:
    return Counts("Verdicts by family", "family", [(grade.family, grade.verdict.value) for grade in grades])


def by_hardness(grades: Sequence[Grade]) -> Rows | None:
    """Wrong answers out of all, for each family that has a hardness and each level of it."""
    hard = [grade for grade in grades if grade.hardness is not None]
    levels = sorted({grade.hardness or 0 for grade in hard})
    totals = Counter((grade.family, grade.hardness) for grade in hard)
    wrong = Counter((grade.family, grade.hardness) for grade in hard if grade.is_wrong)
    cells = {key: f"{wrong[key]:,}/{total:,}" for key, total in totals.items()}
    families = dict.fromkeys(grade.family for grade in hard)
    rows = [[family, *(cells.get((family, k), "") for k in levels)] for family in families]
    return Rows("Wrong answers by hardness", ["wrong at hardness", *map(str, levels)], rows) if rows else None


def tables(grades: Sequence[Grade]) -> list[tuple[Sequence[str], Sequence[Sequence[str]]]]:
    """The headings and rows of the summary in text."""
    counts, wrong = by_family(grades).table(map(str, _TONES)), by_hardness(grades)
    return [counts] if wrong is None else [counts, (wrong.headings, wrong.rows)]


def report(grades: Sequence[Grade], facts: Sequence[tuple[str, str]]) -> Report:
    sections: list[Counts | Histogram | Rows]
    ordered = sorted(grades, key=_urgency)
    sections = [_cases(ordered), by_family(grades), *filter(None, [by_hardness(grades)]), _errors(grades)]
    return Report("Separator grades", facts, sections, _TONES, _MEANINGS, _headline(grades))


def _urgency(grade: Grade) -> tuple[int, Fraction | int]:
    """Invalid cuts come first and then the other wrong answers, each by falling error."""
    return (grade.verdict != GradeVerdict.INVALID, -(grade.error or 0)) if grade.is_wrong else (2, 0)


def _headline(grades: Sequence[Grade]) -> tuple[Tone, str]:
    wrong = Counter(grade.verdict.value for grade in grades if grade.is_wrong)
    undecided = sum(grade.verdict == GradeVerdict.UNDECIDED for grade in grades)
    rest = f" The grader left {undecided:,} undecided." * bool(undecided)
    if not wrong:
        return "unknown" if undecided else "best", f"No answer is wrong, of {len(grades):,}.{rest}"
    kinds = ", ".join(f"{count:,} {verdict}" for verdict, count in wrong.most_common())
    share = f"{wrong.total():,} of {counted(len(grades), 'answer')} {'is' if wrong.total() == 1 else 'are'}"
    return "bad", f"{share} wrong: {kinds}.{rest}"


def _cases(grades: Sequence[Grade]) -> Rows:
    rows = [
        [
            grade.id,
            "" if grade.hardness is None else str(grade.hardness),
            grade.verdict.value,
            "" if grade.error is None else approximate_text(grade.error, 2),
            {None: "", True: "yes", False: "no"}[grade.valid],
            "" if grade.returned is None else _in_doubles(grade.returned),
            "" if grade.face is None else str(grade.face),
            grade.reason or "",
            point_words(grade.witness) if grade.witness and grade.verdict == "invalid" else "",
        ]
        for grade in grades
    ]
    headings = ("case", "hardness", "verdict", "error", "exactly valid")
    return Rows(
        "Cases", (*headings, "returned", "right face", "note", "violated at"), rows, "verdict", len(headings)
    )


def _in_doubles(cut: Inequality) -> str:
    """With each double as its author's program prints it, and not as the long fraction that it is."""

    def shown(value: Fraction) -> Fraction | float:
        return float(value) if abs(value) < 2**1023 and float(value) == value else value

    return cut_words(
        Inequality({name: shown(a) for name, a in cut.coefficients.items()}, shown(cut.rhs), cut.sense)
    )


def _errors(grades: Sequence[Grade]) -> Histogram:
    bars = dict.fromkeys(["0", *_DECADES.values(), "above 1"], 0)
    for grade in grades:
        if grade.error is not None and grade.valid is not None:
            fitting = (label for power, label in _DECADES.items() if grade.error * 10**-power <= 1)
            bars[next(fitting, "above 1") if grade.error else "0"] += 1
    return Histogram(
        "Errors", list(bars.items()), "Of the cuts that were returned, on the scale of the tolerance."
    )
