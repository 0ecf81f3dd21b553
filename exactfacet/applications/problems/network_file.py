"""Network files: one `source`, `arc` or `demand` line at a time, in any order, with `#` comments."""

from __future__ import annotations

import re
from fractions import Fraction

from exactfacet.applications.problems.flows import Arc, Network, checked_arc, demand_fault
from exactfacet.arithmetic.numbers import Floats, parse_number, to_fraction
from exactfacet.errors import InputError
from exactfacet.formats.text import Source, read_text

_FIELDS = {
    "source": ("NODE",),
    "arc": ("TAIL", "HEAD", "UNIT-COST", "FIXED-COST"),
    "demand": ("NODE", "AMOUNT"),
}


def read_network(source: Source, *, floats: Floats = "decimal") -> Network:
    """Read a network file.

    Args:
        source, floats: As for `read`: a path, `-` or an open stream, and how to take a decimal.
    Returns:
        The network.
    Raises:
        InputError: With the line and the cause.

    >>> import io
    >>> read_network(io.StringIO("source s\\narc s t 1 5/2\\ndemand t 4")).demands
    Vector({'t': '4'})
    """
    text, name = read_text(source)
    root: str | None = None
    arcs: list[Arc] = []
    demands: dict[str, Fraction] = {}
    # The line, the column and the text of each statement about a node, by its keyword and the node.
    places: dict[tuple[str, str], tuple[int, int, str]] = {}
    for number, line in enumerate(text.split("\n"), 1):
        words = list(re.finditer(r"\S+", line.partition("#")[0]))
        if not words:
            continue
        keyword, fields, blamed = words[0][0].lower(), [word[0] for word in words[1:]], words[0]
        try:
            if keyword not in _FIELDS:
                raise InputError(f"expected 'source', 'arc' or 'demand', found {words[0][0][:40]!r}")
            if len(fields) != len(_FIELDS[keyword]):
                raise InputError(f"expected '{keyword} {' '.join(_FIELDS[keyword])}'")
            amounts = []
            for blamed in words[3 if keyword == "arc" else 2 :]:
                amounts.append(to_fraction(parse_number(blamed[0], floats)))
            blamed = words[1]
            if keyword == "arc":
                arcs.append(checked_arc(fields[0], fields[1], *amounts))
                continue
            if keyword == "source" and root is None:
                root = fields[0]
            elif keyword == "demand" and fields[0] not in demands:
                demands[fields[0]] = amounts[0]
            else:
                raise InputError(f"the {keyword} is given twice")
        except InputError as error:
            raise InputError(error.cause, name, number, blamed.start() + 1, line) from None
        places[keyword, fields[0]] = number, blamed.start() + 1, line
    if root is None:
        raise InputError("expected a line 'source NODE'", name)
    nodes = {end for arc in arcs for end in (arc.tail, arc.head)}
    for (keyword, node), place in places.items():
        # A node that no arc touches is far more likely a slip than an infeasible model.
        if node not in nodes:
            raise InputError(f"no arc starts or ends at the node {node!r}", name, *place)
        if keyword == "demand" and (cause := demand_fault(node, demands[node], root)):
            raise InputError(cause, name, *place)
    try:
        return Network(arcs, demands, root)
    except InputError as error:
        raise InputError(error.cause, name) from None
