"""Short ways to read a text and to look at the result."""

import io
import warnings
from contextlib import contextmanager

import pytest

from exactfacet.errors import InputError, InputWarning
from exactfacet.formats.reading import read
from exactfacet.sets.linear import terms_text
from exactfacet.sets.pieces import Generators
from exactfacet.sets.polyhedron import named, pieces_of


@contextmanager
def quiet():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        yield


def stream(text):
    return io.BytesIO(text.encode() if isinstance(text, str) else text)


def parsed(text, format=None, **options):
    return read(stream(text), format=format, **options)


def refusal(text, format=None):
    with pytest.raises(InputError) as caught:
        parsed(text, format)
    return caught.value


def body_of(polyhedron):
    return pieces_of(polyhedron)[0].body


def _between(lower, middle, upper):
    return " <= ".join(str(part) for part in (lower, middle, upper) if part is not None)


def rows_of(polyhedron):
    body = body_of(polyhedron)
    return [
        _between(row.lower, terms_text(named(body.columns, row.coefficients)), row.upper) for row in body.rows
    ]


def bounds_of(polyhedron):
    body = body_of(polyhedron)
    return [_between(*parts) for parts in zip(body.lower, body.columns, body.upper, strict=True)]


def halfspaces(polyhedron):
    """Every side of a row or a column as `a . x <= b`, by position: what each format must keep."""
    body = body_of(polyhedron)
    if isinstance(body, Generators):
        directions = [(1, ray) for ray in body.rays] + [
            (sign, line) for line in body.lines for sign in (1, -1)
        ]
        return [sorted(vertex.items()) for vertex in body.vertices], sorted(
            _scaled(*one) for one in directions
        )
    sides = [(row.coefficients, row.lower, row.upper) for row in body.rows]
    sides += [({at: 1}, *pair) for at, pair in enumerate(zip(body.lower, body.upper, strict=True))]
    return sorted(
        (_scaled(sign, terms), sign * side)
        for terms, lower, upper in sides
        for sign, side in ((-1, lower), (1, upper))
        if side is not None
    )


def _scaled(sign, vector):
    return [(at, sign * vector[at]) for at in sorted(vector)]
