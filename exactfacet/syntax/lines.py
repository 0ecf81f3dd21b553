"""The relations of a text of many lines: without comments, and with LaTeX's displays taken apart by rows."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator

from exactfacet.errors import InputError
from exactfacet.patterns import lazy_pattern
from exactfacet.syntax.expressions import parse_expression
from exactfacet.syntax.names import QUOTED
from exactfacet.syntax.scanning import RELATION
from exactfacet.syntax.typeset import has_latex

Line = tuple[int, str]
"""A text, and the number of the line on which it starts."""
Note = Callable[[str, str, int], None]
"""Takes the kind, the message and the line of a warning."""

ANY_RELATION = lazy_pattern(rf"{RELATION.pattern}|\\(?:[lg]e(?:q|qq|qslant)?|[lg]t|neq?)(?![A-Za-z])")
SKIPPED_COMMENT = "this line is skipped as a comment; quote a name that starts so"

_TRAILING_COMMENT = lazy_pattern(rf"{QUOTED}|\s(#(?:\s|$)|\\|//)")
_LATEX_COMMENT = lazy_pattern(rf"{QUOTED}|\\.|(?<![0-9])(%)")
_FIRST_COMMAND = lazy_pattern(r"\\(?:[A-Za-z]+|[\[(,;:!])")
_BREAK = lazy_pattern(
    r"(?P<row>\\\\\*?(?:\[[0-9. -]*[a-z]{2}\])?)|(?P<dollars>\$\$)|(?P<closes>\\end\s*\{[^{}]*\}|\\\])"
    r"|(?P<opens>\\begin\s*\{(?:align(?:ed)?at\*?|array)\}\s*\{[^{}]*\}|\\begin\s*\{[^{}]*\}|\\\[)"
    rf"|{QUOTED}"
)
_INVISIBLE = lazy_pattern(
    r"[\s&$~]|\\[,;:! ]|\\(?:q?quad|nonumber|notag)(?![a-z])|\\(?:label|tag)\*?\{[^{}]*\}|\{\}"
    r"|\\[a-z]+\s*\{\s*(?:s\.\s*t\.?|subject to|such that):?\s*\}",
    re.IGNORECASE,
)
_OBJECTIVE = lazy_pattern(r"\\(?:max|min)(?![a-z])|\\[a-z]+\{(?:max|min)(?:imi[sz]e)?\}", re.IGNORECASE)


def is_comment(line: str, names: Collection[str]) -> bool:
    """Whether the line starts with `#`, `\\` or `//`, and not with a variable that is named so."""
    text = line.lstrip()
    return text.startswith(("#", "\\", "//")) and re.split(r"[\s,;=<>]", text, maxsplit=1)[0] not in names


def relation_lines(lines: Iterable[Line], names: Collection[str], note: Note) -> Iterator[Line]:
    r"""The text of each relation. What is skipped and could be part of a relation is noted.

    >>> text = r"\begin{align} x &\le 1 \\ x + y \\ &+ z \le 2 \end{align}"
    >>> [" ".join(row.split()) for _, row in relation_lines([(1, text)], "xyz", print)]
    ['x &\\le 1', 'x + y &+ z \\le 2']
    """
    display = _Display(note)
    for number, line in lines:
        text = line.strip()
        if not text or (text[0] == "%" and text.split()[0] not in names):
            continue
        if not display.is_open:
            yield from display.finished_rows()
            if is_comment(text, names) and not _is_typeset(text):
                if may_be_data(text) and ANY_RELATION.search(text):
                    note("comment", SKIPPED_COMMENT, number)
                continue
            line = _without_comment(line, names, number, note)
            if not has_latex(line) and "$$" not in line and "\\\\" not in line:
                yield number, line
                continue
        display.add(number, line, names)
    if display.depth:
        raise InputError("this display is never closed; is the text truncated?", line=display.opened)
    yield from display.finished_rows()


def _is_typeset(text: str) -> bool:
    """Whether a line that starts like a comment is LaTeX."""
    command = _FIRST_COMMAND.match(text)
    if command is None or not has_latex(command[0]):
        return False
    return bool(ANY_RELATION.search(text) or any(match.lastgroup for match in _BREAK.finditer(text)))


def may_be_data(comment: str) -> bool:
    r"""`#1: x <= 1` and `\eps x <= 1` may be meant; `# x <= 1` and `#x <= 1` are commented out."""
    return bool(re.match(r"\s*(?:#[0-9]|\\[^\s\\].*[0-9<>=≤≥\\])", comment))


def _without_comment(line: str, names: Collection[str], number: int, note: Note) -> str:
    if "#" not in line and "\\" not in line and "//" not in line:
        return line
    is_latex = False
    for match in _TRAILING_COMMENT.finditer(line):
        mark = match[1]
        if not mark or (mark == "\\" and is_latex):
            continue
        before, rest = line[: match.start()], line[match.end() :]
        if mark == "\\":
            is_row = rest.startswith("\\") and (not rest[1:].strip() or ANY_RELATION.search(rest))
            command = _FIRST_COMMAND.match(line, match.start(1))
            is_command = command and has_latex(command[0])
            is_name = "\\" + re.split(r"[\s<>=]", rest, maxsplit=1)[0] in names
            if is_row or is_command or is_name or has_latex(before) or not RELATION.search(before):
                is_latex = True
                continue
        if (mark == "\\" and rest[:1].isalpha()) or (mark[0] != "#" and _is_expression(rest, names)):
            note("remark", f"{(mark + rest)[:40]!r} is skipped as a comment", number)
        return before
    return line


def _is_expression(text: str, names: Collection[str]) -> bool:
    try:
        parse_expression(text, names, "decimal")
    except InputError:
        return False
    return True


class _Display:
    """The rows of LaTeX read so far. A relation may run over several lines, and over several rows."""

    def __init__(self, note: Note) -> None:
        self.note = note
        self.depth = 0
        self.opened = 0
        self.is_open = False
        self._in_dollars = False
        self._rows: list[list[Line]] = [[]]

    def add(self, number: int, line: str, names: Collection[str]) -> None:
        for comment in _LATEX_COMMENT.finditer(line):
            if comment[1] and not any("%" in word and word in names for word in line.split()):
                line = line[: comment.start()]
                break
        start, kind = 0, None
        for match in _BREAK.finditer(line):
            if match.lastgroup is None:
                continue
            kind = match.lastgroup
            self._rows[-1].append((number, line[start : match.start()]))
            self._rows.append([])
            start = match.end()
            if kind == "dollars":
                kind, self._in_dollars = "closes" if self._in_dollars else "opens", not self._in_dollars
            self.opened = self.opened if self.depth else number
            self.depth = max(self.depth + {"opens": 1, "closes": -1}.get(kind, 0), 0)
        self._rows[-1].append((number, line[start:]))
        self.is_open = self.depth > 0 or (kind == "row" and has_latex(line) and not line[start:].strip())

    def finished_rows(self) -> list[Line]:
        if self._rows == [[]]:
            return []
        relations: list[list[Line]] = []
        has_relation, ending, label = False, "", ""
        for parts in self._rows:
            text = " ".join(part.strip() for _, part in parts).strip()
            visible = _INVISIBLE.sub("", re.sub(r"(\\[A-Za-z]+)\s", r"\1{}", text) if "\\" in text else text)
            if not visible.strip(".,"):
                label += " ".join(re.findall(r"\\(?:label|tag)\*?\{[^{}]*\}", text))
                continue
            number = next(number for number, part in parts if part.strip())
            is_relation = bool(ANY_RELATION.search(text))
            if _OBJECTIVE.match(_INVISIBLE.sub(" ", text).lstrip()) and not is_relation:
                self.note("objective", "the objective is no relation, so it is skipped", number)
                continue
            continues_a_chain = bool(ANY_RELATION.match(_INVISIBLE.sub(" ", text).lstrip()))
            is_more_terms = visible[0] in "+-−" and not (has_relation and is_relation)
            if relations and (continues_a_chain or is_more_terms or ending in ("+", "-", "−")):
                relations[-1].append((number, text))
                has_relation |= is_relation
            else:
                relations.append([(number, f"{text} {label}".rstrip())])
                has_relation = is_relation
            ending, label = visible[-1], ""
        self._rows = [[]]
        return [(rows[0][0], " ".join(text for _, text in rows)) for rows in relations]
