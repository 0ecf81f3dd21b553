"""Reading the .ine and .ext files of cdd and lrs, and the same matrices under a bare `rows columns` line.

A row `b a` of an H-representation says b + a . x >= 0. A row `t v` of a V-representation is the point v / t,
or the ray v if t is zero. Rows listed under `linearity` are equations, or lines.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import chain

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.arithmetic.vectors import Sparse, negated, scaled, sparse
from exactfacet.errors import InputError
from exactfacet.formats.document import Document
from exactfacet.formats.polytopes.cdd_options import Options, is_comment
from exactfacet.options import option
from exactfacet.sets.pieces import Constraints, Generators, Piece, Row
from exactfacet.sets.polyhedron import Polyhedron
from exactfacet.syntax.names import default_names

Homogeneous = tuple[fmpq, Sparse]
"""A row's first entry and the rest."""

_BEGIN = re.compile(r"(?<!\S)begin(?!\S)", re.IGNORECASE)
_END = re.compile(r"(?<!\S)end(?!\S)", re.IGNORECASE)
_LETTER_FIRST = re.compile(r"\s*+(?=[A-Za-z])")
_NUMBER_TYPES = ("integer", "rational", "real")


def read(document: Document) -> Polyhedron:
    return _Reader(document, expects_generators=False).read()


def read_ext(document: Document) -> Polyhedron:
    return _Reader(document, expects_generators=True).read()


def constraints_of(rows: list[Homogeneous], linearity: Collection[int], width: int) -> Constraints:
    """The H-representation as rows `-a . x <= b`. `linearity` counts from 0."""
    body = []
    for at, (b, a) in enumerate(rows):
        body.append(Row(f"r{at + 1}", negated(a), b if at in linearity else None, b))
    return Constraints.with_free_columns(default_names(width), body)


def generators_of(rows: list[Homogeneous], linearity: Collection[int], width: int) -> Generators:
    """The V-representation. Rays and lines without a point start from the origin."""
    vertices: list[Sparse] = []
    rays: list[Sparse] = []
    lines: list[Sparse] = []
    for at, (weight, vector) in enumerate(rows):
        if weight < 0:
            raise InputError(f"row {at + 1} starts with {weight}; expected 1 for a point or 0 for a ray")
        if weight and at in linearity:
            raise InputError(f"linearity lists row {at + 1}, a point; only a ray can become a line")
        if weight:
            vertices.append(vector if weight == 1 else scaled(vector, 1 / weight))
        else:
            (lines if at in linearity else rays).append(vector)
    if rows and not vertices:
        vertices.append({})
    return Generators(default_names(width), tuple(vertices), tuple(rays), tuple(lines))


class _Reader:
    def __init__(self, document: Document, expects_generators: bool) -> None:
        self.document = document
        self.expects_generators = expects_generators
        self.options = Options(document)
        self.lines: Iterator[tuple[int, str]] = iter(document.lines())
        self.rows: list[Homogeneous] = []
        self.nonnegative_columns: Collection[int] = ()
        self.width = self.begin = 0

    def read(self) -> Polyhedron:
        document, options = self.document, self.options
        if _BEGIN.search(document.text):
            self.read_marked_matrix()
        else:
            self.read_bare_matrix()
        linearity = options.indices("linearity", len(self.rows))
        body: Constraints | Generators
        if options.representation == "v":
            if self.nonnegative_columns:
                raise document.error("'nonnegative' applies only to an H-representation", self.begin)
            with document.locating_errors(self.begin):
                body = generators_of(self.rows, linearity, self.width)
        else:
            lower = tuple(ZERO if at in self.nonnegative_columns else None for at in range(self.width))
            body = replace(constraints_of(self.rows, linearity, self.width), lower=lower)
        return Polyhedron(options.kept(body.columns), (Piece(body),), options.objective(body.columns))

    def read_marked_matrix(self) -> None:
        document, options = self.document, self.options
        self.begin, size = options.read_before(self.lines)
        number = self.begin
        while len(size) < 3:
            number, words = self.next_words()
            if not words:
                raise document.truncated("end")
            size += words
        if size[2].lower() not in _NUMBER_TYPES:
            raise document.error(
                "expected the counts of rows and columns, then integer, rational or real", number, size[2]
            )
        self.lines = chain([(number, " ".join(size[3:]))], self.lines)
        self.read_rows(number, size, is_marked=True)
        options.read_after(self.lines)
        self.nonnegative_columns = range(self.width) if options.nonnegative else ()
        if late := options.lists.get("nonnegative"):
            document.note("nonnegative", "'nonnegative' after 'end' has no effect, as in lrs", late[0][0])
        if options.representation is None and self.expects_generators:
            if all(first in (0, 1) for first, _ in self.rows):
                raise document.error(
                    "expected V-representation or H-representation before 'begin': the name .ext suggests "
                    "points, but cdd and lrs would read these rows as inequalities",
                    self.begin,
                )
            document.note("kind", "there is no representation line, so the rows are inequalities")

    def read_bare_matrix(self) -> None:
        """The layout of LattE and of the GAP package polyhedral. Only the extension tells what rows mean."""
        document, options = self.document, self.options
        self.begin, size = self.next_words()
        if not size or not size[0].isdigit():
            raise document.truncated("begin")
        hint = f"for a plain matrix with a point in each row, give {option('format', 'points')}"
        if len(size) != 2:
            raise document.error(f"expected 'begin', or the counts of rows and columns; {hint}", self.begin)
        options.representation = "v" if self.expects_generators else "h"
        self.read_rows(self.begin, size, is_marked=False)
        options.read_after(self.lines)
        self.nonnegative_columns = options.indices("nonnegative", self.width)
        if not self.expects_generators:
            document.note("kind", "there is no representation line; a row 'b a' is read as b + a x >= 0")
        elif any(first not in (0, 1) for first, _ in self.rows):
            raise document.error(f"expected 1 or 0 at the start of each row; {hint}", self.begin)
        elif not all(first for first, _ in self.rows):
            document.note("kind", f"a row that starts with 0 is read as a ray; {hint}")

    def next_words(self) -> tuple[int, list[str]]:
        return next(((number, line.split()) for number, line in self.lines if not is_comment(line)), (0, []))

    def read_rows(self, number: int, size: list[str], is_marked: bool) -> None:
        """Read up to `end`, or in a bare matrix up to the first option. Rows may wrap."""
        document, rows = self.document, self.rows
        declared = document.count(size[0], "the count of rows", number) if size[0].strip("*") else None
        length = document.dimension(size[1], "the count of columns", number)
        if not length:
            raise document.error("expected at least one column", number, size[1])
        self.width = length - 1
        pending: list[fmpq] = []
        uneven_line = end = None
        for number, line in self.lines:
            if is_comment(line):
                continue
            if not is_marked:
                end = _LETTER_FIRST.match(line)
            elif "n" in line or "N" in line:
                end = _END.search(line)
            words = (line[: end.start()] if end else line).split()
            if len(words) == length and not pending:
                rows.append((document.value(words[0], number), document.vector(words[1:], number)))
            else:
                pending += document.values(words, number)
                whole = len(pending) - len(pending) % length
                if whole and whole < len(pending) and uneven_line is None:
                    uneven_line = number
                for start in range(0, whole, length):
                    rows.append((pending[start], sparse(pending[start + 1 : start + length])))
                del pending[:whole]
            if end:
                self.lines = chain([(number, line[end.end() :])], self.lines)
                break
        if is_marked and not end:
            raise document.truncated("end")
        # lrs stops at the declared count. Rows past it that only repeat the signs change nothing.
        extra = rows[declared:] if self.options.nonnegative and declared is not None else []
        if extra and all(b >= 0 and all(value > 0 for value in a.values()) for b, a in extra):
            del rows[declared:]
        if pending or declared not in (None, len(rows)):
            rest = f" and {len(pending):,} more" if pending else ""
            expected = "whole rows" if declared is None else f"{declared:,} rows"
            cause = f"expected {expected} of {length:,} numbers, found {len(rows):,} rows{rest}"
            raise document.error(cause, uneven_line or number)
