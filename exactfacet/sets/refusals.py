"""The errors for a value of a modelling library that is no linear expression or relation."""

from __future__ import annotations

from exactfacet.errors import InputError


def not_linear(part: object) -> InputError:
    return InputError(f"the term {str(part)[:100]} is not linear; nonlinear terms are not supported")


def expected(what: str, value: object) -> InputError:
    return InputError(f"expected {what}, found a value of type {type(value).__name__}")


def no_relation(value: object) -> InputError:
    return expected("a relation itself, such as x + y <= 1", value)
