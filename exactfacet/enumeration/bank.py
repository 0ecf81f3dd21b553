"""What is known of the cones that a search for facets has met, so that no equivalent cone is searched again.

Adjacency decomposition meets the same face over and over, in other coordinates. Each cone is therefore stated
in a canonical basis of its own generators, where a facet is the vector of its values on that basis. Two cones
with the same generators there are equal, so a poor choice of basis can lose a match, but cannot fake one.

A bank can be kept in a file, from which an interrupted search goes on. docs/facet-lists.md has the format.
"""

from __future__ import annotations

import json
import os
import time
from collections.abc import Iterable
from typing import NamedTuple

from exactfacet.arithmetic.tables import Table, primitive_rows, product, scaled_inverse, table_of
from exactfacet.enumeration.symmetry import Group, Normal
from exactfacet.errors import InputError
from exactfacet.files import digest, write_text

FORMAT = "exactfacet-search/1"
SECONDS_BETWEEN_SAVES = 10.0
# A bank with this many facets takes no further cone, to bound its memory.
_MOST_FACETS = 1_000_000


class Entry(NamedTuple):
    """One facet of each known class. The neighbours of the first `visited` lie in these classes."""

    classes: list[Normal]
    visited: int

    @property
    def is_complete(self) -> bool:
        return self.visited == len(self.classes)


class Frame:
    """A cone's canonical basis, and the `key` that it shares with the cones that are equal to it there."""

    def __init__(self, generators: Table, group: Group) -> None:
        self._basis = generators[list(group.basis)]
        self._inverse = scaled_inverse(self._basis)
        # All keep one scale, on which the group depends, and with it the classes that an entry stands for.
        rows = primitive_rows(product(generators, self._inverse).reshape(1, -1)).reshape(generators.shape)
        self.key = digest(_in_hex([[group.order], *sorted(rows.tolist())]))

    def stored(self, normals: list[Normal]) -> list[Normal]:
        return _images(normals, self._basis)

    def restored(self, normals: list[Normal]) -> list[Normal]:
        return _images(normals, self._inverse)


class Bank:
    """`changed` has the keys of the entries that have grown since it was last emptied."""

    def __init__(self, path: str | None = None) -> None:
        self.path, self._saved_at = path, time.monotonic()
        self.entries = _loaded(path) if path and os.path.isfile(path) and os.path.getsize(path) else {}
        self.changed: set[str] = set()
        self._facets = 0

    def put(self, key: str, entry: Entry) -> None:
        known = self.entries.get(key)
        if known is None:
            is_taken = self._facets < _MOST_FACETS
            self._facets += len(entry.classes)
        else:
            is_taken = (entry.is_complete, entry.visited) > (known.is_complete, known.visited)
        if is_taken:
            self.entries[key] = entry
            self.changed.add(key)
        if time.monotonic() > self._saved_at + SECONDS_BETWEEN_SAVES:
            self.save()

    def save(self) -> None:
        if self.path is not None and self.changed:
            cones = {key: [_in_hex(entry.classes), entry.visited] for key, entry in self.entries.items()}
            write_text(self.path, json.dumps({"format": FORMAT, "digest": digest(cones), "cones": cones}))
            self.changed.clear()
        self._saved_at = time.monotonic()

    def for_a_worker(self) -> Bank:
        copy = Bank()
        copy.entries = dict(self.entries)
        return copy


def _images(normals: list[Normal], matrix: Table) -> list[Normal]:
    return list(map(tuple, primitive_rows(product(table_of(normals, len(matrix)), matrix.T)).tolist()))


def _in_hex(rows: Iterable[Iterable[int]]) -> list[str]:
    """Python refuses to write a long integer in decimal."""
    return [" ".join(f"{entry:x}" for entry in row) for row in rows]


def _loaded(path: str) -> dict[str, Entry]:
    try:
        with open(path, encoding="utf-8-sig") as file:
            data = json.load(file)
        if data["format"] != FORMAT or data["digest"] != digest(data["cones"]):
            raise ValueError
        return {
            key: Entry([tuple(int(word, 16) for word in row.split()) for row in rows], int(visited))
            for key, (rows, visited) in data["cones"].items()
        }
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", path) from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(
            f"it is no intact journal in {FORMAT}; remove it, or give another path", path
        ) from None
