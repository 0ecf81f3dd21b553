"""What a model's symmetries do for a dimension: a permuted point is a point, and one case proves its orbit.

Once the known points span a space that the symmetries keep, the sum of a candidate's images is constant on
them too. It is a symmetric form, which orbital branching can prove.
"""

from __future__ import annotations

from random import Random

from flint import fmpq

from exactfacet.arithmetic.vectors import Sparse
from exactfacet.integer import parameters
from exactfacet.integer.dimension.equations import Keep, decide
from exactfacet.integer.dimension.sample import Sample
from exactfacet.integer.model.rows import Integers, Level, Move
from exactfacet.integer.model.symmetries import Permutation, Symmetries, orbits_of
from exactfacet.integer.proof.facts import Derivation
from exactfacet.integer.search.orbital import OrbitalSearch


class Orbits:
    def __init__(self, sample: Sample) -> None:
        self._sample, self._model, self._random = sample, sample.model, Random(0)
        if sample.model.symmetries is None:
            sample.model.symmetries = Symmetries(sample.model)
        self._symmetries: Symmetries = sample.model.symmetries
        self._generators = self._symmetries.keeping(sample.finder.face.terms)
        self._orbits = orbits_of(self._generators)
        self._walker, self._tries = sample.origin, 0
        self.is_trivial = not self._generators

    def run(self, budget: float) -> Integers | None:
        """Returns a form that it has proven constant, which the subproblem then holds."""
        sample, rank = self._sample, self._sample.rank
        self._permute_points(budget)
        forms = [] if sample.rank > rank else self._symmetric_candidates()
        if not forms:
            return None
        self._tries += 1
        return decide(sample, forms[self._tries % len(forms)], budget, self._search)

    def _search(
        self, sample: Sample, goal: Integers, level: Level, keep: Keep, budget: float
    ) -> Derivation | None:
        return OrbitalSearch(sample.finder, self._symmetries, goal, level, keep).run(budget)

    def _permute_points(self, budget: float) -> None:
        """Walk through images of known points, by generators that move a candidate's column."""
        sample, model, holders = self._sample, self._model, self._sample.candidates.holders
        until, misses = model.work.done + budget, 0
        while holders and model.work.done < until and misses < parameters.MOST_IDLE_PERMUTATIONS:
            model.work.check()
            if misses % 4 == 3:
                self._walker = sample.some_point()
            image = _image(self._random.choice(self._generators), model.columns_of(self._walker))
            self._walker = model.point(image)
            model.work.spend(0.5)
            misses = 0 if sample.take(self._walker) else misses + 1

    def _symmetric_candidates(self) -> list[Sparse]:
        """Those means of short candidates over the group that are neither broken nor proven."""
        candidates, found = self._sample.candidates, dict[object, Sparse]()
        for form in sorted(candidates.forms.values(), key=len)[: parameters.FEW_CANDIDATES]:
            totals: dict[int, fmpq] = {}
            for j, a in form.items():
                first = self._orbits.get(j, [j])[0]
                totals[first] = totals.get(first, 0) + a
            orbits = ((self._orbits.get(first, [first]), total) for first, total in totals.items() if total)
            mean = {j: total / len(orbit) for orbit, total in orbits for j in orbit}
            if not mean.keys() <= candidates.columns or self._orbits.keys().isdisjoint(mean):
                continue
            if candidates.is_open(mean):
                found.setdefault(frozenset(mean), self._plainest(mean))
        return list(found.values())

    def _plainest(self, mean: Sparse) -> Sparse:
        """Less the orbits whose sums are known equations, which only blur the goal."""
        candidates, plain = self._sample.candidates, dict(mean)
        for first in {self._orbits.get(j, [j])[0] for j in mean}:
            orbit = self._orbits.get(first, [first])
            if not candidates.reduced(dict.fromkeys(orbit, fmpq(1))):
                for j in orbit:
                    del plain[j]
        return plain


def _image(permutation: Permutation, values: Move) -> Move:
    return {permutation.get(j, j): value for j, value in values.items()}
