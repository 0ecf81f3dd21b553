"""Budgets of work, and how methods share it."""

from collections import Counter

import pytest

from exactfacet.integer.schedule import NO_GAIN, Backoff, Gain, Method, take_turn
from exactfacet.integer.work import Work


def spend_for_ever(work):
    while True:
        work.check()
        work.spend(1)


def test_a_budget_ends_its_own_block_and_those_within():
    work, reached = Work(1, 1), []
    with work.limited_to(10):
        with work.limited_to(3):
            spend_for_ever(work)
        reached.append(work.done)
        with work.limited_to(50):
            spend_for_ever(work)
        reached.append(work.done)
    assert (reached, work.done) == ([3], 10)


@pytest.mark.parametrize(("gain", "least", "most"), [(NO_GAIN, 2.8, 3.2), (Gain(1, 0.5), 0.05, 0.5)])
def test_work_is_shared_by_price_unless_a_method_gains(gain, least, most):
    work, turns = Work(1, 1), Counter()

    def attempt(name, outcome):
        turns[name] += 1
        work.spend(9)
        return outcome

    methods = [
        Method(lambda: attempt("cheap", NO_GAIN), float),
        Method(lambda: attempt("dear", gain), float, 3),
    ]
    for _ in range(400):
        take_turn(methods, work)
    assert least < turns["cheap"] / turns["dear"] < most


def test_a_side_step_that_fails_is_tried_ever_more_seldom():
    backoff = Backoff(0)
    tries = [call for call in range(100) if backoff.is_due() and not backoff.record(False)]
    assert tries == [0, 2, 6, 14, 30, 62]
