"""Wording that several errors and warnings about input share."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from exactfacet.errors import InputError


def not_linear(part: object) -> InputError:
    return InputError(f"the term {str(part)[:100]} is not linear; nonlinear terms are not supported")


def expected(what: str, value: object) -> InputError:
    return InputError(f"expected {what}, found a value of type {type(value).__name__}")


def no_relation(value: object) -> InputError:
    return expected("a relation itself, such as x + y <= 1", value)


def and_more(count: int) -> str:
    """The ending of a warning that names only the first of `count` cases."""
    return f" (and {count - 1:,} more like it)" if count > 1 else ""


@contextmanager
def blaming(part: str) -> Iterator[None]:
    """Name the part of the input in an error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{part}: {error.cause}") from None
