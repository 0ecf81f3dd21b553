"""A violated facet from any violated cut, by turning the cut about its face until that face is a facet.

Let c be the cut and e an equation of the tight points found so far that does not hold on the whole hull.
Turning c toward e or toward -e until it meets another point gives two valid inequalities, and c is a positive
sum of them, so one is still violated. It keeps every tight point and gains one. With e a single column this
is sequential lifting. A sparse cut stays fairly sparse, and so is far easier to prove than the dense facet
that a segment from the middle of a large hull runs into.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from flint import fmpq

from exactfacet.activity import report
from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.vectors import Sparse, dot, negated, primitive
from exactfacet.certificates.evidence import Maximum, Trees, Witness, weighted_sum
from exactfacet.geometry.hull import Hull
from exactfacet.geometry.own_rows import identity
from exactfacet.geometry.turning import turn
from exactfacet.integer import parameters
from exactfacet.integer.dimension.faces import Faces
from exactfacet.integer.dimension.sample import Sample
from exactfacet.integer.maximizing import Maximizer
from exactfacet.integer.model.rows import opposite, rational, value_at
from exactfacet.integer.work import OutOfWorkError


class Facet(NamedTuple):
    """A homogeneous row in coprime integers, the proof that it is valid, and witnesses that span its face."""

    row: Sparse
    trees: Trees
    witnesses: list[Witness]


class Tilting:
    """All columns of the model are kept, in their order. Rows and `point` are homogeneous."""

    def __init__(self, hull: Hull, maximizer: Maximizer, faces: Faces, point: Sparse) -> None:
        self._hull, self._maximizer, self._faces = hull, maximizer, faces
        self._point = point | {hull.size: ONE}
        self._core = hull.cells[0].witness(weighted_sum(hull.whole.witnesses))

    def violated_cuts(self) -> list[Sparse]:
        """The forms of some valid inequalities that the point violates, the sparsest first."""
        model, finder = self._maximizer.model, self._maximizer.finder
        point = model.point({j: a for j, a in self._point.items() if j < model.width})
        forms = [
            form if high is not None and point[k] > high else opposite(form)
            for k, (form, low, high) in enumerate(zip(model.forms, model.lower, model.upper, strict=True))
            if (high is not None and point[k] > high) or (low is not None and point[k] < low)
        ]
        if not forms and (guess := finder.guess_at(point)) is not None:
            from exactfacet.integer.cuts.rounds import new_cuts

            assert finder.problem.floats is not None
            columns = list(finder.problem.floats.fractional(guess))
            cuts = new_cuts(finder.problem, guess, columns, parameters.FIRST_CUTS_TO_TILT)
            forms = [cut.form.terms for cut in cuts if value_at(cut.form.terms, point) > cut.rhs]
        return [rational(form) for form in sorted(forms, key=len)]

    def facet_from(self, form: Sparse, budget: int) -> Facet:
        """Raises OutOfWorkError once a single search takes that many LPs."""
        hull, best = self._hull, self._maximum(form, budget)
        assert best.value is not None
        cut, trees = primitive(hull.homogeneous(form, best.value)), None
        with self._faces.assuming(*hull.relation(cut)):
            sample = self._faces.sample(self._maximizer.aim_at(form), self._faces.candidates())
            sample.gather()
            self._dive_for_each(sample)
        while len(sample.candidates) > 1:
            report(
                f"tilting a cut, whose face has dimension {sample.rank:,} of {hull.whole.most - 1:,} or more"
            )
            turned, blocker, proof = next(self._turns(cut, self._equation(sample, cut), budget))
            cut, trees = (cut, trees) if proof is None else (turned, proof)
            with self._faces.assuming(*hull.relation(cut)):
                sample.forget_moves()
                if blocker.is_ray:
                    sample.offer_ray(blocker.values)
                else:
                    sample.take(sample.model.point(blocker.values))
        trees = trees or self._maximum(hull.relation(cut)[0], budget).trees
        return Facet(cut, trees, sample.witnesses(self._maximizer.cell))

    def _dive_for_each(self, sample: Sample) -> None:
        for pivot in list(forms := sample.candidates.forms):
            if pivot in forms and len(forms) > 1:
                sample.seek_off(sample.origin, forms[pivot], 1)

    def _equation(self, sample: Sample, cut: Sparse) -> Sparse:
        """A short equation of the sample that is not the cut over again."""
        hull, forms = self._hull, sample.candidates.forms
        rows = (
            hull.homogeneous(dict(forms[pivot]), fmpq(value_at(forms[pivot], sample.origin)))
            for pivot in sorted(forms, key=lambda pivot: len(forms[pivot]))
        )
        return next(
            row
            for row in rows
            if identity(hull, cut) not in (identity(hull, row), identity(hull, negated(row)))
        )

    def _turns(
        self, cut: Sparse, equation: Sparse, budget: int
    ) -> Iterator[tuple[Sparse, Witness, Trees | None]]:
        """Each way that leaves the point violated: the new cut, the witness that stops it, and its proof.

        There is no proof where the cut cannot turn, because the witness lies on its face.
        """
        hull = self._hull
        for toward in sorted((equation, negated(equation)), key=lambda row: -dot(row, self._point)):
            turned = turn(hull, toward, cut, self._core, partial(self._decide, budget=budget))
            if turned.t is None:
                yield cut, turned.blocker, None
            elif dot(turned.row, self._point) > 0:
                yield turned.row, turned.blocker, turned.found.trees

    def _decide(self, row: Sparse, budget: int) -> Maximum:
        """A point or a ray against a row that some known point meets, or else its proof."""
        form, rhs = self._hull.relation(row)
        self._maximizer.start_from_pool(form, found := Maximum())
        if not found.violator(rhs):
            self._maximizer.maximize(form, found, budget=parameters.QUICK_WORK)
        if not found.violator(rhs) and not found.proves(rhs):
            self._maximizer.decide(form, rhs, found, budget)
        if not found.violator(rhs) and not found.proves(rhs):
            raise OutOfWorkError
        return found

    def _maximum(self, form: Sparse, budget: int) -> Maximum:
        self._maximizer.maximize(form, found := Maximum(), budget=budget)
        if found.value is None:
            raise OutOfWorkError
        return found
