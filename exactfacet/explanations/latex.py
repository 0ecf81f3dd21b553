"""Prints an explanation as a LaTeX fragment in ASCII, which needs no package.

Nothing has a fixed width: a relation is a paragraph, so it breaks across lines, columns and pages.
"""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Iterator

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO, shortest_text
from exactfacet.explanations.document import Display, Document, Formula, Inline, Name, Phrase, Point, Table

_SYMBOLS = {"<=": r"\le", ">=": r"\ge", "dim": r"\dim", "psi": r"\psi"}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327", "`'^~\"vc", strict=True))
_LETTERS = {"ß": "ss", "ø": "o", "Ø": "O", "æ": "ae", "Æ": "AE", "å": "aa", "Å": "AA"}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_INDEXED = re.compile(r"([A-Za-z]{1,12})(?:_?([0-9]+(?:_[0-9]+)*)|[\[(]([0-9]+(?:,[0-9]+)*)[\])])?")
_UNBROKEN = 20
_TABLE_ROWS = 30
# A table of this many characters fits one column of a page that has two.
_TABLE_WIDTH = 52


def latex_text(document: Document) -> str:
    printer = _Printer()
    lines = [r"\par\begingroup\parindent=0pt \parskip=2pt \rightskip=0pt plus 1fil\relax"]
    for block in document.blocks:
        if isinstance(block, Table):
            lines += printer.table(block)
        elif isinstance(block, Display):
            lines += printer.display(block)
        else:
            title = rf"\{'textit' if block.depth else 'textbf'}{{{block.title}}} " if block.title else ""
            lines += [r"\medskip"] * bool(block.title and not block.depth)
            lines.append(_indented(min(block.depth, 6), title + printer.phrase(block.phrase)))
    # TeX refuses a very long line of input, and takes a line break for a space.
    wrapper = textwrap.TextWrapper(100, break_long_words=False, break_on_hyphens=False)
    return "\n".join(map(wrapper.fill, [*lines, r"\endgroup"]))


def _indented(depth: int, text: str) -> str:
    return rf"{{\leftskip={depth}em\relax {text}\par}}" if depth else rf"{text}\par"


def _letter(letter: str) -> str:
    if letter.isascii() and letter.isprintable():
        # The typewriter font has every ASCII character in its place.
        return letter if letter.isalnum() else rf"\symbol{{{ord(letter)}}}{{}}" if letter != " " else "~"
    if letter in _LETTERS:
        return f"\\{_LETTERS[letter]}{{}}"
    if letter in _GREEK:
        word = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
        return f"$\\{word.capitalize() if letter.isupper() else word}$"
    parts = unicodedata.normalize("NFD", letter)
    if parts[0].isascii() and parts[0].isalpha() and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return f"<U+{ord(letter):04X}>"


def _text(name: str) -> str:
    parts = (name[start : start + _UNBROKEN] for start in range(0, len(name), _UNBROKEN))
    return r"\allowbreak".join(rf"\mbox{{\texttt{{{''.join(map(_letter, part))}}}}}" for part in parts)


def _number(value: fmpq) -> str:
    text = shortest_text(value)
    if "/" in text and len(text) < 8:
        return rf"{'-' * (value < 0)}\frac{{{abs(value.p)}}}{{{value.q}}}"
    return r"\allowbreak ".join(re.findall(rf".{{1,{_UNBROKEN}}}", str(value) if "e" in text else text))


def _length(row: tuple[Phrase, Point]) -> int:
    """About how many characters the row's label takes."""
    return sum(len(part.text if isinstance(part, Name) else str(part)) for part in row[0])


class _Printer:
    def __init__(self) -> None:
        self._meanings: dict[str, str] = {}

    def variable(self, name: str) -> str:
        """A word with an index as such, unless another name already looks the same."""
        if len(name) <= _UNBROKEN and (match := _INDEXED.fullmatch(name)):
            word, index = match[1], (match[2] or match[3] or "").replace("_", ",")
            shown = (word if len(word) == 1 else rf"\mathit{{{word}}}") + (f"_{{{index}}}" if index else "")
            if self._meanings.setdefault(shown, name) == name and name not in ("P", "F"):
                return shown
        return _text(name)

    def phrase(self, phrase: Phrase) -> str:
        return "".join(map(self.inline, phrase))

    def inline(self, value: Inline) -> str:
        if isinstance(value, str):
            parts = value.split("$")
            parts[1::2] = [re.sub("|".join(_SYMBOLS), lambda m: _SYMBOLS[m[0]], part) for part in parts[1::2]]
            return "$".join(parts).replace(" * ", r"${}\cdot{}$").replace("--", "-{}-")
        if isinstance(value, Name):
            return _text(value.text)
        if isinstance(value, Point):
            groups = value.groups().items()
            entries = [
                "$" + " = ".join([*map(self.variable, names), _number(a)]) + "$" for a, names in groups
            ]
            entries += [f"and {value.omitted:,} more"] * bool(value.omitted)
            return "(" + ", ".join(entries) + ")" if entries else "$0$"
        return f"${self.formula(value) if isinstance(value, Formula) else _number(value)}$"

    def formula(self, formula: Formula) -> str:
        words = []
        for name, a in formula.terms.items():
            size = "" if abs(a) == 1 else _number(abs(a)) + (r"\," if name[:1].isalpha() else r" \cdot ")
            words.append(f"{'-' if a < 0 else '+'} {size}{self.variable(name)}")
        text = " ".join(words).removeprefix("+ ") or "0"
        text += rf" + \cdots \mbox{{ ({formula.omitted:,} more terms)}}" if formula.omitted else ""
        sense = _SYMBOLS.get(formula.sense, formula.sense)
        return rf"{text} {sense}\nobreak {_number(formula.rhs)}" if sense else text

    def display(self, block: Display) -> Iterator[str]:
        for line in block.lines:
            text = f"${self.formula(line.formula)}$"
            if line.multiplier is not None:
                factor = rf"${_number(line.multiplier)} \cdot {{}}$"
                is_short = len(shortest_text(line.multiplier)) < 6
                text = (rf"\makebox[3em][r]{{{factor}}}" if is_short else factor) + f"({text})"
            if line.source:
                text += rf"\quad\hspace*{{\fill}}{{\small {self.phrase(line.source)}}}"
            yield _indented(min(block.depth, 6) + 1, rf"\hangindent=3em\relax {text}")

    def table(self, block: Table) -> Iterator[str]:
        if len(block.names) <= _TABLE_WIDTH // 3:
            labels = [self.phrase(label) for label, _ in block.rows]
            rows = [[point.terms.get(name, ZERO) for name in block.names] for _, point in block.rows]
            columns = zip(block.names, *([shortest_text(a) for a in row] for row in rows), strict=True)
            width = sum(max(map(len, column)) + 1 for column in columns) + max(map(_length, block.rows))
            if width <= _TABLE_WIDTH:
                yield from self._grid(block.names, labels, rows)
                return
        for label, point in block.rows:
            yield _indented(1, rf"\hangindent=2em\relax {self.phrase(label)}: {self.inline(point)}")

    def _grid(self, names: list[str], labels: list[str], rows: list[list[fmpq]]) -> Iterator[str]:
        head = "".join(f" & ${self.variable(name)}$" for name in names)
        lines = [
            label + "".join(f" & ${_number(a)}$" for a in row) + r" \\"
            for label, row in zip(labels, rows, strict=True)
        ]
        for start in range(0, len(lines), _TABLE_ROWS):
            yield r"\begin{center}\small\setlength{\tabcolsep}{3pt}\renewcommand{\arraystretch}{1.15}"
            yield rf"\begin{{tabular}}{{r|{'c' * len(names)}}}{head} \\ \hline"
            yield from lines[start : start + _TABLE_ROWS]
            yield r"\end{tabular}\end{center}"
