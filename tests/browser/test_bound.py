from playwright.sync_api import expect

import brvrp
from brvrp.solvers.exact import bound
from tests.builders import tiny_day, truck


def test_a_bound_is_proven_as_a_job_and_serves_other_runs_of_the_day(tab, server):
    day = tiny_day({"A": 100}, [("A", 40000)], [truck(max_minutes=500)])
    plan = brvrp.solve(day, solver="ga", iterations=1, workers=1)
    empty, best = (server.store.add(day, one) for one in (plan.replace(routes=[]), plan))
    bound(day)  # compiles outside the browser's patience

    page = tab.open("plan", run=empty, section="bound")
    page.get_by_role("button", name="Prove a lower bound").click()
    expect(page.get_by_text("No plan can be more than 50.0% better")).to_be_visible(timeout=60_000)
    expect(tab.card("Most that any plan delivers")).to_contain_text("20,000")
    expect(page.get_by_text("No plan delivers more than 20,000 L of the 40,000 L ordered")).to_be_visible()

    page = tab.open("plan", run=empty)
    expect(page.get_by_text("This plan delivers 0 L. No plan delivers more than 20,000 L")).to_be_visible()

    page = tab.open("plan", run=best, section="bound")
    expect(page.get_by_text("this is the best possible plan")).to_be_visible(timeout=60_000)
