import threading
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest

import brvrp
from brvrp.solvers import highs
from tests.builders import tiny_day, truck

DAY = tiny_day({"A": 10, "B": 12, "C": 14}, [(name, 5000) for name in "ABC"], [truck(sizes=[5000] * 3)])


def users_own_solve(threads):
    own = highspy.Highs()
    own.setOptionValue("output_flag", False)
    own.setOptionValue("threads", threads)
    own.addVar(0, 1)
    return own.run()


def ours():
    return brvrp.solve(DAY, solver="mip", preset="C2").figures.unmet, brvrp.bound(DAY).score


@pytest.mark.parametrize("user_first", [True, False])
def test_our_solves_and_the_users_own_with_more_threads_do_not_disturb_each_other(user_first):
    def session():
        before = users_own_solve(2) if user_first else highspy.HighsStatus.kOk
        return before, ours(), users_own_solve(2)

    with ThreadPoolExecutor(1) as fresh:
        before, (unmet, score), after = fresh.submit(session).result()
    assert before == after == highspy.HighsStatus.kOk
    assert (unmet, score) == (0, pytest.approx(0.034, abs=1e-4))


@pytest.mark.parametrize("solve", [lambda: brvrp.solve(DAY, solver="mip"), lambda: brvrp.bound(DAY)])
def test_a_failure_is_an_error_and_never_a_result(solve, monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    with pytest.raises(highs.HighsError, match="HiGHS failed"):
        solve()


def test_an_unbounded_programme_is_a_failure():
    lp = highs.new_highs()
    highs.add_columns(lp, np.array([-1.0]), np.zeros((1, 0)))
    with pytest.raises(highs.HighsError, match="Unbounded"):
        highs.run(lp)


def test_a_refused_option_or_row_is_an_error():
    with pytest.raises(highs.HighsError, match="no_such_option"):
        highs.new_highs(no_such_option=1)
    with pytest.raises(highs.HighsError, match="addRows"):
        highs.add_rows(highs.new_highs(), np.zeros(1), np.ones(1), np.ones((1, 3)))


def test_progress_is_reported_on_the_callers_thread():
    threads = set()
    brvrp.solve(DAY, solver="mip", progress=lambda _: threads.add(threading.current_thread()))
    assert threads == {threading.current_thread()}
