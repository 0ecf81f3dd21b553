"""Permutations of a set's variables in a file: one a line, in cycles or with arrows, or as JSON."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from exactfacet.errors import InputError
from exactfacet.formats.document import Document
from exactfacet.formats.text import Source, load_json
from exactfacet.sets.linear import name_of
from exactfacet.sets.refusals import blaming, expected
from exactfacet.syntax.lines import is_comment
from exactfacet.syntax.names import check_names

_ARROWS = r"->|→|↦|=>|="
# After a label, each letter stands for a name, a parenthesis or an arrow.
_CYCLES, _PAIRS = re.compile(r"(?:\(n*\))+"), re.compile(r"(?:n>n)+")


def checked_permutation(images: Any, variables: Collection[str]) -> dict[str, str]:
    """A map from names to names, which must be a permutation. Names that it omits stay in place."""
    if not isinstance(images, Mapping):
        raise expected("a map from names to names, such as {'x': 'y', 'y': 'x'}", images)
    found = {name_of(old): name_of(new) for old, new in images.items()}
    check_names([*found, *found.values()], variables)
    if lost := found.keys() - found.values():
        raise InputError(f"it is no permutation: no variable goes to {min(lost)!r}")
    return found


def read_permutations(source: Source, variables: Collection[str]) -> list[dict[str, str]]:
    """Each is a line such as `(x y) (u v w)` or `x -> y, y -> x`, or a JSON object.

    >>> import io
    >>> read_permutations(io.StringIO("(x y)\\ny -> z, z -> y"), ["x", "y", "z"])
    [{'x': 'y', 'y': 'x'}, {'y': 'z', 'z': 'y'}]
    """
    document, found = Document.open(source, "decimal"), []
    if document.text.lstrip().startswith("["):
        for number, images in enumerate(load_json(document.text, document.source), 1):
            with document.locating_errors(), blaming(f"permutation {number}"):
                found.append(checked_permutation(images, variables))
    else:
        for number, line in document.lines():
            if not is_comment(line, variables):
                with document.locating_errors(number):
                    is_json = line.lstrip().startswith("{")
                    images = load_json(line, document.source, number) if is_json else _parsed(line, variables)
                    found.append(checked_permutation(images, variables))
    if not found:
        raise document.error("expected a permutation, such as (x y)")
    document.report()
    return found


def _tokens(line: str, variables: Collection[str]) -> Iterator[tuple[str, str]]:
    """The kind and the text of each. A name may hold brackets and commas, so the longest that fits counts."""
    names = "|".join(map(re.escape, sorted(variables, key=len, reverse=True)))
    pattern = rf'"?(?P<n>{names})"?(?=[\s(),;#]|{_ARROWS}|$)|(?P<arrow>{_ARROWS})|[()#]|[^\s(),;#=→↦>-]+|[>-]'
    for token in re.finditer(pattern, line):
        if token[0] == "#":
            return
        if token["n"] or token["arrow"] or token[0] in "()":
            yield "n" if token["n"] else ">" if token["arrow"] else token[0], token["n"]
        else:
            check_names([token[0].strip('"')], variables)
            raise InputError(f"expected a variable, found {token[0]!r}")


def _parsed(line: str, variables: Collection[str]) -> dict[str, str]:
    label = re.match(r"\s*[^\s():]+\s*:\s", line)
    tokens = list(_tokens(line[label.end() if label else 0 :], variables))
    shape, names = "".join(kind for kind, _ in tokens), [name for kind, name in tokens if kind == "n"]
    if _PAIRS.fullmatch(shape):
        pairs = list(zip(names[::2], names[1::2], strict=True))
    elif _CYCLES.fullmatch(shape):
        pairs = []
        for cycle in re.findall("n+", shape):
            members = names[len(pairs) : len(pairs) + len(cycle)]
            pairs += zip(members, members[1:] + members[:1], strict=True)
    else:
        raise InputError("expected cycles such as (x y) (u v w), or pairs such as x -> y, y -> x")
    images: dict[str, str] = {}
    for old, new in pairs:
        if old in images:
            raise InputError(f"{old!r} is given two images")
        images[old] = new
    return images
