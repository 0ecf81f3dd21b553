"""Single-source uncapacitated fixed-charge network flow (Section 4.2).

On arc e, x_e is the flow and y_e says whether the arc is open. Formulation (13) ties them by x_e <= B y_e,
with B the total demand. Formulation (14) follows the flow w_e^k to each terminal k, with w_e^k <= b_k y_e and
sum_k w_e^k <= x_e. P is the projection of its relaxation on (x, y).
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from exactfacet.arithmetic.numbers import ONE, ZERO, Number, to_fraction, to_rational
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.errors import InputError
from exactfacet.sets.linear import Objective, Vector, exact_values
from exactfacet.sets.pieces import Bound, Constraints, Row
from exactfacet.sets.polyhedron import Polyhedron, polyhedron_of

Node = int | str


class Arc(NamedTuple):
    tail: str
    head: str
    unit_cost: Fraction
    fixed_cost: Fraction


def checked_arc(tail: Node, head: Node, unit_cost: Number, fixed_cost: Number) -> Arc:
    arc = Arc(str(tail), str(head), to_fraction(to_rational(unit_cost)), to_fraction(to_rational(fixed_cost)))
    if arc.tail == arc.head:
        raise InputError(f"an arc joins two different nodes, but this one is a loop at {arc.tail!r}")
    if arc.unit_cost < 0 or arc.fixed_cost < 0:
        raise InputError("a cost is negative; (13) and (14) agree only for costs of zero or more")
    return arc


@dataclass(frozen=True, init=False)
class Network:
    """A fixed-charge network with one source.

    Args:
        arcs: Each is `(tail, head, unit cost, fixed cost)`. They are numbered from 1.
        demands, source: What each node needs, and the node that supplies it all.
    Raises:
        InputError: A cost or demand is negative, an arc is a loop, or there is no arc or no demand.

    >>> network = Network([(0, 1, 1, 10), (1, 2, 1, 10), (0, 2, 3, 12)], {1: 2, 2: 1})
    >>> print(network.projection())
    the projection on 6 variables of the polyhedron of 13 rows over 12 variables
    """

    arcs: tuple[Arc, ...]
    demands: Vector
    source: str

    def __init__(
        self,
        arcs: Iterable[tuple[Node, Node, Number, Number]],
        demands: Mapping[int, Number] | Mapping[str, Number],
        source: Node = 0,
    ) -> None:
        listed = [tuple(arc) for arc in arcs]
        if any(len(arc) != 4 for arc in listed):
            raise InputError("an arc is (tail, head, unit cost, fixed cost)")
        object.__setattr__(self, "arcs", tuple(checked_arc(*arc) for arc in listed))  # type: ignore[arg-type]
        wanted = Vector({str(node): amount for node, amount in demands.items()})
        object.__setattr__(self, "demands", Vector({node: b for node, b in wanted.items() if b}))
        object.__setattr__(self, "source", str(source))
        if not self.arcs or not self.demands:
            raise InputError("a network needs an arc and a positive demand")
        for node, amount in self.demands.items():
            if cause := demand_fault(node, amount, self.source):
                raise InputError(cause)

    def single_commodity(self) -> Polyhedron:
        """Formulation (13), over x1, x2, ... and binary y1, y2, ..."""
        count, demands = len(self.arcs), exact_values(self.demands)
        total = sum(demands.values(), ZERO)
        rows = [
            Row(f"flow{node}", inflow, demands.get(node, ZERO), demands.get(node, ZERO))
            for node, inflow in self._inflows(0).items()
        ]
        rows += [Row(f"open{e + 1}", {e: ONE, count + e: -total}, None, ZERO) for e in range(count)]
        return self._model([], rows, ONE)

    def multicommodity(self) -> Polyhedron:
        """Formulation (14), with integer y. `wK_E` is the flow to node K on arc E."""
        count, demands = len(self.arcs), exact_values(self.demands)
        starts = {terminal: (2 + number) * count for number, terminal in enumerate(demands)}
        rows = []
        for terminal, start in starts.items():
            for node, inflow in self._inflows(start).items():
                need = demands[terminal] if node == terminal else ZERO
                rows.append(Row(f"flow{terminal}_{node}", inflow, need, need))
        for terminal, start in starts.items():
            for e in range(count):
                form = {start + e: ONE, count + e: -demands[terminal]}
                rows.append(Row(f"open{terminal}_{e + 1}", form, None, ZERO))
        for e in range(count):
            form = {start + e: ONE for start in starts.values()} | {e: -ONE}
            rows.append(Row(f"total{e + 1}", form, None, ZERO))
        return self._model([f"w{k}_{e + 1}" for k in demands for e in range(count)], rows, None)

    def projection(self) -> Polyhedron:
        """P: the relaxation of (14), projected on x and y."""
        relaxed = self.multicommodity().relax()
        return relaxed.project(relaxed.variables[: 2 * len(self.arcs)])

    def _inflows(self, start: int) -> dict[str, Sparse]:
        """For each node but the source, inflow less outflow over the columns from `start`."""
        inflows: dict[str, Sparse] = {}
        for column, arc in enumerate(self.arcs, start):
            inflows.setdefault(arc.tail, {})[column] = -ONE
            inflows.setdefault(arc.head, {})[column] = ONE
        for node in self.demands:
            inflows.setdefault(node, {})
        inflows.pop(self.source, None)
        return inflows

    def _model(self, hidden: list[str], rows: list[Row], most_open: Bound) -> Polyhedron:
        count = len(self.arcs)
        costs = {f"x{e}": arc.unit_cost for e, arc in enumerate(self.arcs, 1)}
        costs |= {f"y{e}": arc.fixed_cost for e, arc in enumerate(self.arcs, 1)}
        columns, switches = (*costs, *hidden), frozenset(range(count, 2 * count))
        upper = tuple(most_open if column in switches else None for column in range(len(columns)))
        body = Constraints(columns, tuple(rows), (ZERO,) * len(columns), upper, switches)
        return polyhedron_of(body, Objective("minimize", costs))


def demand_fault(node: str, amount: Fraction, source: str) -> str | None:
    """What is wrong with a demand, if anything."""
    if amount < 0:
        return f"the demand of node {node!r} is negative; only the source supplies flow"
    return f"the source {source!r} cannot have a demand" if amount and node == source else None
