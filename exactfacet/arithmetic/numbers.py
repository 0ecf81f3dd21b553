"""Numbers in and out. Inside the package every number is a FLINT rational; users see `Fraction`.

Digits go through FLINT, never through `int` or `str`, so Python's limit of 4,300 digits does not apply.
"""

from __future__ import annotations

import math
import numbers
import re
import unicodedata
import warnings
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from flint import fmpq, fmpz

from exactfacet.errors import InputError, InputWarning
from exactfacet.limits import MAX_DIGITS, MAX_EXPONENT
from exactfacet.patterns import lazy_pattern

Number = int | float | str | Fraction | Decimal

ZERO = fmpq(0)
ONE = fmpq(1)

VULGAR_FRACTIONS = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"

_VULGAR = lazy_pattern(rf"([+-]?)([0-9]*) ?([{VULGAR_FRACTIONS}])")
_POWER_OF_TEN = lazy_pattern(r"\s*[×·⋅]\s*10(?:\^([+-]?[0-9]+)|([⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))\Z")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eEdD]([+-]?)([0-9]+))?")
_TEN = fmpz(10)
_SHORT = 40
_POWERS_OF_TEN = [10**power for power in range(_SHORT + 100)]


class NearestFraction:
    """Reads each decimal as the nearest fraction with a denominator up to a limit, and notes the changes."""

    def __init__(self, denominator: int) -> None:
        self.denominator = denominator
        self._largest: tuple[fmpq, str, fmpq] | None = None

    def rounded(self, value: fmpq, text: str) -> fmpq:
        if value.q <= self.denominator:
            return value
        nearest = to_rational(to_fraction(value).limit_denominator(self.denominator))
        if self._largest is None or abs(nearest - value) > self._largest[0]:
            self._largest = abs(nearest - value), text, nearest
        return nearest

    def take_report(self) -> str | None:
        """The largest change since the last report, in words; None if nothing has changed."""
        if self._largest is None:
            return None
        (change, text, nearest), self._largest = self._largest, None
        return (
            f"decimals are read as the nearest fractions with a denominator up to {self.denominator:,}; "
            f"the largest change is {approximate_text(change, 3)}, from {_quoted(text)} to {nearest}"
        )


Floats = Literal["decimal", "binary"] | NearestFraction
"""What a decimal or a float stands for: itself, its nearest double, or a fraction near it."""


def floats_from(floats: Floats, nearest_fraction: int | None) -> Floats:
    """One value for the two keywords of a public function, to be passed on as `floats`.

    >>> parse_number("0.3333", floats_from("decimal", 100))
    1/3
    """
    check_floats(floats)
    if nearest_fraction is None:
        return floats
    is_whole = isinstance(nearest_fraction, numbers.Integral) and not isinstance(nearest_fraction, bool)
    if not is_whole or nearest_fraction < 1:
        raise InputError(
            f"the nearest fraction needs its largest denominator, 1 or more, not {nearest_fraction!r}"
        )
    if floats == "binary":
        raise InputError("a decimal is read as its nearest double or as its nearest fraction, not as both")
    return NearestFraction(int(nearest_fraction))


def report_rounding(floats: Floats, source: str | None = None) -> None:
    """Warn of the largest change that reading decimals as nearest fractions has made since the last call."""
    if isinstance(floats, NearestFraction) and (message := floats.take_report()):
        warnings.warn(str(InputError(message, source)), InputWarning, stacklevel=3)


def parse_number(text: str, floats: Floats = "decimal") -> fmpq:
    """Read an integer, a decimal or a fraction. With `floats="binary"` a decimal is its nearest double.

    >>> parse_number("-1.5D2"), parse_number("9/10"), parse_number("0.1", "binary")
    (-150, 9/10, 3602879701896397/36028797018963968)
    >>> parse_number("−1½"), parse_number("2×10⁻³")
    (-3/2, 1/500)
    """
    if not text.isascii():
        text = text.replace("−", "-").replace("–", "-").replace("⁄", "/")
        if vulgar := _VULGAR.fullmatch(text):
            size = _parse_decimal(vulgar[2] or "0", text) + parse_number(
                unicodedata.normalize("NFKC", vulgar[3])
            )
            return -size if vulgar[1] == "-" else size
        if power := _POWER_OF_TEN.search(text, max(len(text) - 40, 0)):
            exponent = unicodedata.normalize("NFKC", power[1] or power[2]).replace("−", "-")
            text = f"{text[: power.start()]}e{exponent}"
    elif len(text) <= _SHORT and floats == "decimal":
        # Nearly every number of a model is a short plain decimal.
        whole, _, decimals = text.partition(".")
        if (whole.removeprefix("-") + decimals).isdigit():
            return fmpq(int(whole + decimals), _POWERS_OF_TEN[len(decimals)])
        # NumPy and C's printf add an exponent of two digits.
        decimals, exponent = decimals[:-4], decimals[-4:]
        if exponent[:2] in ("e-", "e+") and len(exponent) == 4 and exponent[2:].isdigit():
            digits, shift = whole + decimals, len(decimals) - int(exponent[1:])
            if (whole.removeprefix("-") + decimals).isdigit():
                return fmpq(int(digits) * _POWERS_OF_TEN[max(-shift, 0)], _POWERS_OF_TEN[max(shift, 0)])
    top, slash, bottom = text.partition("/")
    if slash:
        denominator = _parse_decimal(bottom.strip(), text)
        if not denominator:
            raise InputError(f"{_quoted(text)} has a zero denominator")
        return _parse_decimal(top.strip(), text) / denominator
    value = _parse_decimal(text, text)
    if floats == "decimal":
        return value
    if isinstance(floats, NearestFraction):
        return floats.rounded(value, text)
    check_floats(floats)
    try:
        return fmpq(*to_float(value).as_integer_ratio())
    except OverflowError:
        raise InputError(f"{_quoted(text)} is too large for a double") from None


def check_floats(floats: object) -> None:
    if not isinstance(floats, NearestFraction) and str(floats) not in ("decimal", "binary"):
        raise InputError(f"floats must be 'decimal' or 'binary', not {floats!r}")


def _parse_decimal(text: str, whole_text: str) -> fmpq:
    match = _DECIMAL.fullmatch(text)
    if match is None:
        if text.lstrip("+-").lower() in ("nan", "inf", "infinity"):
            raise InputError(f"expected a finite number, found {_quoted(whole_text)}")
        comma = re.fullmatch(r"[+-]?[0-9.]+,[0-9.,]+", text)
        hint = "; write decimals with a point, and no thousands separator" if comma else ""
        raise InputError(f"expected a number, found {_quoted(whole_text)}{hint}")
    sign, whole, decimals, exponent_sign, exponent = match.groups("")
    digits = whole + decimals
    if len(digits) > MAX_DIGITS:
        raise InputError(f"a number of {len(digits):,} digits is past the limit of {MAX_DIGITS:,}")
    shift = -len(decimals)
    if exponent:
        exponent = exponent.lstrip("0") or "0"
        if len(exponent) > 9 or int(exponent) > MAX_EXPONENT:
            raise InputError(f"the exponent of {_quoted(whole_text)} is past the limit of {MAX_EXPONENT:,}")
        shift += int(exponent_sign + exponent)
    mantissa = -fmpz(digits) if sign == "-" else fmpz(digits)
    return fmpq(mantissa * _TEN**shift) if shift >= 0 else fmpq(mantissa, _TEN**-shift)


def _quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")


def to_rational(value: object, floats: Floats = "decimal") -> fmpq:
    """Take any number that a Python caller may pass. A float means its shortest decimal by default."""
    if isinstance(value, fmpq):
        return value
    if isinstance(value, int | fmpz):
        return fmpq(value)
    if isinstance(value, str):
        return parse_number(value.strip(), floats)
    if isinstance(value, Fraction | numbers.Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal):
        return parse_number(str(value), floats)
    if getattr(value, "is_Float", False):
        return _from_sympy_float(value, floats)
    if isinstance(value, numbers.Real):
        if floats == "binary" and math.isfinite(value):
            return fmpq(*float(value).as_integer_ratio())
        # `str` gives the shortest decimal of a NumPy float in its own precision.
        return parse_number(str(value), floats)
    raise InputError(f"expected a number, found {_quoted(str(value))} of type {type(value).__name__}")


def _from_sympy_float(value: Any, floats: Floats) -> fmpq:
    # SymPy prints a double with 15 digits, which may not identify it.
    double = float(value)
    is_double = value._prec == 53 and math.isfinite(double) and not value - double
    return to_rational(double if is_double else str(value), floats)


def to_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def to_float(value: fmpq) -> float:
    """The correctly rounded double. Raises OverflowError past the range of doubles."""
    return int(value.p) / int(value.q)


def number_text(value: fmpq | Fraction | int) -> str:
    """`7/2` or `-3`, however long."""
    return str(to_rational(value))


def shortest_text(value: fmpq | Fraction) -> str:
    """The fraction, or a shorter decimal that equals it exactly.

    >>> shortest_text(fmpq(1, 2)), shortest_text(fmpq(-3333, 10000)), shortest_text(fmpq(1, 3))
    ('1/2', '-0.3333', '1/3')
    """
    exact = to_rational(value)
    fraction = str(exact)
    if exact.q == 1 or len(fraction) > 200 or _TEN**100 % exact.q:
        return fraction
    return min(fraction, approximate_text(exact, 200), key=len)


def approximate_text(value: fmpq | Fraction, digits: int = 6) -> str:
    """A short decimal for people, also past the range of doubles."""
    from decimal import MAX_EMAX, MIN_EMIN, Context

    exact = to_rational(value)
    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    rounded = context.divide(Decimal(str(exact.p)), Decimal(str(exact.q)))
    return format(rounded, "g")
