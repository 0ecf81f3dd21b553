"""Proposition 14: a facet of the multicommodity projection is a sum of dicut inequalities."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product

from hypothesis import strategies as st

import exactfacet as ef
from exactfacet.applications import cutloop, random_network, read_network
from tests.testing.theorems.support import reaching

MOST_DICUTS = 2


def dicuts(network, terminal, support):
    """Each dicut into the terminal, with x or y chosen for each arc, that uses only the support."""
    nodes = sorted({end for arc in network.arcs for end in arc[:2]} - {network.source, terminal})
    found = set()
    for others in (chosen for count in range(len(nodes) + 1) for chosen in combinations(nodes, count)):
        side = {terminal, *others}
        entering = [e for e, arc in enumerate(network.arcs, 1) if arc.head in side and arc.tail not in side]
        found.update(product(*([n for n in (f"x{e}", f"y{e}") if n in support] for e in entering)))
    return sorted(found)


def decomposition(network, cut):
    """Dicuts for each terminal whose coefficients, by the proposition's rule, are a multiple of the cut's."""
    options = []
    for terminal in network.demands:
        listed = dicuts(network, terminal, cut.coefficients)
        options.append([c for n in range(MOST_DICUTS + 1) for c in combinations_with_replacement(listed, n)])
    for choice in product(*options):
        mu, mu0 = Counter(), 0
        for chosen, demand in zip(choice, network.demands.values(), strict=True):
            mu0 += len(chosen) * demand
            for name, uses in Counter(name for dicut in chosen for name in dicut).items():
                mu[name] = mu[name] + demand * uses if name[0] == "y" else max(mu[name], uses)
        if mu0 and ef.Inequality(mu, mu0, ">=") == cut:
            return choice
    return None


@reaching("x alone", "y alone", "x and y", "one terminal", "several terminals", examples=8)
def test_proposition_14_on_generated_facets(draw):
    network = random_network(6, draw(st.integers(7, 10)), draw(st.integers(2, 3)), draw(st.integers(0, 999)))
    projection, met = network.projection(), []
    cuts = {found.cut for found in cutloop(network, "extended").cuts}
    for _ in range(4):
        point = [
            Fraction(draw(st.integers(0, 12)), 1 if name[0] == "x" else 12) for name in projection.variables
        ]
        cuts.add(ef.separate(projection, point).cut)
    for cut in cuts - {None}:
        if cut.rhs:
            choice = decomposition(network, cut)
            assert choice is not None, cut
            letters = sorted({name[0] for name in cut.coefficients})
            met.append(" and ".join(letters) + " alone" * (len(letters) == 1))
            met.append("one terminal" if sum(map(bool, choice)) == 1 else "several terminals")
    return met


def test_the_printed_cuts_meet_the_conditions_and_a_weaker_cut_does_not(examples):
    network = read_network(examples / "example3.net")
    for cut in ef.read_cuts(examples / "example3.cuts", network.projection()):
        assert decomposition(network, cut) is not None
    assert decomposition(network, ef.Inequality({"y8": 7, "x10": 1}, 6, ">=")) is None
