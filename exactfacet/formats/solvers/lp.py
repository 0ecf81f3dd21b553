"""Reading the CPLEX LP format, in the dialects of the solvers that write it.

CPLEX ends a name at a sign, and Gurobi only at a space: `flow_1-2` is a difference for one and a name for the
other. The file itself must show which is meant, or it is refused.
"""

from __future__ import annotations

import re

from exactfacet.errors import InputError
from exactfacet.formats.document import Document
from exactfacet.formats.solvers.added_columns import announce_slacks, take_constant, take_slacks
from exactfacet.formats.solvers.lp_names import is_function_of_variables, is_quotient
from exactfacet.formats.solvers.lp_parser import Parser
from exactfacet.formats.solvers.lp_syntax import CPLEX, GUROBI, NAME, cleaned
from exactfacet.formats.solvers.model import SolverModel
from exactfacet.formats.solvers.origins import writer_of
from exactfacet.patterns import lazy_pattern
from exactfacet.sets.polyhedron import Polyhedron

_VERBATIM_WRITERS = ("Gurobi", "SCIP", "HiGHS", "ORTools")
_NAME = lazy_pattern(NAME)
# A sign inside a word that is neither a number nor a label.
_GLUED_SIGN = lazy_pattern(r"\s[^\s0-9.+\-<>=:][^\s+\-<>=:]*+[+-][^\s:]++(?!:)")
_GLUED_CONSTANT = lazy_pattern(r"[+-][0-9]++(?![0-9.]*+[^\W\d])")
_SPACED_SIGN = lazy_pattern(r"[^\s:<>=]\s++[+-]\s")
_LATEX = lazy_pattern(r"\\(?:leq?|geq?|leqslant|geqslant|cdot|times|[dt]?frac|sum|left)(?![A-Za-z])")
_COMMENT_IN_A_NAME = lazy_pattern(r"^(?:[^\\\n]*+(?<=\S)\\|[^\S\n]*+/(?![/*]))(?=\S)", re.MULTILINE)


def read(document: Document) -> Polyhedron:
    return read_model(document).polyhedron(document)


def read_model(document: Document, *, only_rows: bool = False) -> SolverModel:
    """With `only_rows` the file is a section of cuts: End is optional, and unnamed rows stay unnamed."""
    text = cleaned(document.text)
    _refuse_latex(document, text)
    writer = writer_of(document)
    is_by_gurobi = writer == "Gurobi"
    if writer in _VERBATIM_WRITERS and (sign := _COMMENT_IN_A_NAME.search(document.text)):
        cause = f"{sign[0][-1]} may start a comment or be part of a name; put spaces around it, or write MPS"
        raise document.error_at(cause, sign.end() - 1)
    parser = None
    if is_by_gurobi or _GLUED_SIGN.search(text):
        parser = _with_verbatim_names(document, text, only_rows, is_by_gurobi)
    if parser is None:
        parser = _with_plain_names(document, text, only_rows, writer)
    elif is_by_gurobi and parser.has_constant_in_a_row:
        document.note("number", "Gurobi writes no constant on a row's left side; is a variable named so?")
    model = parser.model
    model.unescape_names(document)
    take_constant(document, model, text)
    take_slacks(document, model)
    announce_slacks(document, model)
    return model


def _with_plain_names(document: Document, text: str, only_rows: bool, writer: str | None) -> Parser:
    """Read names as CPLEX does. If that fails and the file's writer keeps any name, read as Gurobi does."""
    notes, parser = dict(document.notes), Parser(document, text, CPLEX, only_rows)
    try:
        parser.read()
        _check_names(parser)
    except InputError:
        document.notes = notes
        verbatim = writer in _VERBATIM_WRITERS and _with_verbatim_names(document, text, only_rows, True)
        if verbatim and (odd := [name for name in verbatim.model.columns if not _NAME.fullmatch(name)]):
            document.note("names", f"{odd[0]!r} is read as one name, since its writer ends names at a space")
            return verbatim
        raise
    return parser


def _refuse_latex(document: Document, text: str) -> None:
    """A backslash starts a comment, so the rest of `x \\le 1` would vanish."""
    for command in _LATEX.finditer(document.text):
        start = document.text.rfind("\n", 0, command.start()) + 1
        before = document.text[start : command.start()]
        if "\\" not in before and text[start : command.start()].strip():
            cause = (
                f"the LP format has no LaTeX, and {command[0]} would start a comment; write the plain sign"
            )
            raise document.error_at(cause, command.start())


def _with_verbatim_names(document: Document, text: str, only_rows: bool, is_by_gurobi: bool) -> Parser | None:
    """The reading in which only spaces end a name; None if the file is not meant so."""
    notes, parser = dict(document.notes), Parser(document, text, GUROBI, only_rows)
    failure = None
    try:
        parser.read()
    except InputError as error:
        failure = error
    columns = parser.model.columns
    odd = [name for name in columns if not _NAME.fullmatch(name)]
    # Beside a variable `x`, the word `x-y` is arithmetic.
    sums = {name for name in odd if (start := _NAME.search(name)) and start[0] in columns}
    names = [name for name in odd if name not in sums]
    undeclared = [name for name in odd if name in sums and columns[name] not in parser.declared]
    listed = [name for name in names if columns[name] in parser.declared and _is_hyphenated(name)]
    if is_by_gurobi and failure and any(map(_is_hyphenated, names)):
        raise failure
    if not failure and (is_by_gurobi or listed):
        if not undeclared and (is_by_gurobi or all(map(_is_hyphenated, odd))):
            if not is_by_gurobi:
                document.note("names", f"{listed[0]!r} is read as one name, as Gurobi does")
                _check_names(parser)
            return parser
        if names and undeclared:
            raise _two_readings(parser, undeclared[0])
    document.notes = notes
    if not failure and odd and all(map(_is_hyphenated, odd)) and names:
        is_spaced = _SPACED_SIGN.search(text)
        with_constant = next(filter(_GLUED_CONSTANT.search, names), None)
        if with_constant and is_spaced:
            raise _two_readings(parser, with_constant)
        if with_constant or is_spaced:
            word = with_constant or names[0]
            document.note("names", f"{word!r} is read as arithmetic; for Gurobi it would be one name")
    return None


def _is_hyphenated(name: str) -> bool:
    """Whether signs alone keep it from being a name for CPLEX."""
    return name[0] not in "+-" and bool(_NAME.fullmatch(re.sub("[+-]", "_", name)))


def _two_readings(parser: Parser, word: str) -> InputError:
    return parser.document.error_at(
        f"{word!r} is one name for Gurobi, and arithmetic for other solvers; put spaces between its parts, "
        f"or declare the name under Bounds, as '{word} >= 0'",
        parser.places[parser.model.columns[word]],
    )


def _check_names(parser: Parser) -> None:
    columns = parser.model.columns
    for name, index in columns.items():
        if name.isascii() and name.isidentifier():
            continue
        if is_function_of_variables(name, columns):
            cause = f"{name!r} would be a new variable; the LP format has no brackets, quotes or products"
            raise parser.document.error_at(cause, parser.places[index])
        if is_quotient(name, columns):
            parser.document.note("slash", f"{name!r} is one name in the LP format, not a division")
