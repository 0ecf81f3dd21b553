"""Vectors and matrices from lists, NumPy, SciPy and SymPy, without importing any of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from typing import Any

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO, Floats, to_rational
from exactfacet.arithmetic.vectors import Sparse, sparse
from exactfacet.errors import InputError
from exactfacet.sets.refusals import expected


def is_from(value: object, package: str) -> bool:
    """Whether the value's class, or a base of it, belongs to the package."""
    return any(kind.__module__.partition(".")[0] == package for kind in type(value).__mro__)


def modelling_library_of(value: object) -> str | None:
    """The package, if the value is a variable, an expression or a constraint of a modelling library."""
    packages = {kind.__module__.partition(".")[0] for kind in type(value).__mro__}
    return next(iter(packages & {"pyomo", "pulp", "mip", "gurobipy", "pyscipopt"}), None)


def items_of(value: Any, what: str) -> list[Any]:
    """The items of a sequence or an array, in order."""
    if hasattr(value, "toarray"):
        value = value.toarray()
    if is_from(value, "numpy") and value.dtype.kind == "f" and value.dtype.itemsize != 8 and value.ndim:
        # `tolist` would widen a float32, whose shortest decimal would then change.
        return list(value.__array__())
    if hasattr(value, "to_numpy"):
        return items_of(value.to_numpy(), what)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, str | bytes | Mapping | Set) or not isinstance(value, Iterable):
        raise expected(what, value)
    return list(value)


def entries_of(value: Any, floats: Floats) -> list[fmpq]:
    """The entries of a vector, which may be an array of one row or one column."""
    entries = items_of(value, "a sequence of numbers")
    shape = getattr(value, "shape", ())
    if len(shape) == 2 and 1 in shape:
        entries = [entry for row in entries for entry in items_of(row, "a row")]
    return [to_rational(entry, floats) for entry in entries]


def rows_of(matrix: Any, floats: Floats) -> tuple[list[Sparse], int | None]:
    """The rows of a matrix and its width, which an empty list does not tell."""
    shape: tuple[int, ...] = getattr(matrix, "shape", ())
    if hasattr(matrix, "tocoo") and len(shape) == 2:
        triples = matrix.tocoo()
        rows: list[Sparse] = [{} for _ in range(shape[0])]
        values = entries_of(triples.data, floats)
        for row, column, value in zip(triples.row.tolist(), triples.col.tolist(), values, strict=True):
            rows[row][column] = rows[row].get(column, ZERO) + value
        return [{column: row[column] for column in sorted(row) if row[column]} for row in rows], shape[1]
    width = shape[1] if len(shape) == 2 else None
    rows = []
    for number, row in enumerate(items_of(matrix, "a matrix"), 1):
        try:
            entries = entries_of(row, floats)
        except InputError as error:
            raise InputError(f"row {number}: {error.cause}") from None
        if width not in (None, len(entries)):
            raise InputError(f"row {number}: expected {width} entries, found {len(entries)}")
        width = len(entries)
        rows.append(sparse(entries))
    return rows, width
