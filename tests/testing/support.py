"""Second opinions for these tests: pycddlib's facets and vertices, from a case's float inputs alone."""

import importlib.util
import json
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
from click.testing import CliRunner

from exactfacet import Inequality
from exactfacet.cli.main import cli
from exactfacet.testing import FAMILIES, cases

SAMPLE = Path(__file__).resolve().parent / "truth" / "frozen" / "format1.jsonl"
EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "float_separator.py"


@cache
def every_family():
    """Five cases of each family, so every level of hardness occurs."""
    return cases("all", 5 * len(FAMILIES), seed=3)


@cache
def float_separator():
    spec = importlib.util.spec_from_file_location("float_separator", EXAMPLE)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.separate


def run(*arguments, input=None):
    return CliRunner().invoke(cli, list(map(str, arguments)), input=input, catch_exceptions=False)


def objects(text):
    return [json.loads(line) for line in text.splitlines()]


def write_lines(path, entries):
    path.write_text("".join(json.dumps(entry) + "\n" for entry in entries))
    return path


def combined(*terms, shift=0):
    """The inequality sum(weight * relation), with `shift` added to its right side."""
    names = dict.fromkeys(name for _, relation in terms for name in relation.coefficients)
    form = {name: sum(w * relation.coefficients.get(name, 0) for w, relation in terms) for name in names}
    return Inequality(form, shift + sum(weight * relation.rhs for weight, relation in terms))


class Enumerated:
    """The projection of a case's rows: its points, rays, facets and equations."""

    def __init__(self, case):
        gmp = pytest.importorskip("cdd.gmp", reason="pycddlib is not installed")
        import cdd

        inputs, self.names = case.inputs(), case.polyhedron.variables
        columns, size = inputs["columns"], len(self.names)
        bounds = zip(columns, inputs["lower"], inputs["upper"], strict=True)
        rows = [{"coefficients": {name: 1}, "lower": low, "upper": high} for name, low, high in bounds]
        array = [[1] + [0] * len(columns)]
        for row in rows + inputs["rows"]:
            form = [Fraction(row["coefficients"].get(name, 0)) for name in columns]
            for sign, side in ((1, row["upper"]), (-1, row["lower"])):
                if side is not None:
                    array.append([sign * Fraction(side), *(-sign * a for a in form)])
        matrix = gmp.matrix_from_array(array, rep_type=cdd.RepType.INEQUALITY)
        found = gmp.copy_generators(gmp.polyhedron_from_matrix(matrix))
        lines = [[-a for a in row] for number, row in enumerate(found.array) if number in found.lin_set]
        generators = sorted({tuple(row[: size + 1]) for row in found.array + lines if any(row[: size + 1])})
        if not any(row[0] for row in generators):
            generators.append((1, *[0] * size))  # pycddlib leaves out the apex of a cone.
        self.points, self.rays = (
            [dict(zip(self.names, row[1:], strict=True)) for row in generators if row[0] == kind]
            for kind in (1, 0)
        )
        matrix = gmp.matrix_from_array(generators, rep_type=cdd.RepType.GENERATOR)
        outer = gmp.copy_inequalities(gmp.polyhedron_from_matrix(matrix))
        gmp.matrix_canonicalize(outer)
        sides = [
            Inequality(dict(zip(self.names, [-a for a in r[1:]], strict=True)), r[0]) for r in outer.array
        ]
        self.equations = [side for number, side in enumerate(sides) if number in outer.lin_set]
        self.facets = [
            side
            for number, side in enumerate(sides)
            if number not in outer.lin_set and any(not side.violation(point) for point in self.points)
        ]

    def face(self, cut):
        """The tight generators, which name a face whatever equations its inequality carries."""
        tight = [cut.violation(point) == 0 for point in self.points]
        return (*tight, *(cut.activity(ray) == 0 for ray in self.rays))

    def is_valid(self, cut):
        levels = [*map(cut.violation, self.points), *map(cut.activity, self.rays)]
        return max(levels) <= 0


@cache
def enumerated(case):
    return Enumerated(case)
