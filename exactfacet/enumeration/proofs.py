"""The certificates of lists, in the format that `list_checker` reads."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from exactfacet.activity import report
from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import Sparse, combine, sparse
from exactfacet.certificates.checker import RejectedError
from exactfacet.certificates.evidence import Proof
from exactfacet.certificates.list_checker import (
    FORMATS,
    MAX_PAIRS,
    MAX_STEPS,
    Checker,
    TooLargeError,
    Vector,
    Walk,
    members,
)
from exactfacet.certificates.writer import Json, certificate_json, equation_of, set_json
from exactfacet.deadline import check_deadline
from exactfacet.enumeration.lists import Lists
from exactfacet.errors import InternalError, LimitReachedError
from exactfacet.lp.solver import maximize
from exactfacet.lp.system import Optimal, System
from exactfacet.sets.polyhedron import Polyhedron

# A walk this short ends before igraph would be imported.
_SHORT_WALK = 1_000_000
MAX_ENTRIES = 50_000


def _by_name(vector: Sparse, variables: Sequence[str]) -> dict[str, str]:
    return {variables[k]: str(value) for k, value in sorted(vector.items()) if k < len(variables)}


def _row_json(row: Sparse, variables: Sequence[str]) -> Json:
    return {"coefficients": _by_name(row, variables), "rhs": str(-row.get(len(variables), ZERO))}


def _base(polyhedron: Polyhedron, lists: Lists, rows: Sequence[Sparse], with_generators: bool) -> Json:
    """The proof for checker.py that the rows are facets.

    The format of lists states it as a claim of `strengthen` on the sum of the rows, whose terms they are.
    """
    variables, whole = polyhedron.variables, lists.hull.whole
    if with_generators:
        known = [replace(witness, spread=False) for witness in whole.witnesses]
        whole = replace(whole, witnesses=[*whole.witnesses, *(w for w in lists.inner if w not in known)])
    claim = {
        "command": "strengthen",
        "verdict": "implied",
        "dimension": whole.dimension,
        "cut": _row_json(combine(dict.fromkeys(range(len(rows)), ONE), rows), variables),
        "facets": [_row_json(row, variables) | {"multiplier": "1"} for row in rows],
        "equations": [equation_of(variables, row).to_json() | {"multiplier": "0"} for row in whole.equations],
        "slack": "0",
    }
    proof = Proof(dict(lists.hull.empty), whole, facets=[lists.facet_proof(row) for row in rows])
    return {key: value for key, value in certificate_json(polyhedron, claim, proof).items() if key != "set"}


def _validity(polyhedron: Polyhedron, lists: Lists, rows: Sequence[Sparse], with_generators: bool) -> Json:
    """The start of a proof: why the rows are valid, where the set's own generators do not show that."""
    if lists.is_of_points:
        return {}
    if lists.integer_points:
        return {"points": [_by_name(point.position, polyhedron.variables) for point in lists.integer_points]}
    return {"base": _base(polyhedron, lists, rows, with_generators)}


def facets_section(polyhedron: Polyhedron, lists: Lists, rows: Sequence[Sparse], claimed: list[Json]) -> Json:
    """The entry `list` of a certificate, which proves that each claimed form of one of `rows` is a facet."""
    proof = _validity(polyhedron, lists, rows, with_generators=False)
    return {"format": FORMATS["points" in proof], "claim": {"facets": claimed}, "proof": proof}


def require_provable(lists: Lists) -> None:
    """Raise LimitReachedError for lists so long that even writing out a doomed proof would take minutes."""
    if max(len(lists.facets), sum(map(len, lists.generators or ()))) > MAX_ENTRIES:
        raise LimitReachedError(
            f"completeness is proven up to the limit of {MAX_ENTRIES:,} facets or vertices"
        )


def complete_certificate(polyhedron: Polyhedron, lists: Lists, claim: Json) -> Json:
    """Prove the claim's lists complete, and confirm the proof by the checker's own steps.

    Args:
        polyhedron: A nonempty set.
        lists: Its lists. The one that the claim lacks is found, if the proof needs it.
        claim: The description, with `facets`, or `vertices`, `rays` and `lines`, or all four.

    Raises:
        LimitReachedError: The time limit has passed, or the proof would pass the checker's limits.
    """
    variables, proof = polyhedron.variables, Json()
    if lists.is_plain:
        if "vertices" not in claim:
            kinds = lists.find_generators()._asdict()
            proof |= {key: [_by_name(vector, variables) for vector in kind] for key, kind in kinds.items()}
    else:
        lists.find_facets()
        if len(lists.facets) * len(lists.inner) > MAX_PAIRS:
            raise LimitReachedError(f"facets times points pass the limit of {MAX_PAIRS:,} for completeness")
        proof = _validity(polyhedron, lists, lists.facets, with_generators=True)
        if "base" not in proof and "facets" not in claim:
            proof["facets"] = [_row_json(row, variables) for row in lists.facets]
    require_provable(lists)
    report("proving that the list is complete", is_step=True)
    name = FORMATS["points" in proof]
    certificate: Json = {"format": name, "set": set_json(polyhedron), "claim": claim, "proof": proof}
    try:
        checker = _TimedChecker(certificate["set"], certificate)
        checker.tabulate()
        if weights := _cancelling_weights(checker.generators, checker.lies_on, len(checker.rows)):
            proof["line_weights"] = weights
        if weights := _cancelling_weights(checker.rows, checker.holds, len(checker.generators)):
            proof["equation_weights"] = weights
        checker.find_spaces()
        # This comes first because it refuses a very long list soonest.
        checker.compare_claim(_TimedWalk())
        proof |= _short_walk(checker)
    except TooLargeError as error:
        raise LimitReachedError(str(error)) from None
    except RejectedError as error:
        raise InternalError(f"an enumerated list fails its proof: {error}") from None
    return certificate


class _TimedChecker(Checker):
    def held_by(self, row: Vector) -> int:
        check_deadline()
        return super().held_by(row)


class _TimedWalk(Walk):
    def spend(self, steps: int, face: int) -> None:
        check_deadline()
        super().spend(steps, face)


def _cancelling_weights(vectors: list[Vector], tight: list[int], count: int) -> dict[str, str]:
    """Weights of at least 1 under which the vectors that are tight everywhere sum to zero, where not 1."""
    flat = [k for k, bits in enumerate(tight) if bits.bit_count() == count]
    columns = list(zip(*(vectors[k] for k in flat), strict=True))
    if not any(map(sum, columns)):
        return {}
    rows = [(sparse(map(fmpq, column)), ZERO, ZERO) for column in columns]
    outcome = maximize(System.of([(ONE, None)] * len(flat), rows), {}, use_floats=False)
    if not isinstance(outcome, Optimal):
        raise InternalError("the lists of a set disagree on its lines or its equations")
    return {str(k): str(outcome.values[at]) for at, k in enumerate(flat) if outcome.values[at] != 1}


def _short_walk(checker: Checker) -> Json:
    """The side and the symmetries for a walk within the limit. The side with the simpler faces goes first."""
    sides = []
    for is_dual in (False, True):
        with suppress(TooLargeError):
            whole, faces = checker.incidences(walk := _TimedWalk(), is_dual)
            mean_size = sum(face.bit_count() for face in faces) // max(len(faces), 1)
            sides.append((mean_size, is_dual, whole, faces, MAX_STEPS - walk.steps_left))
    for limit in (_SHORT_WALK, MAX_STEPS // 20, MAX_STEPS):
        for _, is_dual, whole, faces, spent in sorted(sides):
            symmetries = _symmetries(whole.bit_length(), faces) if limit > _SHORT_WALK else []
            with suppress(TooLargeError):
                _TimedWalk(min(limit, MAX_STEPS - spent)).confirm(
                    whole, checker.cone_dimension, faces, symmetries
                )
                return {"dual": is_dual, "symmetries": symmetries}
    raise TooLargeError(f"the proof of completeness takes more than the limit of {MAX_STEPS:,} steps")


def _symmetries(count: int, faces: list[int]) -> list[list[int]]:
    """Permutations of the generators that keep the list of faces."""
    from exactfacet.enumeration.symmetry import automorphisms

    edges = [(member, count + k) for k, face in enumerate(faces) for member in members(face)]
    return [images[:count] for images in automorphisms([0] * count + [1] * len(faces), edges)[1]]
