"""Models, brute force, and an audit of a loop that reads its saved certificates and nothing else."""

import io
import json
from fractions import Fraction
from itertools import product
from random import Random

from click.testing import CliRunner
from hypothesis import strategies as st

import exactfacet as ef
from exactfacet.applications.models import body_of
from exactfacet.certificates.writer import set_json
from exactfacet.cli.main import cli
from exactfacet.testing.strategies import polyhedra


def model_of(text):
    return ef.read(io.StringIO(text.replace(";", "\n") + "\nEnd"), format="lp")


def run(*arguments):
    return CliRunner().invoke(cli, [str(argument) for argument in arguments], catch_exceptions=False)


def json_lines(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def dense_packing(seed, variables=8, rows=4):
    random, names = Random(seed), [f"x{k}" for k in range(1, variables + 1)]
    weights = [{name: random.randint(1, 30) for name in names} for _ in range(rows)]
    relations = [ef.Inequality(row, sum(row.values()) // 2) for row in weights] + [
        f"0 <= {n} <= 1" for n in names
    ]
    gains = ef.Objective("maximize", {name: random.randint(1, 30) for name in names})
    return ef.Polyhedron.from_inequalities(relations, integers=names).with_objective(gains)


def draw_model(draw):
    """A degenerate mixed-integer model, perhaps infeasible or unbounded."""
    rows = draw(
        polyhedra("polytope", "flat", "unbounded", "lines", "empty", min_variables=3, max_variables=4)
    )
    names = rows.variables
    relations = [
        ef.Inequality({names[k]: a for k, a in row.coefficients.items()}, row.upper)
        for row in body_of(rows).rows
    ]
    master, sense = names[: draw(st.integers(1, 2))], draw(st.sampled_from(["maximize", "minimize"]))
    goal = ef.Objective(sense, {name: draw(st.integers(-2, 2)) for name in names}, draw(st.integers(0, 1)))
    return ef.Polyhedron.from_inequalities(relations, variables=names, integers=master).with_objective(goal)


def is_feasible(model, point):
    body = body_of(model)
    values = [Fraction(point[name]) for name in body.columns]
    levels = values + [
        sum(Fraction(str(a)) * values[k] for k, a in row.coefficients.items()) for row in body.rows
    ]
    lower, upper = (
        [*body.lower, *(row.lower for row in body.rows)],
        [*body.upper, *(r.upper for r in body.rows)],
    )
    return all(values[k].denominator == 1 for k in body.integers) and all(
        (low is None or level >= Fraction(str(low))) and (high is None or level <= Fraction(str(high)))
        for level, low, high in zip(levels, lower, upper, strict=True)
    )


def value_at(model, point):
    return model.objective.constant + sum(a * point[name] for name, a in model.objective.coefficients.items())


def binary_points(model):
    grid = (dict(zip(model.variables, p, strict=True)) for p in product((0, 1), repeat=len(model.variables)))
    return [point for point in grid if is_feasible(model, point)]


def audit(folder, model=None, projection=None):
    """Every file is accepted, and every row beyond the model's is a cut that an earlier file proves.

    Cuts come from splits of `model` on its integer variables, or from `projection`.
    Returns the master's claim.
    """
    stored = {path.stem: json.loads(path.read_text()) for path in folder.glob("*.json")}
    assert all(ef.check(certificate) for certificate in stored.values())
    count, proven = sum(name.startswith("cut") for name in stored), {}
    own = set_json(model if projection is None else projection)["pieces"][0]

    def rests_on_the_model(piece):
        for row in piece["rows"]:
            assert (
                row in own["rows"] or (row["coefficients"], row["upper"], row["lower"]) == proven[row["name"]]
            )
        for side in ("lower", "upper"):
            bounds = dict(zip(own["columns"], own[side], strict=True))
            assert piece[side] == [bounds[name] for name in piece["columns"]]

    for name in (f"cut{number}" for number in range(1, count + 1)):
        claim, (piece,) = stored[name]["claim"], stored[name]["set"]["pieces"]
        assert claim["verdict"] in ("facet", "improper", "face", "slack")
        rests_on_the_model(piece)
        if "split" in piece:
            assert set(piece["split"]["coefficients"]) <= set(model.integer_variables)
        proven[name] = (claim["cut"]["coefficients"], claim["cut"]["rhs"], None)
    own = own if model is None else set_json(model)["pieces"][0]
    rests_on_the_model(stored["master"]["set"]["pieces"][0])
    return stored["master"]["claim"]
