"""Our solves and the user's own share one HiGHS, whose pool of threads is fixed by whoever comes first."""

from concurrent.futures import ThreadPoolExecutor

import highspy
import pytest

import exactfacet as ef


def own_solve(threads):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", threads)
    solver.addVariable(0, 1)
    return solver.run() == highspy.HighsStatus.kOk


def our_solve():
    rows = [[(i * j + i) % 7 + 1 for j in range(10)] for i in range(10)]
    rows += [[-(i == j) for j in range(10)] for i in range(10)]
    return ef.describe(ef.Polyhedron.from_inequalities(rows, [90] * 10 + [0] * 10)).dimension == 10


@pytest.mark.parametrize(
    ("calls", "expected"),
    [
        ([our_solve, lambda: own_solve(3), our_solve, lambda: own_solve(3)], [True] * 4),
        # The user's pool is still there afterwards, which shows in its refusal of another size.
        ([lambda: own_solve(2), our_solve, lambda: own_solve(3)], [True, True, False]),
    ],
)
def test_the_pool_is_left_as_it_was_found(calls, expected):
    with ThreadPoolExecutor(1) as fresh_thread:
        assert [fresh_thread.submit(call).result() for call in calls] == expected


def test_a_query_inside_a_callback_leaves_the_running_solve_its_pool():
    def solve():
        solver, answers = highspy.Highs(), []
        solver.setOptionValue("log_to_console", False)
        solver.setOptionValue("threads", 1)
        x, y = solver.addIntegral(0, 9), solver.addIntegral(0, 9)
        solver.addConstr(3 * x + 5 * y <= 17)
        solver.cbMipImprovingSolution.subscribe(lambda _: answers.append((our_solve(), own_solve(3))))
        solver.setOptionValue("presolve", "off")
        solver.maximize(2 * x + 3 * y)
        return set(answers), solver.getObjectiveValue()

    with ThreadPoolExecutor(1) as fresh_thread:
        assert fresh_thread.submit(solve).result() == ({(True, False)}, 11)
