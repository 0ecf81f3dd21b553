"""Telling a table's column of remarks from a column of numbers with a typo in it."""

from __future__ import annotations

import re
from collections.abc import Iterable

from exactfacet.formats.document import Document
from exactfacet.formats.tables import NUMERIC

WORD = re.compile(r"(?!(?:nan|na|n/a|inf|infinity|none|null|true|false)$)[^\W\d½⅓⅔¼¾]", re.IGNORECASE)
"""The start of a cell that is text, and neither a number nor what programs write in place of one."""

REMARKS_HEADING = re.compile(r"(?:remark|note|comment|description|source|reference)s?", re.IGNORECASE)
# Such as `2o`, `50%`, `$5` and `3 kg`, or `O.5` and `l` with a letter for a digit.
_MISTYPED_NUMBER = re.compile(r"[\W_]*+[0-9]\S*+(?: \S{1,2})?|[-+]?[OolI][0-9OolI.,/]*+")


def holds_remarks(heading: str, cells: Iterable[str]) -> bool:
    """Whether a column is text. Only under a heading such as `notes` may it be empty, or have a few numbers.

    >>> holds_remarks("why", ["ok", ""]), holds_remarks("y", ["1", "one"]), holds_remarks("y", ["O.5"])
    (True, False, False)
    """
    filled = [cell for cell in cells if cell]
    if REMARKS_HEADING.fullmatch(heading):
        return not filled or 2 * sum(bool(NUMERIC.fullmatch(cell)) for cell in filled) < len(filled)
    has_number = any(NUMERIC.fullmatch(cell) or _MISTYPED_NUMBER.fullmatch(cell) for cell in filled)
    return not has_number and any(map(WORD.match, filled))


def note_remarks(document: Document, at: int, heading: str, line: int) -> None:
    """Each column gets a warning of its own, so that none is skipped without being named."""
    column = f"the column {heading[:80]!r}" if heading else f"column {at + 1}"
    document.note(f"remarks {at}", f"{column} is skipped as remarks", line)
