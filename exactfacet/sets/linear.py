"""Named vectors, inequalities, equations and objectives: the immutable values that users hold."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, TypeVar, cast

from flint import fmpq

from exactfacet.arithmetic.numbers import Number, number_text, shortest_text, to_fraction, to_rational
from exactfacet.arithmetic.vectors import coprime_factor
from exactfacet.errors import InputError
from exactfacet.sets.refusals import expected
from exactfacet.syntax.names import quote_name


def name_of(variable: Any) -> str:
    """The name of a variable that is given as text, as a symbol, or as a modelling library's object."""
    return str(getattr(variable, "VarName", variable))


class Vector(Mapping[str, Fraction]):
    """An immutable map from variable names to fractions.

    Args:
        values: A map from names to numbers. A float means its shortest decimal.

    Raises:
        InputError: It is no map, or a value is no finite number.

    >>> Vector({"x": 0.1, "y": "2/3"})["x"]
    Fraction(1, 10)
    """

    __slots__ = ("_values",)

    def __init__(self, values: Mapping[str, Number] | Mapping[str, fmpq]) -> None:
        if isinstance(values, Vector):
            self._values: dict[str, fmpq] = values._values
            return
        if not hasattr(values, "items"):
            raise expected("a map from names to numbers, such as {'x1': 1, 'x2': 1}", values)
        self._values = {
            name if type(name) is str else name_of(name): to_rational(value) for name, value in values.items()
        }
        if len(self._values) < len(values):
            raise InputError("a variable has two values")

    def __getitem__(self, name: str) -> Fraction:
        return to_fraction(self._values[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self.items()))

    def __repr__(self) -> str:
        return f"Vector({self.to_json()})"

    def to_json(self) -> dict[str, str]:
        """Each value as text, such as `"1/3"`, by name."""
        return {name: str(value) for name, value in self._values.items()}


def exact_values(vector: Vector) -> Mapping[str, fmpq]:
    """The vector's own FLINT rationals, for code inside the package."""
    return vector._values


def _without_zeros(coefficients: Mapping[str, Number] | Mapping[str, fmpq]) -> Vector:
    return Vector({name: value for name, value in exact_values(Vector(coefficients)).items() if value})


def terms_text(coefficients: Mapping[str, fmpq]) -> str:
    """`-x1 + 4 x2`."""
    words = []
    for name, value in coefficients.items():
        size = "" if abs(value) == 1 else f"{shortest_text(abs(value))} "
        words += ["-" if value < 0 else "+", size + quote_name(name)]
    if not words:
        return "0"
    return words[0].strip("+") + " ".join(words[1:])


@dataclass(frozen=True, eq=False, repr=False)
class _Relation:
    coefficients: Vector
    rhs: Fraction
    given: tuple[Inequality | Equation, ...]

    def _fill(
        self,
        coefficients: Mapping[str, Number] | Mapping[str, fmpq],
        rhs: Number | fmpq,
        given: Iterable[Inequality | Equation],
    ) -> None:
        conditions = tuple(given) if isinstance(given, Iterable) else (given,)
        if not all(isinstance(entry, _Relation) and not entry.given for entry in conditions):
            raise expected("a list of `Inequality` or `Equation`, with no conditions of their own", given)
        object.__setattr__(self, "given", conditions)
        object.__setattr__(self, "coefficients", _without_zeros(coefficients))
        object.__setattr__(self, "rhs", to_fraction(to_rational(rhs)))

    def _coprime(self, sign: int) -> tuple[dict[str, fmpq], fmpq]:
        values, rhs = exact_values(self.coefficients), to_rational(self.rhs)
        factor = sign * coprime_factor([*values.values(), rhs])
        return {name: value * factor for name, value in values.items()}, rhs * factor

    def _json(self, sign: int) -> dict[str, Any]:
        values, rhs = self._coprime(sign)
        entry = {"coefficients": {name: str(value) for name, value in values.items()}, "rhs": str(rhs)}
        return entry | conditions_json(self.given)

    def _identity(self) -> object:
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return False
        return self._identity() == other._identity() and {*self.given} == {*other.given}

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self}>"

    def activity(self, point: Mapping[str, Number]) -> Fraction:
        """The left side at a point.

        Args:
            point: A map from names to numbers. Variables that it omits are zero.

        Returns:
            `coefficients . point`, exactly.

        Raises:
            InputError: The point is no map from names to finite numbers.

        >>> Inequality({"x": 2, "y": 1}, 1).activity({"x": "1/3"})
        Fraction(2, 3)
        """
        is_plain = isinstance(point, dict) and all(type(name) is str for name in point)
        values = point if is_plain else exact_values(Vector(point))
        terms = exact_values(self.coefficients).items()
        return to_fraction(sum((value * to_rational(values.get(name, 0)) for name, value in terms), fmpq(0)))

    def to_sympy(self) -> Any:
        """The SymPy relation, over plain symbols of the same names.

        >>> Inequality({"x": 2}, 1).to_sympy()
        2*x <= 1
        """
        from exactfacet.sets.symbolic import relation_to_sympy

        if self.given:
            raise InputError("a local cut is no single relation of SymPy")
        return relation_to_sympy(self.coefficients, getattr(self, "sense", "="), self.rhs)

    def to_latex(self) -> str:
        r"""LaTeX for math mode. Names stay text, whatever characters they hold.

        >>> print(Inequality({"x1": "1/2"}, 1).to_latex())
        \frac{1}{2} x_{1} \le 1
        """
        from exactfacet.sets.symbolic import relation_to_latex

        conditions = ", ".join(condition.to_latex() for condition in self.given)
        return relation_to_latex(*self._displayed()) + (conditions and rf" \text{{ if }} {conditions}")

    def _displayed(self) -> tuple[Mapping[str, fmpq], str, fmpq]:
        return exact_values(self.coefficients), "=", to_rational(self.rhs)

    def __str__(self) -> str:
        values, sense, rhs = self._displayed()
        return f"{terms_text(values)} {sense} {shortest_text(rhs)}{conditions_text(self.given)}"

    def _repr_latex_(self) -> str:
        return f"${self.to_latex()}$"


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Inequality(_Relation):
    """`coefficients . x <= rhs`, or `>=`. Two are equal when one is a positive multiple of the other.

    It prints with `>=` where no coefficient would otherwise be positive: `hub >= 0`, not `-hub <= 0`.

    Args:
        coefficients: A map from names to numbers. Zeros are left out.
        rhs: The right side.
        sense: "<=" or ">=".
        name: A name for reports, which plays no part in equality.
        given: Conditions, such as a node's bounds, that make it a local cut: it is claimed where they hold.

    Raises:
        InputError: The coefficients are no map, a number is not finite, or the sense is another.

    >>> cut = Inequality({"x": "1/2", "y": -1}, 0.25, ">=")
    >>> print(cut, "|", cut.normalized())
    1/2 x - y >= 1/4 | -2 x + 4 y <= -1
    """

    sense: Literal["<=", ">="]
    name: str | None

    def __init__(
        self,
        coefficients: Mapping[str, Number] | Mapping[str, fmpq],
        rhs: Number | fmpq,
        sense: Literal["<=", ">="] = "<=",
        name: str | None = None,
        *,
        given: Iterable[Inequality | Equation] = (),
    ) -> None:
        if not isinstance(sense, str) or sense not in ("<=", ">="):
            raise InputError(f"the sense of an inequality is '<=' or '>=', not {sense!r}")
        self._fill(coefficients, rhs, given)
        object.__setattr__(self, "sense", sense)
        object.__setattr__(self, "name", None if name is None else str(name))

    @property
    def _sign(self) -> int:
        return 1 if self.sense == "<=" else -1

    def normalized(self) -> Inequality:
        """The same inequality with `<=`, in coprime integers.

        >>> Inequality({"x": "1/2", "y": -1}, 1, ">=").normalized()
        <Inequality -x + 2 y <= -2>
        """
        return Inequality(*self._coprime(self._sign), name=self.name, given=self.given)

    def violation(self, point: Mapping[str, Number]) -> Fraction:
        """By how much a point violates it, in the scale in which it is written.

        Args:
            point: A map from names to numbers. Variables that it omits are zero.

        Returns:
            A positive number outside, zero where it is tight, and a negative one inside.

        Raises:
            InputError: The point is no map from names to finite numbers.

        >>> Inequality({"x": 2}, 3, ">=").violation({"x": 1})
        Fraction(1, 1)
        """
        return self._sign * (self.activity(point) - self.rhs)

    def to_json(self) -> dict[str, Any]:
        """The normalized form, as `--json` prints it.

        >>> Inequality({"x": "1/2"}, 1, ">=").to_json()
        {'coefficients': {'x': '-1'}, 'rhs': '-2'}
        """
        return self._json(self._sign)

    def _identity(self) -> object:
        values, rhs = self._coprime(self._sign)
        return frozenset((name, int(value.p)) for name, value in values.items()), int(rhs.p)

    def _displayed(self) -> tuple[Mapping[str, fmpq], str, fmpq]:
        values, rhs = exact_values(self.coefficients), to_rational(self.rhs)
        if self.sense == "<=" and values and all(value < 0 for value in values.values()):
            return {name: -value for name, value in values.items()}, ">=", -rhs
        return values, self.sense, rhs


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Equation(_Relation):
    """`coefficients . x = rhs`. Two are equal when one is a multiple of the other.

    Args:
        coefficients: A map from names to numbers. Zeros are left out.
        rhs: The right side.
        name: A name for reports, which plays no part in equality.
        given: Conditions, such as a node's bounds, that make it a local cut: it is claimed where they hold.

    Raises:
        InputError: The coefficients are no map, or a number is not finite.

    >>> Equation({"x": "1/2", "y": -1}, 1).normalized()
    <Equation x - 2 y = 2>
    """

    name: str | None

    def __init__(
        self,
        coefficients: Mapping[str, Number] | Mapping[str, fmpq],
        rhs: Number | fmpq,
        name: str | None = None,
        *,
        given: Iterable[Inequality | Equation] = (),
    ) -> None:
        self._fill(coefficients, rhs, given)
        object.__setattr__(self, "name", None if name is None else str(name))

    def normalized(self) -> Equation:
        """The same equation in coprime integers."""
        return Equation(*self._coprime(1), name=self.name, given=self.given)

    def to_json(self) -> dict[str, Any]:
        """The form in coprime integers, as `--json` prints it.

        >>> Equation({"x": "1/2"}, 1).to_json()
        {'coefficients': {'x': '1'}, 'rhs': '2'}
        """
        return self._json(1)

    def _identity(self) -> object:
        return frozenset(Inequality(self.coefficients, self.rhs, sense) for sense in ("<=", ">="))


Stated = TypeVar("Stated", bound=Inequality | Equation)


def written_json(relation: Inequality | Equation) -> dict[str, Any]:
    """In its own scale and sense, without conditions."""
    sense = relation.sense if isinstance(relation, Inequality) else "="
    return {"coefficients": relation.coefficients.to_json(), "sense": sense, "rhs": number_text(relation.rhs)}


def renamed(relation: Stated, names: Mapping[str, str]) -> Stated:
    """The same relation and conditions, with each variable under its new name."""
    terms = {names[name]: value for name, value in exact_values(relation.coefficients).items()}
    given = [renamed(condition, names) for condition in relation.given]
    if isinstance(relation, Equation):
        return cast(Stated, Equation(terms, relation.rhs, relation.name, given=given))
    return cast(Stated, Inequality(terms, relation.rhs, relation.sense, relation.name, given=given))


def conditions_json(given: Sequence[Inequality | Equation]) -> dict[str, Any]:
    """The key that a local cut adds to its JSON, and nothing for a global one."""
    return {"given": list(map(written_json, given))} if given else {}


def conditions_text(given: Iterable[Inequality | Equation]) -> str:
    """What follows a local cut in text, and nothing for a global one."""
    listed = ", ".join(map(str, given))
    return listed and f" if {listed}"


@dataclass(frozen=True, init=False)
class Objective:
    """Maximize or minimize `coefficients . x + constant`.

    Args:
        sense: "maximize" or "minimize".
        coefficients: A map from names to numbers. Zeros are left out.
        constant: What is added to the value.

    Raises:
        InputError: The sense is another, the coefficients are no map, or a number is not finite.

    >>> print(Objective("minimize", {"x": 2}, -1))
    minimize 2 x - 1
    """

    sense: Literal["maximize", "minimize"]
    coefficients: Vector
    constant: Fraction

    def __init__(
        self,
        sense: Literal["maximize", "minimize"],
        coefficients: Mapping[str, Number] | Mapping[str, fmpq],
        constant: Number | fmpq = 0,
    ) -> None:
        if not isinstance(sense, str) or sense not in ("maximize", "minimize"):
            raise InputError(f"the sense of an objective is 'maximize' or 'minimize', not {sense!r}")
        object.__setattr__(self, "sense", sense)
        object.__setattr__(self, "coefficients", _without_zeros(coefficients))
        object.__setattr__(self, "constant", to_fraction(to_rational(constant)))

    def __str__(self) -> str:
        text = f"{self.sense} {terms_text(exact_values(self.coefficients))}"
        sign = "-" if self.constant < 0 else "+"
        return f"{text} {sign} {number_text(abs(self.constant))}" if self.constant else text

    def to_json(self) -> dict[str, Any]:
        """The keys `sense`, `coefficients` and `constant`, with numbers as text."""
        return {
            "sense": self.sense,
            "coefficients": self.coefficients.to_json(),
            "constant": number_text(self.constant),
        }
