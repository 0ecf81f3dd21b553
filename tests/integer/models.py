"""Small mixed-integer models and cuts drawn at random, each with its points from brute force."""

from fractions import Fraction
from itertools import combinations

import numpy

from tests.support.reference import Truth, box, from_rows, inner, integer_truth, names

NOISE = Fraction(1, 10**17)


def mixed_model(rng):
    """Binary, general or free integers and continuous columns, under rows that a few chosen points meet."""
    whole, continuous, low, high = rng.choice(
        [(6, 0, 0, 1), (4, 1, 0, 1), (3, 0, -3, 4), (2, 2, -1, 2), (3, 1, 0, 2)]
    )
    size = whole + continuous
    bounds = box(size, low, high)
    if is_free := high > 1 and rng.random() < 0.4:
        # No row or bound holds the first two columns alone, so their ranges are not known in advance.
        bounds = [row for row in bounds if not any(row[0][:2])]
        bounds += [([a, b] + [0] * (size - 2), 3) for a in (1, -1) for b in (1, -1)]
    if continuous and rng.random() < 0.3:
        bounds.remove(([0] * (size - 1) + [1], high))
    points = [
        [rng.randint(*(-1, 1) if is_free and j < 2 else (low, high)) for j in range(size)] for _ in range(3)
    ]
    rows = []
    for _ in range(rng.randint(2, 4)):
        form = [rng.choice([0, 0, 1, -1, 2, -2, 3, -5, 7, Fraction(5, 2)]) for _ in range(size)]
        rows.append((form, max(inner(form, p) for p in points) + rng.choice([0, Fraction(1, 2), -1])))
        if rng.random() < 0.25:
            rows.append(([-a for a in form], rng.choice([0, 1, Fraction(3, 2)]) - rows[-1][1]))
    kept = size - (rng.random() < 0.15)
    truth = integer_truth(rows + bounds, size, whole, 4 if is_free else max(high, -low)).projected(kept)
    return from_rows(rows + bounds, size, names(whole)).project(names(kept)), truth


class BinaryTruth(Truth):
    def contains(self, point):
        return point in self.points

    def is_interior(self, point):
        """Only what needs no list of facets: it is off each bound that some point is off."""
        return all((0 < x < 1) == (len({p[j] for p in self.points}) > 1) for j, x in enumerate(point))


def binary_points(rows, size):
    grid = numpy.arange(2**size)[:, None] >> numpy.arange(size) & 1
    forms, sides = numpy.array([form for form, _ in rows]), numpy.array([rhs for _, rhs in rows])
    return grid[(grid @ forms.T <= sides).all(axis=1)].tolist()


def binary_model(rows, size):
    truth = BinaryTruth(size, binary_points(rows, size), [])
    return from_rows(rows + box(size, 0, 1), size, names(size)), truth


def _sum(columns, size, sign=1):
    return [sign * (j in columns) for j in range(size)]


def _few_points(rng, rows, size, orbit):
    """Add the images of drawn rows until brute force is quick, but never so many that no point is left."""
    for _ in range(60):
        points = binary_points(rows, size) if rows else None
        if points is not None and len(points) <= 60:
            break
        form = [rng.choice([0, 0, 0, 0, 1, 1, -1, -1, 2, -2, 3]) for _ in range(size)]
        start = rng.choice(points) if points else [rng.randint(0, 1) for _ in form]
        forms = orbit(form)
        rhs = max(inner(image, start) for image in forms)
        rows = rows + [(image, rhs) for image in forms]
        if len(forms) == 1 and rng.random() < 0.15:
            rows.append(([-a for a in form], rng.choice([0, 1]) - rhs))
    return rows


def random_binary_model(rng):
    size = rng.randint(9, 14)
    return binary_model(_few_points(rng, [], size, lambda form: [form]), size)


def _cyclic_rows(rng):
    length, blocks = rng.choice([(3, 4), (4, 3), (5, 2), (6, 2), (7, 2)])
    size = length * blocks

    def orbit(form):
        return [[form[j - j % length + (j + k) % length] for j in range(size)] for k in range(length)]

    return _few_points(rng, [], size, orbit), size


def _assignment_rows(rng):
    """Items go into like bins, in which some pairs clash. Only integrality says how many bins they need."""
    items, bins = rng.choice([(3, 3), (4, 3), (3, 2), (5, 2), (6, 2), (3, 4)])
    size = min(items * bins + bins, 14)
    rows, has_switches = [], size == items * bins + bins
    size = size if has_switches else items * bins
    for item in range(items):
        own = range(item * bins, item * bins + bins)
        rows += [(_sum(own, size, -1), -1), (_sum(own, size), 1)]
    for first, second in combinations(range(items), 2):
        for k in range(bins) if rng.random() < 0.3 + 0.2 * bins else ():
            form = _sum((first * bins + k, second * bins + k), size)
            form[-1 - k] -= has_switches
            rows.append((form, 1 - has_switches))
    return rows, size


def symmetric_model(rng, is_spoilt=False):
    """One that `is_spoilt` has one coefficient, side or row changed, which costs it most of its symmetry."""
    rows, size = rng.choice([_cyclic_rows, _assignment_rows])(rng)
    if is_spoilt:
        form, rhs = rows.pop(rng.randrange(len(rows)))
        changed = [a + (j == place) for place in [rng.randrange(size)] for j, a in enumerate(form)]
        rows += rng.choice([[(changed, rhs)], [(form, rhs + 1)], [(form, rhs - 1)], []])
    return binary_model(rows, size)


KINDS = {
    "mixed": mixed_model,
    "binary": random_binary_model,
    "symmetric": symmetric_model,
    "nearly symmetric": lambda rng: symmetric_model(rng, True),
}


def drawn_cuts(rng, truth, count):
    """Supporting, slack and invalid cuts, some with the errors of floating point in their coefficients."""
    for _ in range(count):
        form = [rng.choice([0, 0, 1, 1, -1, 2, -3]) for _ in range(truth.size)]
        if (shape := rng.random()) < 0.3:
            form = [Fraction(a, 3) + rng.choice([0, NOISE, -NOISE]) * bool(a) for a in form]
        elif shape < 0.5:
            form = [rng.choice([1, -1])] * truth.size
        elif shape < 0.7:
            form = _sum(rng.sample(range(truth.size), rng.randint(1, 2)), truth.size, rng.choice([1, -1]))
        best = truth.maximum(form) if truth.points else None
        yield form, (best or 0) + rng.choice([0, 0, 0, 0, NOISE, -NOISE, Fraction(1, 2)])
