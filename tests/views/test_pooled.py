"""A carrier's comparison of two settings, over days and seeds."""

import numpy as np
import pytest

from brvrp import InputError, Settings, views
from brvrp.runs.experiments import design
from brvrp.runs.experiments.stored import Experiments
from brvrp.runs.experiments.work import Result
from brvrp.runs.packing import pack
from brvrp.runs.store import Store
from brvrp.views.pooled import WITH_PAY, CarrierComparison
from tests.views import examples
from tests.views.test_pages import opened, said

VIEW = examples.two_carriers()
DAY = VIEW.scenario.replace(tariff=[{"per_m3": 10}, {"carrier": "Concorrente", "per_m3": 77.77}])
LESS = VIEW.plan.replace(
    routes=[
        VIEW.plan.routes[0].replace(
            trips=[VIEW.plan.routes[0].trips[0].replace(stops=VIEW.plan.routes[0].trips[0].stops[:1])]
        )
    ]
)
SIDES = {
    "reference": Settings(rules={"min_fill": 1}),
    "new": Settings(rules={"min_fill": 1, "max_hop": None}),
}


def side(rng, sizes, seeds, gain=0):
    """Days differ much, and the seed moves each figure by a tenth, on its own."""

    def run(size):
        figures = dict(zip(WITH_PAY, size * rng.lognormal(0, 0.1, len(WITH_PAY)), strict=True))
        return figures | {"pay": figures["pay"] * (1 + gain), "cost": 1}

    return [[run(size) for _ in range(seeds)] for size in sizes]


def compared(rng, days, seeds, gain=0):
    sizes = rng.uniform(8_000, 20_000, days)
    return CarrierComparison.of(side(rng, sizes, seeds, gain), side(rng, sizes, seeds))


@pytest.mark.parametrize(("days", "seeds"), [(1, 10), (3, 3), (5, 5)])
def test_the_same_settings_with_other_seeds_differ_in_at_most_one_comparison_of_ten(days, seeds):
    rng = np.random.default_rng(days)
    assert sum(bool(compared(rng, days, seeds).clear) for _ in range(200)) <= 20


def test_a_real_gain_is_found_and_lies_in_its_interval():
    rng = np.random.default_rng(0)
    found = [compared(rng, 1, 10, gain=0.3) for _ in range(20)]
    assert sum("pay" in one.clear for one in found) >= 18
    assert all(d.low < d.those * 0.3 < d.high for d in (one.differences["pay"] for one in found))


def experiment(days, runs=5, missing=()):
    """The new settings also serve B: 15 m³ for the reference's 10."""
    stored = Experiments(Store()).add(design.comparison(days, SIDES, runs=runs), days)
    for number in set(range(stored.size)) - set(missing):
        stored.record(number, "hybrid", None, Result({}, pack(VIEW.plan if number % 2 else LESS)))
    return stored.reread()


def test_the_report_gives_the_pooled_gain_with_money_only_on_request():
    pooled = experiment({"Concorrente's day": DAY})
    report = views.carrier_report(views.PlanView(DAY, VIEW.plan), "Azul", pooled=pooled, money=True)
    assert "Beyond the noise, in a mean day: Pay +R$ 50;" in report and "those days alone" in report
    assert "Concorrente" not in report and "77" not in report.split("<main")[1].split("<iframe")[0]
    report = views.carrier_report(views.PlanView(DAY, VIEW.plan), "Azul", pooled=pooled)
    assert "+5,000 L to +5,000 L" in report and "R$" not in report


def test_runs_with_no_price_are_not_dropped_but_leave_money_out():
    pooled = experiment({"day": DAY}, missing=[3], runs=6)
    found = views.carrier_comparison(pooled, "Azul", prices=DAY.replace(tariff=[{"to_km": 50, "per_m3": 9}]))
    assert "pay" not in found.differences and "Pay is left out" in found.notes[-1]
    assert (found.differences["litres"].mean, found.differences["litres"].seeds) == (5000, 5)


def test_one_seed_is_too_few_and_an_unknown_carrier_is_refused():
    pooled = experiment({"day": DAY}, runs=1)
    assert "too few runs" in views.carrier_comparison(pooled, "Azul").verdict
    with pytest.raises(InputError, match="no carrier 'Verde'"):
        views.carrier_comparison(pooled, "Verde")


def test_the_page_claims_a_gain_only_from_the_pooled_runs_of_its_two_settings():
    def run(plan, settings):
        made = {"solver": "hybrid", "settings": settings.model_dump(mode="json"), "rules": settings.rules}
        return Store().add(DAY, plan.replace(**made, weights=settings.weights))

    def shown(**address):
        app = opened("carrier", **address)
        return " ".join(element.proto.body for element in app.get("html")) + said(app.info)

    old, new = run(LESS, SIDES["reference"]), run(VIEW.plan, SIDES["new"].replace(seed=4))
    lucky = run(VIEW.plan, SIDES["reference"].replace(seed=9))
    assert "+R$" not in shown(run=new, against=old)
    experiment({"day": DAY})
    assert "Pay +R$ 50" in shown(run=new, against=old)
    assert "+R$" not in (page := shown(run=lucky, against=old)) and "is chance" in page
