"""Separators with planted faults. Each cuts off the relaxation's optimum, as a solver's would."""

import exactfacet as ef


def optimum_of(model):
    return ef.optimize(model.relax()).point


def upper_sides(model):
    """Each side of each row, as the terms and the right side of `<=`."""
    for row in model.rows:
        if row.upper is not None:
            yield dict(row.coefficients), row.upper
        if row.lower is not None:
            yield {name: -a for name, a in row.coefficients.items()}, -row.lower


def knapsacks(model):
    """The weights, the capacity and the complemented variables of each side in binaries alone."""
    binary = {name for name in model.integer_variables if model.bounds[name] == (0, 1)}
    for terms, rhs in upper_sides(model):
        if binary.issuperset(terms):
            turned = {name for name, a in terms.items() if a < 0}
            yield {name: abs(a) for name, a in terms.items()}, rhs - sum(terms[x] for x in turned), turned


def covers(model, is_cover, extension):
    point, cuts = optimum_of(model), []
    for weights, capacity, turned in knapsacks(model):
        value = {name: 1 - point[name] if name in turned else point[name] for name in weights}
        cover = []
        for name in sorted(weights, key=lambda name: (1 - value[name]) / weights[name]):
            cover.append(name)
            if is_cover(sum(weights[x] for x in cover), capacity):
                members = {*cover, *extension(cover, weights)}
                if len(cover) > 1 and sum(value[x] for x in members) > len(cover) - 1:
                    rhs = len(cover) - 1 - len(members & turned)
                    cuts.append(({x: -1 if x in turned else 1 for x in sorted(members)}, rhs))
                break
    return cuts


def cover_with_ties(model):
    """Takes a set that fills the knapsack exactly for a cover."""
    return covers(model, lambda weight, capacity: weight >= capacity, lambda cover, weights: ())


def cover_extended_too_far(model):
    """Extends a cover by the items that are as heavy as its lightest, where it should be its heaviest."""

    def extension(cover, weights):
        return [name for name, weight in weights.items() if weight >= min(weights[x] for x in cover)]

    return covers(model, lambda weight, capacity: weight > capacity, extension)


def long_cover_off_by_one(model):
    """Is right but for covers of four items or more, whose right side is too small by one."""
    cuts = covers(model, lambda weight, capacity: weight > capacity, lambda cover, weights: ())
    return [(terms, rhs - (len(terms) >= 4)) for terms, rhs in cuts]


def flow_cover_with_too_much_excess(model):
    """Of a row that bounds a sum of flows, and rows `flow <= capacity * switch`. The excess is halved."""
    point, integers, switches, cuts = optimum_of(model), set(model.integer_variables), {}, []
    for terms, rhs in upper_sides(model):
        flows, gates = [x for x in terms if x not in integers], [x for x in terms if x in integers]
        if len(flows) == len(gates) == 1 and not rhs and terms[flows[0]] > 0 > terms[gates[0]]:
            switches[flows[0]] = gates[0], -terms[gates[0]] / terms[flows[0]]
    for terms, rhs in upper_sides(model):
        cover = [x for x, a in terms.items() if a == 1 and x in switches and point[x]]
        excess = (sum(switches[x][1] for x in cover) - rhs) / 2
        if cover and excess > 0 and len(terms) > 2:
            left = dict.fromkeys(cover, 1) | {x: a for x, a in terms.items() if a < 0}
            for gate, capacity in map(switches.get, cover):
                left[gate] = left.get(gate, 0) - max(capacity - excess, 0)
                rhs -= max(capacity - excess, 0)
            cut = ef.Inequality(left, rhs)
            cuts += [cut] * (cut.violation(point) > 0)
    return cuts
