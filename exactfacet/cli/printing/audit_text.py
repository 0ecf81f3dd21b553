"""An audit in words: all about one cut, or a line for each of many and a summary."""

from __future__ import annotations

from collections.abc import Sequence

from exactfacet.audit.findings import Json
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
from exactfacet.cli.output import one_line
from exactfacet.cli.printing.rendering import Lines, result_lines
from exactfacet.cli.printing.tables import table_text
from exactfacet.queries.results import Certification, is_proven_valid
from exactfacet.sets.polyhedron import counted

_OUTCOME_WIDTH = max(map(len, OUTCOMES))


def detailed_lines(entry: Entry) -> Lines:
    yield from result_lines(entry.result)
    if entry.tightened is not None:
        yield "tightened", str(entry.tightened.written)
        yield "", verdict_words(entry.tightened)
    elif "tightened" in entry.finding.line:
        yield "tightened", untightened_words(entry)
    for kind, repaired in entry.repairs.items():
        yield kind, str(repaired.written)
        yield "", verdict_words(repaired)
    if "repair" in entry.finding.line and not entry.repairs:
        yield "repair", "none needed" if is_proven_valid(entry.result) else "none found"
    if (terms := entry.strengthening) and terms["verdict"] == "implied":
        yield "implied", f"{cut_words(entry.result.written)} is the sum of"
        yield from summand_words(terms, entry.result.written)
    elif "strengthen" in entry.finding.line:
        yield "strengthen", "undecided" if terms else _no_strengthening_words(entry.result)


def compact_lines(entry: Entry, width: int) -> str:
    """A line for the cut, and one below it for each result that it led to."""
    result = entry.result
    label = entry.label.replace("\n", " ")
    lines = [f"{label:<{width}}  {outcome_of(result):<{_OUTCOME_WIDTH}}  {detail_words(result)}"]
    if result.stronger is not None:
        lines.append(f"  stronger: {result.stronger}")
    if assumption := assumption_words(result):
        lines.append(f"  {assumption}")
    if entry.tightened is not None:
        lines.append(f"  tightened: {verdict_words(entry.tightened)}")
    elif entry.finding.awaits_tightening:
        lines.append(f"  tightened: {untightened_words(entry)}")
    lines += [f"  {kind}: {verdict_words(repaired)}" for kind, repaired in entry.repairs.items()]
    if terms := entry.strengthening:
        lines.append(f"  strengthen: {_sum_words(terms)}")
    return "\n".join(one_line(line).rstrip() for line in lines)


def summary(entries: Sequence[Entry]) -> str:
    headings, rows = by_family(entries).table(OUTCOMES)
    text = table_text(headings, rows)
    if any(entry.tightened for entry in entries):
        text += "\n\n" + table_text(*tightened_by_family(entries).table(OUTCOMES))
    tolerance = entries[0].result.tolerance
    explained = ("valid", "invalid") if tolerance else ("weak", "barely invalid")
    return text + "".join(f"\n{name}: {meanings(tolerance)[name]}" for name in explained if name in headings)


def _sum_words(terms: Json) -> str:
    if terms["verdict"] != "implied":
        return str(terms["verdict"])
    counts = [counted(len(terms[kind + "s"]), kind) for kind in ("facet", "equation") if terms[kind + "s"]]
    return f"implied by {' and '.join(counts) or 'arithmetic alone'}"


def _no_strengthening_words(result: Certification) -> str:
    reasons = {"facet": "it is a facet already", "invalid": "it is invalid", "empty": "the set is empty"}
    return f"not tried: {reasons.get(result.verdict, 'the cut is undecided')}"
