"""An audit as CSV that a spreadsheet neither runs nor rounds."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence

from exactfacet.arithmetic.numbers import approximate_text, number_text
from exactfacet.audit.findings import REPAIRS, Audit
from exactfacet.audit.outcomes import (
    Entry,
    claim_words,
    cut_words,
    outcome_of,
    range_words,
    slack_of,
    term_words,
)
from exactfacet.audit.solvers.families import family_of
from exactfacet.queries.results import json_value
from exactfacet.reports.printable import printable
from exactfacet.sets.linear import conditions_text

_SHORT_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,10}")
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_CONVERTED_WORD = re.compile(rf"true|false|({_MONTHS})[a-z]*[-/. ]*[0-9][-/., 0-9]*", re.IGNORECASE)


def inert(text: str) -> str:
    """With an apostrophe first, if a spreadsheet might take it for a formula, a date or a rounded number.

    >>> [inert(text) for text in ("gom1", "-81", "1/2", "=A1", "12345678901234567")]
    ['gom1', '-81', "'1/2", "'=A1", "'12345678901234567"]
    """
    text = printable(text)
    is_word = text[:1].isalpha() and not _CONVERTED_WORD.fullmatch(text)
    return text if not text or is_word or _SHORT_INTEGER.fullmatch(text) else "'" + text


def audit_csv(audit: Audit, entries: Sequence[Entry]) -> str:
    headings = ["name", "family", "verdict", "outcome", "dimension", "face_dimension", "best_rhs"]
    headings += ["violation", "relative_violation", "seconds", "cut"]
    if audit.tolerance is not None:
        headings += ["tolerance"]
    if audit.facet_only:
        headings += ["face_equation", "stronger_cut"]
    headings += ["tightened_verdict", "tightened_face_dimension", "tightened_cut"] * audit.tighten
    headings += [kind + part for kind in REPAIRS for part in ("_verdict", "_cut") if audit.repair]
    headings += ["strengthen_verdict", "strengthen_terms", "strengthen_slack"] * audit.strengthen
    stream = io.StringIO()
    writer = csv.DictWriter(stream, headings)
    writer.writeheader()
    writer.writerows(map(_row, entries))
    # Excel takes UTF-8 for a local code page unless it is marked.
    return "\ufeff" * (not stream.getvalue().isascii()) + stream.getvalue()


def _row(entry: Entry) -> dict[str, str]:
    result = entry.result
    texts = {
        "name": entry.label,
        "family": family_of(entry.label),
        "verdict": result.verdict.value,
        "outcome": outcome_of(result),
        "dimension": range_words(result, "dimension"),
        "face_dimension": range_words(result, "face_dimension"),
        "best_rhs": json_value(result.best_rhs),
        "violation": json_value(result.violation),
        "cut": claim_words(result),
        "tolerance": json_value(result.tolerance),
        "face_equation": result.face_equation,
        "stronger_cut": result.stronger,
    }
    if moved := entry.tightened:
        texts["tightened_verdict"], texts["tightened_cut"] = moved.verdict.value, claim_words(moved)
        texts["tightened_face_dimension"] = range_words(moved, "face_dimension")
    elif entry.finding.awaits_tightening:
        texts["tightened_verdict"] = "undecided"
    for kind, repaired in entry.repairs.items():
        texts |= {
            f"{kind}_verdict": repaired.verdict.value,
            f"{kind}_cut": cut_words(repaired.written) + conditions_text(result.given),
        }
    if terms := entry.strengthening:
        texts["strengthen_verdict"] = terms["verdict"]
        texts["strengthen_terms"] = " + ".join(words for _, words in term_words(terms, result.written))
        texts["strengthen_slack"] = number_text(slack_of(terms, result.written)) if terms["slack"] else ""
    relative = result.relative_violation
    return {heading: inert(str(text)) for heading, text in texts.items() if text is not None} | {
        "relative_violation": "" if relative is None else approximate_text(relative),
        "seconds": "" if entry.finding.seconds is None else f"{entry.finding.seconds:.3f}",
    }
