"""A carrier's comparison of two settings, over days and seeds."""

import numpy as np
import pytest

import brvrp
from brvrp import InputError, Settings, views
from brvrp.runs.experiments import design
from brvrp.runs.experiments.stored import Experiments
from brvrp.runs.experiments.work import Result
from brvrp.runs.packing import pack
from brvrp.runs.store import Store
from brvrp.views.pooled import WITH_PAY, CarrierComparison, carrier_measures
from tests.commands.running import brvrp_command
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


def test_a_gain_on_one_day_speaks_of_a_few_days_alone_and_not_of_days_in_general():
    def with_one_good_day(days):
        rng, sizes = np.random.default_rng(0), [10_000] * days
        new = side(rng, sizes[:1], 10, gain=1) + side(rng, sizes[1:], 10)
        found = CarrierComparison.of([*new, [None] * 10], [*side(rng, sizes, 10), [None] * 10])
        return found.clear, found.differences["pay"].days, "those days alone" in found.notes[-1]

    assert with_one_good_day(3) == (["pay"], 3, True)
    assert with_one_good_day(5) == ([], 5, False)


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
    pooled = experiment(dict.fromkeys("abcdef", DAY), runs=1)
    found = views.carrier_comparison(pooled, "Azul")
    assert "too few runs" in found.verdict and not found.clear
    with pytest.raises(InputError, match=r"no carrier 'Verde'.* 'Azul'"):
        views.carrier_comparison(pooled, "Verde")


def test_a_margin_needs_the_cost_of_every_truck_that_works():
    def margin(*costs):
        trucks = [t.replace(carrier="Azul", cost=cost) for t, cost in zip(DAY.trucks, costs, strict=True)]
        return carrier_measures(views.PlanView(DAY.replace(trucks=trucks), VIEW.plan), "Azul")["margin"]

    assert margin({"day": 30}, {"day": 20}, None) == 20 * 10 - 50
    assert margin({"day": 30}, None, None) is None


def test_the_command_prices_the_stored_runs_and_writes_the_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    brvrp.save(DAY, "day.json")
    (tmp_path / "frete.csv").write_text("Faixa;R$/m³\naté 50;20\nacima de 50;30", "utf-8")
    experiment({"day": DAY})
    line = "carrier day.json --carrier Azul --runs 5 --set min_fill=1 --new max_hop=off --out azul.html"
    code, out, err = brvrp_command(*line.split(), "--tariff", "frete.csv")
    assert code == 0 and "not repeated: 10" in err and "Pay +R$ 150;" in out
    assert "Pay +R$ 150;" in (tmp_path / "azul.html").read_text("utf-8")
    out = brvrp_command(*line.split()).out
    assert "+5,000 L" in out and "R$" not in out + (tmp_path / "azul.html").read_text("utf-8")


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
