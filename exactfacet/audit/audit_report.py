"""What an audit puts in the HTML report."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import inf

from exactfacet import __version__
from exactfacet.arithmetic.numbers import number_text, shortest_text
from exactfacet.audit.findings import Audit, is_barely_invalid
from exactfacet.audit.outcomes import (
    OUTCOMES,
    Entry,
    assumption_words,
    by_family,
    cut_words,
    detail_words,
    meanings,
    outcome_of,
    summand_words,
    tightened_by_family,
    untightened_words,
    verdict_words,
)
from exactfacet.queries.results import is_proven_valid
from exactfacet.reports.report import Histogram, Report, Rows, Tone
from exactfacet.reports.wording import tolerance_words
from exactfacet.sets.linear import Vector
from exactfacet.sets.polyhedron import counted
from exactfacet.syntax.names import quote_name

_MOST_BARS = 30


def audit_report(audit: Audit, entries: Sequence[Entry], origin: Sequence[tuple[str, str]]) -> Report:
    """`origin` has facts on where the cuts came from."""
    results = [entry.result for entry in entries]
    # A local cut has a set of its own, with another dimension.
    global_ones = [entry for entry in entries if not entry.result.given]
    dimension = next((e.result.dimension for e in global_ones if e.result.dimension is not None), None)
    valid = sum(bool(result.is_valid) for result in results)
    invalid = sum(result.verdict == "invalid" for result in results)
    tolerance = audit.tolerance and f"{shortest_text(audit.tolerance)} times a cut's largest coefficient"
    unknown = len(results) - valid - invalid
    no_dimension = "not sought" if audit.shortcut else "not known"
    facts = [
        ("Set", str(audit.polyhedron)),
        ("Dimension", no_dimension if dimension is None else str(dimension)),
        *origin,
        ("Validity", f"{valid:,} valid, {invalid:,} invalid" + f", {unknown:,} not known" * bool(unknown)),
        *([("Tolerance", tolerance)] if tolerance else []),
        *([] if audit.time_limit is None else [("Time limit", f"{audit.time_limit:g} s a cut")]),
        ("Made by", f"exactfacet {__version__}, in exact rational arithmetic"),
    ]
    name = audit.polyhedron.name
    return Report(
        f"Audit of {counted(len(entries), 'cut')}" + (f" on {name}" if name else ""),
        facts,
        [
            _rows(audit, sorted(entries, key=_urgency)),
            by_family(entries),
            *([tightened_by_family(entries)] if audit.tighten else []),
            *([] if audit.shortcut else [_face_dimensions(global_ones, dimension, len(entries))]),
        ],
        {outcome: tone for outcome, (tone, _) in OUTCOMES.items()},
        meanings(audit.tolerance),
        _headline(entries, tolerance_words(audit.tolerance)),
    )


def _headline(entries: Sequence[Entry], beyond: str) -> tuple[Tone, str]:
    found = Counter(outcome_of(entry.result) for entry in entries)
    invalid, barely, total = found["invalid"] + found["barely invalid"], found["barely invalid"], len(entries)
    unknown = f" The validity of {counted(found['undecided'], 'cut')} is not known." * bool(
        found["undecided"]
    )
    if invalid:
        finding = f"{invalid:,} of {counted(total, 'cut')} {'is' if invalid == 1 else 'are'} invalid{beyond}"
        small = (
            f", {'all' if barely == invalid else f'{barely:,}'} of them barely" if invalid > 1 else ", barely"
        )
        return "bad" if found["invalid"] else "warning", f"{finding}{small * bool(barely)}.{unknown}"
    if unknown:
        return "unknown", f"No cut was found invalid{beyond}.{unknown}"
    facets = f" {found['facet']:,} of {total:,} {'is a facet' if found['facet'] == 1 else 'are facets'}."
    return (
        "best",
        f"No cut is invalid{beyond}.{facets * bool(found['facet'])}" if total else "There is no cut.",
    )


def _urgency(entry: Entry) -> tuple[int, Fraction | float]:
    """Invalid cuts come first, the worst at the top, and then those whose validity is open."""
    result = entry.result
    if result.verdict == "invalid":
        return is_barely_invalid(result), -(result.relative_violation or inf)
    return 2 if result.is_valid is None else 3, 0


def _face_dimensions(entries: Sequence[Entry], dimension: int | None, total: int) -> Histogram:
    found = Counter(entry.result.face_dimension for entry in entries if entry.result.verdict != "empty")
    proper = [e.result.face_dimension or 0 for e in entries if e.result.verdict == "face"]
    bars = []
    if dimension is not None and dimension >= 0:
        bars += [(f"{dimension} (improper)", found[dimension])] * bool(found[dimension])
        bars += [(f"{dimension - 1} (facet)", found[dimension - 1])] * (dimension > 0)
        lowest = min(proper, default=dimension)
        width = max(1, -((lowest - dimension + 1) // _MOST_BARS))
        for top in range(dimension - 2, lowest - 1, -width):
            bottom = max(0, top - width + 1)
            count = sum(found[level] for level in range(bottom, top + 1))
            bars.append((str(top) if top == bottom else f"{bottom} to {top}", count))
    bars += [("-1 (slack)", found[-1])] * bool(found[-1])
    note = "The number of valid cuts whose face has each dimension."
    if unknown := sum(is_proven_valid(e.result) and e.result.face_dimension is None for e in entries):
        note += f" Not shown: {counted(unknown, 'valid cut')} of undecided dimension."
    if total > len(entries):
        note += f" Not shown: {counted(total - len(entries), 'local cut')}."
    return Histogram("Face dimensions", bars, note)


def _rows(audit: Audit, entries: Sequence[Entry]) -> Rows:
    headings = ["name", "verdict", "detail", "seconds", "cut", "if", "violated at"]
    headings += ["stronger"] * audit.facet_only
    headings += ["tightened"] * audit.tighten + ["repairs"] * audit.repair + ["implied by"] * audit.strengthen
    rows = []
    for entry in entries:
        result = entry.result
        detail = "; ".join(filter(None, (detail_words(result), assumption_words(result), entry.finding.note)))
        row = [
            entry.label,
            outcome_of(result),
            detail,
            "" if entry.finding.seconds is None else f"{entry.finding.seconds:.2f}",
            cut_words(result.written),
            ", ".join(map(str, result.given)),
            "" if result.witness is None else point_words(result.witness),
        ]
        if audit.facet_only:
            row.append("" if result.stronger is None else str(result.stronger))
        if entry.tightened is not None:
            row.append(f"{verdict_words(entry.tightened)}: {cut_words(entry.tightened.written)}")
        elif audit.tighten:
            row.append(untightened_words(entry) * entry.finding.awaits_tightening)
        if audit.repair:
            repairs = reversed(entry.repairs.items())
            row.append("\n".join(f"{kind}, {outcome_of(r)}: {cut_words(r.written)}" for kind, r in repairs))
        if audit.strengthen:
            terms = entry.strengthening
            summands = summand_words(terms, result.written) if terms else []
            listed = [f"{kind}: {words}" for kind, words in summands]
            row.append("undecided" if terms and terms["verdict"] == "undecided" else "\n".join(listed))
        rows.append(row)
    return Rows("Cuts", headings, rows, outcome="verdict", across=4)


def point_words(point: Vector) -> str:
    nonzero = [f"{quote_name(name)} = {number_text(value)}" for name, value in point.items() if value]
    zeros = ["all others 0" if nonzero else "all variables 0"] * (len(nonzero) < len(point))
    return ", ".join(nonzero + zeros)
