"""Where the sections of an LP file start.

Solvers write a variable `gen` or `end` as it is, so a keyword at the start of a line may be a name.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from exactfacet.formats.document import Document
from exactfacet.formats.solvers.lp_syntax import DECIMAL, HEADER
from exactfacet.patterns import lazy_pattern

Header = re.Match[str]

OBJECTIVES = ("maximize", "minimize")
_LONGEST_ABBREVIATION = len("semi")
_TAIL = 80
_INLINE_ROWS = lazy_pattern(
    r"(?<![^\s:])(?P<rows>subject[^\S\n]++to|such[^\S\n]++that|s\.t\.)(?::|(?!\S))", re.IGNORECASE
)
# A label or a sign, perhaps with a coefficient; but not the sign of a right side or of an exponent.
_OPEN_TERM = lazy_pattern(rf"(?::|[^\s<>=≤≥+-](?<![0-9.][eE])\s*+[+-])\s*+(?:{DECIMAL}\s*+\*?)?\Z")
# What follows a variable in a row, unlike the `-3 <= x` that follows Bounds.
_ROW_GOES_ON = lazy_pattern(
    rf"(\s*+)(?:[<>=≤≥]|[+-]\s*+(?!(?:{DECIMAL}|inf(?:inity)?|∞)\s*+[<>=≤≥/]))", re.IGNORECASE
)
_NEXT_LINE = lazy_pattern(r"\n([^\S\n]*+)\S")


def kind_of(header: Header) -> str:
    return header.lastgroup or ""


def _word(header: Header) -> str:
    return header[kind_of(header)]


def _indent(header: Header) -> int:
    return header.start(kind_of(header)) - header.start()


def _is_spelled_out(header: Header) -> bool:
    """Whether no variable is called so: `Subject To`, but not `st`."""
    return len(_word(header).split()) > 1 or _word(header).lower().startswith("s.t")


class Sections:
    """`text` is the document's, cleaned. The reader adds to `variables` between one section and the next."""

    def __init__(self, document: Document, text: str, variables: Collection[str]) -> None:
        self.document = document
        self.text = text
        self.variables = variables
        self.keywords = list(HEADER.finditer(text))
        self.seen: set[str] = set()
        self.next_lines: dict[Header, re.Match[str] | None] = {}
        if self.keywords and kind_of(self.keywords[0]) in OBJECTIVES:
            end = self.keywords[1].start() if self.keywords[1:] else len(text)
            if inline := _INLINE_ROWS.search(text, self.keywords[0].end(), end):
                self.keywords.insert(1, inline)
        self.has_rows = any(kind_of(one) == "rows" and _is_spelled_out(one) for one in self.keywords)

    def __iter__(self) -> Iterator[tuple[Header, int]]:
        """Each section's header, and the offset at which the section ends."""
        header = self.keywords[0]
        for previous, keyword in zip(self.keywords, self.keywords[1:], strict=False):
            self.seen.add(kind_of(header))
            if not self.is_name(keyword, header, previous):
                yield header, keyword.start()
                header = keyword
        yield header, len(self.text)

    def is_name(self, keyword: Header, header: Header, previous: Header) -> bool:
        """Whether `keyword` is a variable in the section of `header`. `previous` is the keyword before it."""
        kind, section = kind_of(keyword), kind_of(header)
        if _is_spelled_out(keyword) or (kind == "end" and keyword is self.keywords[-1]):
            return False
        if kind in OBJECTIVES or (kind == "rows" and kind in self.seen):
            return True
        before = self.text[previous.end() : keyword.start()].rstrip()
        if section in ("general", "binary"):
            return _word(keyword) in self.variables and self.is_listed(keyword, header, before)
        if section == "bounds":
            return _word(keyword) in self.variables and before.endswith(tuple("<>=≤≥"))
        is_open = bool(_OPEN_TERM.search((_word(previous) + before)[-_TAIL:]))
        if section in OBJECTIVES:
            # An objective may end in a constant or be empty, so only a later Subject To shows it goes on.
            is_first = previous is header and re.fullmatch(rf"\s*+[+-]?\s*+(?:{DECIMAL})?", before)
            return self.has_rows and bool(is_open or is_first)
        rest = _ROW_GOES_ON.match(self.text, keyword.end()) if section in ("rows", "lazy", "cuts") else None
        return rest is not None and (is_open or "\n" not in rest[1])

    def is_listed(self, keyword: Header, header: Header, before: str) -> bool:
        """Whether a variable's name, in a list of integer variables, is that variable and no header."""
        kind, word, heading = kind_of(keyword), _word(keyword), _word(header)
        if kind == "end" or _indent(keyword) > _indent(header):
            return True
        # Where the list is indented, a word that is not ends it.
        listed = self.line_below(header)
        is_empty = listed is None or listed.end() > keyword.start()
        if listed and not is_empty and len(listed[1]) > _indent(keyword):
            return False
        if kind in self.seen:
            return True
        is_shorter = len(word) <= _LONGEST_ABBREVIATION < len(heading)
        if is_shorter or (word.islower() and not heading.islower()):
            cause = f"{word!r} is read as the variable of that name, and not as the start of a section"
            self.document.note("keyword", cause)
            return True
        objective = self.line_below(self.keywords[0])
        if is_empty and objective and len(objective[1]) > _indent(keyword):
            return False
        cause = f"{word!r} is both a keyword and a variable; indent it if it is the variable, or rename that"
        raise self.document.error_at(cause, keyword.start(kind))

    def line_below(self, header: Header) -> re.Match[str] | None:
        """The start of the next line that is not blank. It is kept, since the header's line may be long."""
        if header not in self.next_lines:
            self.next_lines[header] = _NEXT_LINE.search(self.text, header.end())
        return self.next_lines[header]
