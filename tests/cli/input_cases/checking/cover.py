"""A correct separator for 3 a + 3 b + 3 c <= 7 over binaries, under the documented contract
(the point satisfies the listed rows and integrality): the support of an overweight point is a cover."""


def cover(p):
    on = [v for v in "abc" if p[v]]
    return [" + ".join(on) + f" <= {len(on) - 1}"] if 3 * sum(p[v] for v in "abc") > 7 else []
