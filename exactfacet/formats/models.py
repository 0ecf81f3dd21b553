"""Sets from the model objects of solvers and modelling libraries, and back to pycddlib."""

from __future__ import annotations

import importlib
from typing import Any

from exactfacet.arithmetic.numbers import ZERO, Floats, floats_from, report_rounding, to_fraction, to_rational
from exactfacet.errors import InputError
from exactfacet.extras import require
from exactfacet.formats.polytopes.writers import cdd_matrix, cdd_objective
from exactfacet.formats.writing import single_body
from exactfacet.sets.arrays import is_from
from exactfacet.sets.pieces import Generators
from exactfacet.sets.polyhedron import Polyhedron, checked_set
from exactfacet.sets.refusals import expected

# Each has a module of the same name in `formats.objects`.
_PACKAGES = ("cdd", "gurobipy", "highspy", "mip", "pulp", "pyomo", "pyscipopt")


def from_model(model: Any, *, floats: Floats = "decimal", nearest_fraction: int | None = None) -> Polyhedron:
    """The set of a model that another library holds, with its names, integer variables and objective.

    Args:
        model: A model of Pyomo, PuLP, python-mip, gurobipy or PySCIPOpt, a highspy `Highs` or `HighsLp`, or a
            pycddlib matrix or polyhedron.
        floats: A double means its shortest decimal; with "binary", its exact value.
        nearest_fraction: Reads each double as the nearest fraction with at most this denominator.

    Returns:
        The polyhedron or, with integer variables, its integer hull. It is a copy.

    Raises:
        InputError: The object is no such model, or it has a part that is not read, which is named.

    >>> import highspy
    >>> solver = highspy.Highs()
    >>> solver.silent()
    >>> row = solver.addConstr(2 * solver.addIntegral(name="x") <= 3)
    >>> from_model(solver)
    <Polyhedron: the integer hull of 1 row over 1 variable (1 integer)>
    """
    floats = floats_from(floats, nearest_fraction)
    for package in _PACKAGES:
        if is_from(model, package):
            reader = importlib.import_module(f"exactfacet.formats.objects.{package}")
            if reader.is_model(model):
                polyhedron: Polyhedron = reader.read(model, floats)
                report_rounding(floats)
                return polyhedron
    raise expected("a model of Pyomo, PuLP, python-mip, gurobipy, PySCIPOpt, highspy or pycddlib", model)


def to_cdd(polyhedron: Polyhedron) -> Any:
    """The set as an exact pycddlib matrix, with its objective.

    Args:
        polyhedron: A set of plain rows or of generators, without integer or hidden variables.

    Returns:
        A `cdd.gmp` matrix, whose columns after the first are in the order of `variables`.

    Raises:
        InputError: The set is an integer hull, a projection, a split or a union.
        MissingDependencyError: pycddlib is not installed.

    >>> to_cdd(Polyhedron.from_inequalities(["2 x <= 1"])).array
    [[Fraction(1, 1), Fraction(-2, 1)]]
    """
    cdd, gmp = (require(module, "cdd", "to_cdd") for module in ("cdd", "cdd.gmp"))
    body = single_body(checked_set(polyhedron), "a cdd matrix")
    if polyhedron.integer_variables:
        raise InputError("a cdd matrix cannot hold integer variables; relax the set")
    if polyhedron.variables != body.columns:
        raise InputError("a cdd matrix cannot hold a projection")
    rows, linearity = cdd_matrix(body)
    kind = cdd.RepType.GENERATOR if isinstance(body, Generators) else cdd.RepType.INEQUALITY
    if not rows:
        # A matrix without rows has no width. The row 1 >= 0 keeps the whole space, and -1 >= 0 the empty set.
        rows = [[to_rational(-1 if isinstance(body, Generators) else 1), *(ZERO for _ in body.columns)]]
        kind = cdd.RepType.INEQUALITY
    array = [list(map(to_fraction, row)) for row in rows]
    matrix = gmp.matrix_from_array(array, lin_set=linearity, rep_type=kind)
    if polyhedron.objective is not None:
        matrix.obj_type = cdd.LPObjType.MAX if polyhedron.objective.sense == "maximize" else cdd.LPObjType.MIN
        matrix.obj_func = list(map(to_fraction, cdd_objective(polyhedron, body.columns)))
    return matrix
