"""Reading what Sage prints as a polyhedron's `Hrepresentation()` or `Vrepresentation()`.

`An inequality (1, -2) x + 3 >= 0` says x1 - 2 x2 + 3 >= 0. The items stand on lines of their own, or in
tuples and lists.
"""

from __future__ import annotations

import re

from exactfacet.arithmetic.vectors import Sparse
from exactfacet.errors import InputError
from exactfacet.formats.document import Document
from exactfacet.formats.polytopes.cdd import Homogeneous, constraints_of
from exactfacet.sets.pieces import Generators
from exactfacet.sets.polyhedron import Polyhedron, polyhedron_of
from exactfacet.syntax.names import default_names

_ITEM = re.compile(
    r"An\s++(?P<row>inequality|equation)\s*+(?:\((?P<terms>[^()]*+)\)\s*+x)?\s*+(?P<sign>[-+−]?)\s*+"
    r"(?P<constant>[^\s>=≥]++)\s*+(?P<sense>>=|≥|==)\s*+0(?![^\s,)\]])"
    r"|A\s++(?P<generator>vertex|ray|line)\s++(?:at|in\s++the\s++direction)\s*+\((?P<entries>[^()]*+)\)"
    r"|(?:A\s[0-9]++-dimensional|The\sempty)\spolyhedron\sin\s\S+?\^(?P<size>[0-9]++)(?:\sdefined\sas.*+)?"
    r"|(?P<prompt>(?:sage|\.{4}):.*+)|\#.*+|(?P<opens>[(\[])|(?P<closes>[)\]])|,|(?P<other>\S.*+)",
    re.IGNORECASE,
)


def read(document: Document) -> Polyhedron:
    rows: list[Homogeneous] = []
    equations: set[int] = set()
    generators: dict[str, list[Sparse]] = {"vertex": [], "ray": [], "line": []}
    sizes: set[int] = set()
    depth, line, counted = 0, 1, 0
    for item in _ITEM.finditer(document.text):
        line += document.text.count("\n", counted, item.start())
        is_first, counted = not counted and not document.text[: item.start()].strip(), item.start()
        depth += bool(item["opens"]) - bool(item["closes"])
        if item["other"] and is_first and not re.search(r"[(<>=≤≥]", item[0]):
            document.note("title", "the first line is skipped as a title", line)
        elif item["other"] or depth < 0:
            raise _expected_an_item(document, item.start())
        elif item["prompt"] and (rows or any(generators.values())):
            document.note("prompt", "the output of several commands is read as one polyhedron", line)
        elif item["size"]:
            sizes.add(document.dimension(item["size"], "the dimension", line))
        listed = item["terms"] or item["entries"]
        words = [word.strip() for word in listed.split(",")] if listed else []
        vector = document.vector(words, line)
        sizes |= {len(words)} if words or item["generator"] else set()
        if len(sizes) > 1:
            raise document.error_at(f"the dimension is both {min(sizes):,} and {max(sizes):,}", item.start())
        if item["generator"]:
            generators[item["generator"].lower()].append(vector)
        elif item["row"]:
            if (item["sense"] == "==") != (item["row"].lower() == "equation"):
                raise _expected_an_item(document, item.start())
            equations |= {len(rows)} if item["sense"] == "==" else set()
            rows.append((document.value(item["sign"] + item["constant"], line), vector))
    if depth:
        raise document.truncated(")")
    vertices, rays, lines = map(tuple, generators.values())
    if bool(rows) == bool(vertices) or (rows and (rays or lines)):
        raise document.error("expected either inequalities and equations, or vertices with rays and lines")
    if not sizes:
        raise document.error("no row tells the dimension")
    size = sizes.pop()
    if rows:
        return polyhedron_of(constraints_of(rows, equations, size))
    return polyhedron_of(Generators(default_names(size), vertices, rays, lines))


def _expected_an_item(document: Document, offset: int) -> InputError:
    cause = "expected an item as Sage prints it, such as 'An inequality (1, 0) x + 2 >= 0'"
    return document.error_at(cause, offset)
