"""Puts the points of an accepted certificate to a separator again.

A separator answers for the points that satisfy the listed rows, bounds and integrality, and promises nothing
elsewhere. The checker has confirmed that of the witnesses. The points behind the rows are tested here.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.vectors import Sparse, moved
from exactfacet.certificates import checker
from exactfacet.certificates.matching import MismatchError
from exactfacet.certificates.reader import set_from_json, sparse_from
from exactfacet.sets.lazy_rows import LazyRows, Separator, identity_of
from exactfacet.sets.pieces import Piece, Row, satisfies
from exactfacet.sets.polyhedron import Polyhedron, pieces_of


class Replay(NamedTuple):
    """The listed rows with the separator, and the rows on demand that it has not returned again.

    For `replaced` rows it returned others. For `unasked` rows the point is not one that it answers for.
    """

    polyhedron: Polyhedron
    replaced: list[Row]
    unasked: list[Row]


def replay(certificate: Any, separator: Separator) -> Replay:
    """Ask the separator about each witness, and about the point behind each row on demand.

    Args:
        certificate: One with the key `separator`, which the checker has accepted.
        separator: As for `Polyhedron.with_lazy_rows`.

    Raises:
        MismatchError: It rejects a point of the proof, or accepts one that a row on demand cuts off.
        InputError: It raises, or returns anything but violated relations.
    """
    body, stated = pieces_of(set_from_json(certificate["set"]))[0].constraints, certificate["separator"]
    listed = replace(body, rows=body.rows[: len(body.rows) - len(stated["rejected"])])
    lazy = LazyRows(separator, tuple(stated["variables"]), body.columns)
    for point in _points(certificate, {str(j): j for j in range(len(body.columns))}):
        if not lazy.accepts(point):
            against = lazy.text(lazy.found[0].row)
            raise MismatchError(f"the separator rejects {lazy.words(point)}, by the row {against}")
    positions = {name: j for j, name in enumerate(body.columns)}
    found = Replay(Polyhedron(lazy.variables, (Piece(listed),), _lazy=lazy), [], [])
    for entry, row in zip(stated["rejected"], body.rows[len(listed.rows) :], strict=True):
        if not satisfies(listed, point := sparse_from(entry, positions)):
            found.unasked.append(row)
        elif not (returned := lazy.rows_against(point)):
            raise MismatchError(
                f"the separator accepts {lazy.words(point)}, so {lazy.text(row)} is not one of its rows"
            )
        else:
            lazy.note(returned, point)
            if identity_of(row) not in map(identity_of, returned):
                found.replaced.append(row)
    return found


class _Witnesses(checker.Checker):
    """Notes each witness that the checker reads, so that none can be overlooked."""

    def __init__(self, certificate: Any) -> None:
        self.entries: list[Any] = []
        super().__init__(certificate)
        self.run()

    def walk(self, title: str, index: int, entry: Any, *context: Any, **goal: Any) -> None:
        """The trees are confirmed already."""

    def witnesses(self, holder: Any, key: str) -> list[checker.Witness]:
        self.entries += holder.get(key) or ()
        return super().witnesses(holder, key)


def _points(certificate: Any, columns: dict[str, int]) -> Iterator[Sparse]:
    for witness in _Witnesses(certificate).entries:
        yield (point := sparse_from(witness["point"], columns))
        for move in witness.get("moves") or ():
            yield moved(point, ONE, sparse_from(move, columns))
