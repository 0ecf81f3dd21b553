"""Variable names: defaults, quoting, globs, and suggestions for one that is unknown."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence

from exactfacet.errors import InputError
from exactfacet.patterns import lazy_pattern

QUOTED = r'"(?:[^"]|"")*+"'

_PLAIN_NAME = lazy_pattern(r"[^\W\d][\w.#]*(\[[\w,.]*\]|\([\w,.]*\))*")
_TOP_LEVEL_COMMA = lazy_pattern(r",(?![^\[\](){}]*[\])}])")


class KeptNames(tuple[str, ...]):
    """The variables of a projection. They know those that it hides, so that a message can say so."""

    hidden: frozenset[str] = frozenset()


class Scope(dict[str, None]):
    """The names that text may spell, in order. Hidden ones count, or `0001` would be a number."""

    def __init__(self, variables: Iterable[str]) -> None:
        self.hidden = _hidden_among(variables)
        self.kept = tuple(variables)
        super().__init__(dict.fromkeys((*self.kept, *sorted(self.hidden))))


def _hidden_among(variables: Iterable[str]) -> frozenset[str]:
    return variables.hidden if isinstance(variables, KeptNames | Scope) else frozenset()


def check_names(names: Iterable[str], variables: Collection[str] | None, may_be_hidden: bool = False) -> None:
    """Refuse a name that the set lacks or hides. Without `variables`, any name will do."""
    if variables is None:
        return
    hidden = () if may_be_hidden else _hidden_among(variables)
    for name in names:
        if name in hidden or name not in variables:
            raise InputError(unknown_variable(name, variables))


def default_names(count: int) -> tuple[str, ...]:
    return tuple(f"x{number + 1}" for number in range(count))


def quote_name(name: str) -> str:
    """The name as a cut's text must spell it."""
    return name if _PLAIN_NAME.fullmatch(name) else '"' + name.replace('"', '""') + '"'


def unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if re.fullmatch(QUOTED, name) else name


def unknown_variable(name: str, variables: Collection[str]) -> str:
    """The message for a name that the set hides, or lacks, with the nearest one that it has."""
    from difflib import get_close_matches

    hidden = _hidden_among(variables)
    if name in hidden:
        return f"the variable {name!r} is hidden by the projection; keep it, or use the kept variables alone"
    folded = {variable.casefold(): variable for variable in variables if variable not in hidden}
    nearest = get_close_matches(name.casefold()[:200], folded, n=1, cutoff=0.4)
    hint = f"; did you mean {folded[nearest[0]]!r}?" if nearest else ""
    return f"unknown variable {name[:200]!r}{hint}"


def split_names(text: str) -> list[str]:
    """The items of a list with commas between. A comma in brackets is part of a name."""
    return [item.strip() for item in _TOP_LEVEL_COMMA.split(text)]


def select_names(patterns: str | Iterable[str], variables: Sequence[str]) -> set[str]:
    """The variables that names or globs select. One string may list several, with commas between.

    Only `*` and `?` are wild, because brackets are common in names.

    >>> sorted(select_names("x[1,2], y*", ["x[1,2]", "x1", "y1", "y2"]))
    ['x[1,2]', 'y1', 'y2']
    """
    from fnmatch import fnmatchcase

    if isinstance(patterns, bytes) or not isinstance(patterns, Iterable) or getattr(patterns, "ndim", 1) == 0:
        raise InputError(f"expected names or globs, such as ['x', 'y*'] or '*' for all, found {patterns!r}")
    known = set(variables)
    if isinstance(patterns, str):
        patterns = [patterns] if patterns in known else split_names(patterns)
    selected: set[str] = set()
    for pattern in map(str, patterns):
        if pattern in known:
            selected.add(pattern)
            continue
        glob = pattern.replace("[", "[[]")
        matches = [name for name in variables if fnmatchcase(name, glob)]
        if not matches:
            wild = "*" in pattern or "?" in pattern
            raise InputError(
                f"no variable matches {pattern!r}" if wild else unknown_variable(pattern, variables)
            )
        selected.update(matches)
    return selected
