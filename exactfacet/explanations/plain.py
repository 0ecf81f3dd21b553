"""Prints an explanation as plain text, whose relations can be pasted as cuts."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO, shortest_text
from exactfacet.certificates.checker import inert
from exactfacet.explanations.document import Display, Document, Formula, Inline, Name, Phrase, Point, Table
from exactfacet.sets.linear import terms_text
from exactfacet.syntax.names import quote_name

_WIDTH = 100
_SHORT_FORMULA = 50
# A space at which no line breaks. `inert` leaves none in a name.
_TIE = "\0"


def plain_text(document: Document) -> str:
    lines: list[str] = []
    for block in document.blocks:
        if isinstance(block, Table):
            lines += _table(block)
        elif isinstance(block, Display):
            lines += _display(block)
        else:
            indent, is_section = "  " * block.depth, bool(block.title and not block.depth)
            lines += [""] * (is_section and bool(lines))
            words = f"{block.title} {_phrase(block.phrase)}".strip()
            lines += _wrapped(words, indent, indent + "  " * bool(block.depth))
    return "\n".join(lines).replace(_TIE, " ")


def _wrapped(text: str, first: str, later: str) -> list[str]:
    return textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _tied(text: str) -> str:
    return inert(text).replace(" ", _TIE)


def _phrase(phrase: Phrase) -> str:
    return "".join(map(_inline, phrase))


def _inline(value: Inline) -> str:
    if isinstance(value, str):
        return "".join(_tied(part) if k % 2 else part for k, part in enumerate(value.split("$")))
    if isinstance(value, Name):
        return _tied(quote_name(value.text))
    if isinstance(value, Point):
        entries = [
            " ".join(_tied(f"{quote_name(name)} =") for name in names) + _TIE + shortest_text(a)
            for a, names in value.groups().items()
        ]
        if value.omitted:
            entries.append(f"and {value.omitted:,} more")
        return f"({', '.join(entries)})" if entries else "0"
    return _formula(value) if isinstance(value, Formula) else shortest_text(value)


def _formula(formula: Formula) -> str:
    words = []
    for count, (name, a) in enumerate(formula.terms.items()):
        sign = "-" if a < 0 else "+"
        words.append(f"{sign} {terms_text({name: abs(a)})}" if count else terms_text({name: a}))
    words = (words or ["0"]) + [f"+ ... ({formula.omitted:,} more terms)"] * bool(formula.omitted)
    words[-1] += f" {formula.sense} {shortest_text(formula.rhs)}" if formula.sense else ""
    return (_TIE if sum(map(len, words)) < _SHORT_FORMULA else " ").join(map(_tied, words))


def _display(block: Display) -> Iterator[str]:
    factors = ["" if x.multiplier is None else f"{shortest_text(x.multiplier)} * " for x in block.lines]
    formulas = [
        _formula(x.formula) if x.multiplier is None else f"({_formula(x.formula)})" for x in block.lines
    ]
    left, middle = min(max(map(len, factors)), 16), min(max(map(len, formulas)), _SHORT_FORMULA)
    indent = "  " * block.depth + "    "
    for factor, formula, line in zip(factors, formulas, block.lines, strict=True):
        source = _TIE * 3 + _phrase(line.source).replace(" ", _TIE) if line.source else ""
        text = formula.ljust(middle, _TIE) + source if source else formula
        yield from _wrapped(text, indent + factor.rjust(left), indent + " " * (left + 2))


def _table(block: Table) -> Iterator[str]:
    cells = [["", *(inert(quote_name(name)) for name in block.names)]]
    if len(block.names) <= _WIDTH // 3:
        for label, point in block.rows:
            entries: list[fmpq] = [point.terms.get(name, ZERO) for name in block.names]
            cells.append([_phrase(label), *map(shortest_text, entries)])
        widths = [max(map(len, column)) + 2 for column in zip(*cells, strict=True)]
        if sum(widths) + 2 <= _WIDTH:
            yield from ("  " + "".join(map(str.rjust, row, widths)) for row in cells)
            return
    for label, point in block.rows:
        yield from _wrapped(f"{_phrase(label)}: {_inline(point)}", "    ", "        ")
