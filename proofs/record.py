"""What a script uses to state a claim and to back it."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

import exactfacet as ef
from exactfacet.sets.parsing import as_inequality

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"


class UnprovenError(Exception):
    """A step of a script does not hold."""


def require(holds: object, statement: str) -> None:
    if not holds:
        raise UnprovenError(statement)


def example(name: str) -> ef.Polyhedron:
    return ef.read(EXAMPLES / name)


def cut(text: str) -> ef.Inequality:
    """An inequality over x1 and x2."""
    return as_inequality(text, ("x1", "x2"))


def is_identity(left: Any, right: Any) -> bool:
    """Whether two SymPy matrix expressions agree, whatever the sizes and entries of their symbols."""
    return bool((left - right).expand().doit().is_ZeroMatrix)


@dataclass
class Record:
    """A script's rows of the table, and its certificates, each with the keys that the script relies on."""

    claims: list[tuple[str, str]] = field(default_factory=list)
    certificates: dict[str, tuple[dict[str, Any], tuple[str, ...]]] = field(default_factory=dict)

    def conclude(self, claim: str, result: str) -> None:
        self.claims.append((claim, result))

    def keep(self, name: str, result: Any, verdict: str, **expected: object) -> None:
        """Require the verdict and the fields, and that the checker accepts the certificate."""
        for key, value in {"verdict": verdict, **expected}.items():
            found = getattr(result, key)
            wanted = Fraction(value) if isinstance(found, Fraction) and isinstance(value, str) else value
            require(found == wanted, f"{name}: {key} is {found}, not {value}")
        certificate = result.certificate
        outcome = ef.check(certificate)
        require(outcome, f"{name}: {outcome.reason}")
        require(name not in self.certificates, f"{name}: the name is used twice")
        self.certificates[name] = (
            certificate,
            ("command", "verdict", "point" * (verdict == "inside"), *expected),
        )
