"""The family of a cut, which its name tells, and the choice among families."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

from exactfacet.audit.solvers import cbc, scip
from exactfacet.errors import InputError


def family_of(name: str) -> str:
    """The leading letters, or Cbc's generator. SCIP puts the family of a lifted cover after its row's name.

    >>> [family_of(name) for name in ("gom3_x11", "cmir1_4", "R118_mcseq0", "two_mir_7", "17")]
    ['gom', 'cmir', 'mcseq', 'two_mir', 'other']
    """
    generator, _, number = name.rpartition("_")
    if generator in cbc.GENERATORS and number.isdigit():
        return generator
    found = re.search(r"(?<=_)(mcseq|ewseq|mcsup)(?=[0-9_]*$)", name) or re.match(r"[^\W\d_]+", name)
    return found[0] if found else "other"


def families_of(solver: str) -> Sequence[str]:
    return {"scip": list(scip.SEPARATORS), "cbc": cbc.GENERATORS, "highs": ["highs"]}[solver]


def check_families(patterns: Sequence[str], families: Sequence[str]) -> None:
    for pattern in patterns:
        if not any(is_chosen(family, [pattern]) for family in families):
            raise InputError(
                f"no family of cuts matches {pattern!r}; there are {', '.join(sorted({*families}))}"
            )


def globs_of(family: str | Iterable[str]) -> list[str]:
    """One string may list several, with commas between."""
    texts = [family] if isinstance(family, str) else family or ()
    return [pattern.strip().lower() for text in texts for pattern in str(text).split(",")]


def is_chosen(family: str, patterns: Sequence[str]) -> bool:
    """SCIP's families also go by the names of their separators."""
    names = family.lower(), scip.SEPARATORS.get(family, family)
    return not patterns or any(fnmatchcase(name, pattern) for name in names for pattern in patterns)
