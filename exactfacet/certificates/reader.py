"""Turns the set and the trees of a certificate back into objects: the inverse of `writer`."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from flint import fmpq

from exactfacet.arithmetic.numbers import parse_number
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.certificates.checker import RATIONAL, Rational
from exactfacet.certificates.evidence import (
    Branch,
    Cycles,
    Derive,
    Implied,
    Lemma,
    Orbit,
    Propagation,
    Step,
    Tree,
)
from exactfacet.errors import InputError
from exactfacet.limits import MAX_DIMENSION
from exactfacet.sets.pieces import Bound, Constraints, Generators, Piece, Row, Split
from exactfacet.sets.polyhedron import Polyhedron

Value = TypeVar("Value")

_KINDS = {dict: "an object", list: "a list", str: "a string", int: "a whole number", bool: "true or false"}
_GENERATOR_KEYS = ("vertices", "rays", "lines")


def member(holder: Mapping[str, Any], key: str, kind: type[Value]) -> Value:
    """The value of a key that must be there."""
    if key not in holder:
        raise InputError(f"the key {key!r} is missing")
    return typed(holder[key], kind, repr(key))


def typed(value: Any, kind: type[Value], what: str) -> Value:
    if type(value) is not kind:
        raise InputError(f"{what} must be {_KINDS[kind]}")
    if isinstance(value, list | dict) and len(value) > MAX_DIMENSION:
        raise InputError(f"{what} has {len(value):,} entries, past the limit of {MAX_DIMENSION:,}")
    return value


def only_keys(holder: Mapping[str, Any], allowed: Collection[str], what: str) -> None:
    if stray := [key for key in holder if key not in allowed]:
        raise InputError(f"{what} has the unknown key {stray[0][:200]!r}")


def rational(text: Any) -> fmpq:
    if not isinstance(text, str) or not RATIONAL.fullmatch(text):
        shown = f", found {text[:40]!r}" if isinstance(text, str) else ""
        raise InputError(f'expected a rational in a string, such as "-7/2"{shown}')
    return parse_number(text)


def sparse_from(entries: Any, positions: Mapping[str, int]) -> Sparse:
    """A vector by name, as one by position."""
    only_keys(typed(entries, dict, "a vector"), positions, "a vector")
    return {positions[name]: value for name, text in entries.items() if (value := rational(text))}


def set_from_json(stated: Any) -> Polyhedron:
    """The set, without a name or an objective.

    Args:
        stated: The `set` of a certificate, as JSON data.

    Raises:
        InputError: It is malformed or past a limit. The message names the piece.

    >>> segment = {"columns": ["x"], "lower": ["0"], "upper": ["1/2"], "rows": []}
    >>> print(set_from_json({"variables": ["x"], "pieces": [segment]}))
    the polyhedron of 0 rows over 1 variable
    """
    variables = _positions(typed(stated, dict, "the set"), "variables")
    pieces = []
    for number, entry in enumerate(member(stated, "pieces", list), 1):
        try:
            pieces.append(_piece(typed(entry, dict, "it"), variables))
        except InputError as error:
            raise InputError(f"in piece {number} of the set, {error.cause}") from None
    if not pieces:
        raise InputError("the set has no piece")
    return Polyhedron(tuple(variables), tuple(pieces))


def _positions(holder: Mapping[str, Any], key: str) -> dict[str, int]:
    positions: dict[str, int] = {}
    for position, name in enumerate(member(holder, key, list)):
        if positions.setdefault(typed(name, str, f"a name in {key!r}"), position) != position:
            raise InputError(f"{name[:200]!r} is listed twice in {key!r}")
    return positions


def _bound(text: Any) -> Bound:
    return None if text is None else rational(text)


def _piece(entry: dict[str, Any], variables: Collection[str]) -> Piece:
    columns = _positions(entry, "columns")
    if missing := [name for name in variables if name not in columns]:
        raise InputError(f"the kept variable {missing[0][:200]!r} is no column")
    body: Constraints | Generators
    if "vertices" in entry:
        only_keys(entry, ("columns", *_GENERATOR_KEYS, "split"), "it")
        lists = (member(entry, key, list) for key in _GENERATOR_KEYS)
        body = Generators(tuple(columns), *(tuple(sparse_from(g, columns) for g in kind) for kind in lists))
    else:
        only_keys(entry, ("columns", "lower", "upper", "rows", "split", "integers"), "it")
        body = _constraints(entry, columns)
    if "split" not in entry:
        return Piece(body)
    if "integers" in entry:
        raise InputError("there are both integer variables and a split")
    side = member(entry, "split", dict)
    split = Split(sparse_from(member(side, "coefficients", dict), columns), rational(side.get("rhs")))
    if any(value.q != 1 for value in (*split.coefficients.values(), split.rhs)):
        raise InputError("the split is not in integers")
    return Piece(body, split)


def _constraints(entry: dict[str, Any], columns: dict[str, int]) -> Constraints:
    lower, upper = (tuple(map(_bound, member(entry, key, list))) for key in ("lower", "upper"))
    if not len(lower) == len(upper) == len(columns):
        raise InputError("'lower' and 'upper' need one entry a column")
    rows = []
    for number, row in enumerate(member(entry, "rows", list), 1):
        only_keys(typed(row, dict, "a row"), ("name", "coefficients", "lower", "upper"), f"row {number}")
        name = f"r{number}" if row.get("name") is None else typed(row["name"], str, "a row's name")
        coefficients = sparse_from(member(row, "coefficients", dict), columns)
        rows.append(Row(name, coefficients, _bound(row.get("lower")), _bound(row.get("upper"))))
    integers = _positions(entry, "integers") if entry.get("integers") is not None else {}
    if unknown := [name for name in integers if name not in columns]:
        raise InputError(f"the integer variable {unknown[0][:200]!r} is no column")
    return Constraints(tuple(columns), tuple(rows), lower, upper, frozenset(columns[n] for n in integers))


def exact(value: Rational) -> fmpq:
    """A number of the checker, which uses the standard library's."""
    return fmpq(value.numerator, value.denominator)


def sparse_of(values: Mapping[int, Rational]) -> Sparse:
    return {k: exact(a) for k, a in values.items() if a}


def numbered_vector(entries: dict[str, str]) -> Sparse:
    """A vector of a proof that the checker has accepted, whose keys are numbers of variables."""
    return {int(k): value for k, text in entries.items() if (value := fmpq(text))}


def tree_from_json(entry: dict[str, Any]) -> Tree:
    """A tree that the checker has accepted."""
    symmetries = [tuple(map(tuple, cycles)) for cycles in entry.get("symmetries") or ()]
    forms = list(map(numbered_vector, entry.get("forms") or ()))
    return Tree([_step(step, symmetries) for step in entry["steps"]], forms)


def _step(entry: list[Any], symmetries: list[Cycles]) -> Step:
    if entry[0] in ("propagate", "conflict"):
        return Propagation(entry[0], entry[1])
    if entry[0] == "orbit":
        return Orbit(entry[1], int(fmpq(entry[2])), [symmetries[place] for place in entry[3]])
    if entry[0] == "branch":
        return Branch(entry[1], fmpq(entry[2]))
    if entry[0] == "lemma":
        return Lemma(entry[1], entry[2], fmpq(entry[3]))
    return Implied() if entry[0] == "implied" else Derive(entry[0], numbered_vector(entry[1]))
