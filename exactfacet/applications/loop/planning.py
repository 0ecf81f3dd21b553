"""`cutloop`: from a model and a source of cuts to a master and a separator."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from exactfacet.applications.cglp.separating import check_centres
from exactfacet.applications.choices import DEFAULT_MAX_BITS, NORMALIZATIONS_FOR
from exactfacet.applications.loop.progress import Loop, LoopVerdict, Round
from exactfacet.applications.loop.rounds import Plan, Run
from exactfacet.applications.loop.separators import ProjectionSeparator, Rule
from exactfacet.applications.loop.splits import SplitSeparator
from exactfacet.applications.models import body_of, objective_of, restricted, source_of
from exactfacet.applications.problems.benders import benders_projection
from exactfacet.applications.problems.dantzig_wolfe import dual_solution
from exactfacet.applications.problems.disjunctions import given_split
from exactfacet.applications.problems.flows import Network
from exactfacet.arithmetic.numbers import Floats
from exactfacet.arithmetic.vectors import Sparse, add_multiple
from exactfacet.deadline import time_limited
from exactfacet.errors import InputError, LimitReachedError
from exactfacet.files import PathLike
from exactfacet.formats.points import read_point
from exactfacet.queries.results import proof_of
from exactfacet.sets.linear import Vector
from exactfacet.sets.parsing import as_point
from exactfacet.sets.polyhedron import Polyhedron, polyhedron_of, to_point

RuleOn = Callable[[Polyhedron], Rule]


def cutloop(
    model: Polyhedron | Network,
    cuts_from: str,
    *,
    extended: Polyhedron | None = None,
    master: str | Iterable[str] | None = None,
    splits: str | Iterable[Any] = "general",
    normalization: str = "core",
    origin: Any = None,
    core: Any = None,
    relax: bool = False,
    dual: bool = False,
    max_rounds: int | None = None,
    cuts_per_round: int | None = None,
    max_bits: int = DEFAULT_MAX_BITS,
    certificates: PathLike | None = None,
    on_round: Callable[[Round], object] | None = None,
    no_float: bool = False,
    time_limit: float | None = None,
    floats: Floats = "decimal",
) -> Loop:
    """Optimize a model by cuts that are each certified.

    Args:
        model: Rows with an objective, or a network.
        cuts_from: `split`, `extended` or `benders`.
        extended: A formulation over some of the model's variables, unless that is a network or projected.
        master: Benders' master variables (default: the integer ones).
        splits: `general`, `variables`, or the only splits to use, each given by one side.
        normalization, origin, core: As for `separate_by`. A point may also be the `Path` of its file.
        relax: Drop integrality.
        dual: Solve the relaxation by Benders' method, and return its dual solution too.
        max_rounds, cuts_per_round: The most rounds, and the most cuts in one.
        max_bits: A split cut with longer numbers is rounded.
        certificates: A folder that gets each proof as soon as it exists.
        on_round: Called with each round as it ends.
        no_float, time_limit, floats: As for `separate`.
    Returns:
        The verdict and the rounds. At a limit it is `undecided`, with the best bound proven.
    Raises:
        InputError: The model has no objective, or an argument does not go with the source of cuts.

    >>> loop = cutloop(Network([(0, 1, 1, 10), (1, 2, 1, 10), (0, 2, 3, 12)], {1: 2, 2: 1}), "extended")
    >>> print(loop.verdict, loop.objective)
    optimal 24
    """
    _check_choices(cuts_from, normalization, extended, master or dual or None, splits)
    check_centres(normalization, origin, core)
    counts = (("max_rounds", max_rounds, 0), ("cuts_per_round", cuts_per_round, 1), ("max_bits", max_bits, 1))
    for name, count, least in counts:
        if count is not None and (not isinstance(count, int) or count < least):
            raise InputError(f"{name} is a whole number, {least} or more, not {count!r}")
    if isinstance(model, Network):
        extended = extended or model.projection()
        model = model.single_commodity()
    whole = polyhedron_of(body_of(model), objective_of(model), model.name)
    rule_on = partial(_rule, normalization, origin, core, no_float, floats)
    if cuts_from == "split":
        plan = _split_plan(whole.relax() if relax else whole, rule_on, splits, max_bits, floats)
    elif cuts_from == "extended":
        plan = _extended_plan(model.relax() if relax else model, rule_on, extended)
    else:
        plan = _benders_plan(whole, rule_on, master, relax or dual)
    subject = str(whole.relax() if relax or dual else whole)
    subject += "" if extended is None or cuts_from != "extended" else f", within {plan.separator.polyhedron}"
    with time_limited(time_limit):
        loop = Run(plan, certificates, max_rounds, cuts_per_round, on_round).finish(subject)
        if cuts_from == "benders" and loop.point is not None:
            loop = _in_model_terms(loop, whole)
        return _with_dual(loop, whole, plan) if dual and loop.verdict == "optimal" else loop


def _rule(
    normalization: str, origin: Any, core: Any, no_float: bool, floats: Floats, separated: Polyhedron
) -> Rule:
    """The caller may never have seen the set that cuts come from, so a point of it may come as a path."""

    def point(given: Any) -> Vector | None:
        if isinstance(given, os.PathLike):
            return read_point(os.fspath(given), separated, floats=floats)
        return None if given is None else as_point(given, separated.variables, floats)

    return Rule(normalization, point(origin), point(core), no_float)


def _split_plan(model: Polyhedron, rule_on: RuleOn, splits: Any, max_bits: int, floats: Floats) -> Plan:
    rule = rule_on(model)
    if not (isinstance(splits, str) and splits in ("variables", "general")):
        splits = [given_split(model, s, floats) for s in ([splits] if isinstance(splits, str) else splits)]
    return Plan(model, SplitSeparator(model, rule, splits, max_bits))


def _extended_plan(model: Polyhedron, rule_on: RuleOn, extended: Polyhedron | None) -> Plan:
    if (len(model.variables) < len(body_of(model).columns)) == (extended is not None):
        cause = "give either an extended formulation, or the variables of the model to keep or to drop"
        raise InputError(cause, source_of(model))
    if extended is None:
        first, projection = _kept_rows(model, model.integer_variables), model.relax()
    elif shared := set(model.variables) & set(extended.variables):
        first, projection = model, extended.relax().project(shared)
    else:
        raise InputError("the extended formulation has no variable of the model", source_of(extended))
    exact = set(model.integer_variables) <= set(first.variables)
    return Plan(first, ProjectionSeparator(projection, rule_on(projection)), exact=exact)


def _benders_plan(
    model: Polyhedron, rule_on: RuleOn, master: str | Iterable[str] | None, relax: bool
) -> Plan:
    projection = benders_projection(model, master)
    first = _kept_rows(projection, () if relax else model.integer_variables)
    separator = ProjectionSeparator(projection, rule_on(projection), eta=projection.variables[-1])
    return Plan(first, separator, branches=True)


def _with_dual(loop: Loop, model: Polyhedron, plan: Plan) -> Loop:
    last, cuts = dict(loop.proofs)["master"].polyhedron, {cut.cut.name: cut.cut for cut in loop.cuts}
    rows = [cuts[row.name] for row in body_of(last).rows[len(body_of(plan.model).rows) :]]
    with suppress(LimitReachedError):
        dual = dual_solution(model, plan.separator.polyhedron, last, rows, plan.separator.rule.no_float)
        return replace(loop, dual=dual)
    return replace(loop, verdict=LoopVerdict.UNDECIDED)


def _check_choices(cuts_from: str, normalization: str, extended: Any, master: Any, splits: Any) -> None:
    if cuts_from not in NORMALIZATIONS_FOR:
        raise InputError(f"cuts come from {', '.join(NORMALIZATIONS_FOR)}, not {cuts_from!r}")
    if normalization not in (allowed := NORMALIZATIONS_FOR[cuts_from]):
        raise InputError(
            f"{cuts_from} cuts take the normalizations {', '.join(allowed)}, not {normalization!r}"
        )
    for owner, value, noun in (
        ("extended", extended, "an extended formulation"),
        ("benders", master, "master variables or a dual"),
        ("split", None if splits == "general" else splits, "splits"),
    ):
        if value is not None and owner != cuts_from:
            raise InputError(f"only cuts from {owner!r} take {noun}")


def _kept_rows(projection: Polyhedron, integers: Iterable[str]) -> Polyhedron:
    """The first master: the rows and bounds that use kept variables alone."""
    body, kept, whole = body_of(projection), set(projection.variables), set(integers)
    objective = objective_of(projection)
    if hidden := [name for name in objective.coefficients if name not in kept]:
        cause = f"the objective uses the hidden variable {hidden[0]!r}; keep it, or take Benders cuts"
        raise InputError(cause, source_of(projection))
    own = restricted(body, [column for column, name in enumerate(body.columns) if name in kept])
    marked = frozenset(column for column, name in enumerate(own.columns) if name in whole)
    return polyhedron_of(replace(own, integers=marked), objective, projection.name)


def _in_model_terms(loop: Loop, model: Polyhedron) -> Loop:
    """The proof that the master's point is inside the projection holds the subproblem's solution."""
    values: Sparse = {}
    for witness in proof_of(dict(loop.proofs)["inside"]).point:
        add_multiple(values, witness.weight, witness.values)
    return replace(loop, point=to_point(model.variables, values))
