"""Relations to and from SymPy, and to LaTeX. SymPy is imported only by the functions that need it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO, Floats, to_rational
from exactfacet.errors import InputError
from exactfacet.syntax.expressions import Linear, Relation, relation_between
from exactfacet.syntax.scanning import SENSES
from exactfacet.syntax.typeset import ESCAPES

_LATEX_SENSES = {"<=": r"\le", ">=": r"\ge", "=": "="}
_LATEX_TEXT = str.maketrans(
    {char: "\\" + char for char in "#$%&_{}"} | {char: rf"\text{name}{{}}" for name, char in ESCAPES.items()}
)
_INDEXED = re.compile(r"([A-Za-z])(?:([0-9]+)|\[([0-9]+(?:,[0-9]+)*)\])?")


def relation_to_sympy(coefficients: Mapping[str, Fraction], sense: str, rhs: Fraction) -> Any:
    import sympy

    def exact(value: Fraction) -> Any:
        return sympy.Rational(value.numerator, value.denominator)

    left = sympy.Add(*(exact(value) * sympy.Symbol(name) for name, value in coefficients.items()))
    return {"<=": sympy.Le, ">=": sympy.Ge, "=": sympy.Eq}[sense](left, exact(rhs), evaluate=False)


def expression_from_sympy(expression: Any, floats: Floats) -> Linear:
    """The coefficients and the constant of a linear SymPy expression."""
    import sympy

    if not isinstance(expression, sympy.Expr):
        raise InputError(f"expected a linear expression, found {expression}")
    # Floats become rationals first, because expanding would round them.
    exact = {number: to_rational(number, floats) for number in expression.atoms(sympy.Float)}
    rationals = {number: sympy.Rational(int(value.p), int(value.q)) for number, value in exact.items()}
    coefficients: dict[str, fmpq] = {}
    constant = ZERO
    for term in sympy.Add.make_args(sympy.expand(expression.xreplace(rationals), multinomial=False)):
        factor, rest = term.as_coeff_Mul(rational=True)
        if rest == 1:
            constant += to_rational(factor)
        elif isinstance(rest, sympy.Symbol | sympy.Indexed):
            name = rest.name if isinstance(rest, sympy.Symbol) else str(rest).replace(" ", "")
            if name in coefficients:
                raise InputError(f"two different symbols have the name {name!r}")
            coefficients[name] = to_rational(factor)
        else:
            raise InputError(f"the term {term} is not linear with a rational coefficient")
    return coefficients, constant


def relation_from_sympy(relation: Any, floats: Floats) -> Relation:
    operator = getattr(relation, "rel_op", None)
    if operator in ("<", ">"):
        raise InputError(f"a strict inequality describes no closed set; write '{operator}=' in {relation}")
    if operator not in SENSES:
        raise InputError(f"expected a SymPy relation with <=, >= or Eq, found {relation}")
    left, right = (expression_from_sympy(side, floats) for side in (relation.lhs, relation.rhs))
    return relation_between(left, SENSES[operator], right)


def name_to_latex(name: str) -> str:
    r"""The name for math mode: a letter with an index as such, anything else as text.

    >>> print(name_to_latex("x12"), name_to_latex("y[1,2]"), name_to_latex("cost_%"))
    x_{12} y_{1,2} \text{cost\_\%}
    """
    if match := _INDEXED.fullmatch(name):
        index = match[2] or match[3]
        return f"{match[1]}_{{{index}}}" if index else name
    printable = "".join(char if char.isprintable() else " " for char in name)
    return rf"\text{{{printable.translate(_LATEX_TEXT)}}}"


def relation_to_latex(coefficients: Mapping[str, fmpq], sense: str, rhs: fmpq) -> str:
    words = []
    for name, value in coefficients.items():
        # A thin space keeps a coefficient apart from a name that starts with a digit.
        size = "" if abs(value) == 1 else _size_to_latex(value) + (" " if name[:1].isalpha() else r"\,")
        words += ["-" if value < 0 else "+", size + name_to_latex(name)]
    left = words[0].strip("+") + " ".join(words[1:]) if words else "0"
    return f"{left} {_LATEX_SENSES[sense]} {'-' if rhs < 0 else ''}{_size_to_latex(rhs)}"


def _size_to_latex(value: fmpq) -> str:
    return str(abs(value.p)) if value.q == 1 else rf"\frac{{{abs(value.p)}}}{{{value.q}}}"
