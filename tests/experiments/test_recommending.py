import random

import pytest

import brvrp
from brvrp.model import CutFactor, InputError, Rules, Settings
from brvrp.model.generate import generate
from brvrp.runs.experiments import pools, recommend
from brvrp.runs.experiments.recommending import Verdict, advise, by_run, challenger
from brvrp.runs.experiments.screening import (
    NO_LIMITS,
    STUDY,
    YOURS,
    confirmation,
    expected_seconds,
    screening,
)
from brvrp.runs.experiments.stored import Experiments
from brvrp.runs.status import Status
from brvrp.text import speaking
from brvrp.views.experiments import recommendation as words
from brvrp.views.experiments.trade_off import trade_off_chart
from tests.builders import tiny_day
from tests.experiments.made_up import QUICK, InlinePool, made_up_recommendation, small_day, table_of

DAYS = {"a": small_day()}
OTHER = "lim_max=4 lim_min=1.5 amt=20"


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    monkeypatch.setattr(pools, "LocalPool", lambda workers: InlinePool())


def advice_on(means, noise=20.0, seed=0, settings=None, minutes=0.3):
    """`means` gives `(unmet, idle_km)` by label, in units, and `noise` is the spread of `idle_km`."""
    rng = random.Random(seed)
    settings = settings or Settings().with_options(objective="study")
    design = confirmation(screening(DAYS, settings, minutes=minutes), DAYS, OTHER)

    def measures(day, variant, seed):
        unmet, idle_km = means[variant.label]
        return {"unmet": unmet, "idle_km": rng.gauss(idle_km, noise)}

    return advise(by_run(table_of(design, DAYS, measures), DAYS, design.variants[0].settings.weights))


@pytest.mark.parametrize(
    ("study", "none", "other", "verdict", "pick"),
    [
        ((0, 2000), (0, 4000), (0, 1500), Verdict.help, OTHER),
        ((0, 2000), (0, 4000), (0, 2000), Verdict.help, STUDY),
        ((0, 2000), (0, 2000), (0, 1500), Verdict.help, OTHER),
        ((1, 2000), (0, 4000), (3, 1500), Verdict.help, STUDY),  # a unit is worth 1,000 units × km
        ((0, 2000), (0, 2000), (0, 2000), Verdict.do_not_help, STUDY),
        ((0, 2000), (0, 1500), (0, 2000), Verdict.hurt, NO_LIMITS),
        ((3, 2000), (0, 4000), (3, 2000), Verdict.hurt, NO_LIMITS),
    ],
)
def test_the_study_stays_unless_other_values_or_none_clearly_do_better(study, none, other, verdict, pick):
    advice = advice_on({STUDY: study, NO_LIMITS: none, OTHER: other})
    assert (advice.verdict, advice.pick) == (verdict, pick)


def test_the_users_own_values_stay_when_they_are_as_good():
    means = {STUDY: (0, 2000), NO_LIMITS: (0, 4000), OTHER: (0, 2000), YOURS: (0, 2000)}
    assert advice_on(means, settings=Settings().with_options(amt=33)).pick == YOURS


def test_an_objective_that_puts_delivery_first_trades_none_of_it():
    means = {STUDY: (1, 2000), NO_LIMITS: (0, 4000), OTHER: (1, 2000)}
    assert advice_on(means, settings=Settings().with_options(objective="service-first")).pick == NO_LIMITS


def test_a_sure_but_tiny_gain_changes_nothing():
    advice = advice_on({STUDY: (0, 2000), NO_LIMITS: (0, 1990), OTHER: (0, 1980)}, noise=0)
    assert (advice.verdict, advice.pick) == (Verdict.do_not_help, STUDY)


def test_pure_noise_is_seldom_taken_for_a_difference():
    alike = dict.fromkeys((STUDY, NO_LIMITS, OTHER), (0, 2000))
    verdicts = [advice_on(alike, noise=400, seed=seed, minutes=0.05).verdict for seed in range(20)]
    assert verdicts.count(Verdict.do_not_help) >= 17


def test_limits_that_gain_on_one_day_of_four_are_not_recommended_however_sure_its_seeds_are():
    days = dict.fromkeys("abcd", small_day())
    design = confirmation(screening(days, minutes=0.01), days, OTHER)

    def advice(gaining):
        def measures(day, variant, seed):
            return {"idle_km": 2000 - 900 * (variant.label == OTHER and day in gaining) + seed}

        return advise(by_run(table_of(design, days, measures), days, Settings().weights))

    assert (advice("a").verdict, advice("a").pick) == (Verdict.do_not_help, STUDY)
    assert (advice("abcd").verdict, advice("abcd").pick) == (Verdict.help, OTHER)


def test_days_count_in_litres_and_a_seed_that_lacks_a_day_is_left_out():
    days = {"a": small_day(), "b": small_day().replace(unit_litres=1000)}
    design = screening(days, minutes=1)
    lost = (design.variants[2].label, "b", 0)
    runs = table_of(design, days, lambda day, v, seed: None if (v.label, day, seed) == lost else {"unmet": 1})
    table = by_run(runs, days, Settings().weights)
    assert set(table["delivered"]) == {60000 - 5000, 60000 - 1000}
    assert (lost[0], 0, "a") not in table.index and len(table) == design.size - 2
    assert challenger(table) == lost[0]


@pytest.mark.parametrize(
    ("count", "clients", "slots"), [(1, 20, 2), (1, 85, 2), (4, 85, 2), (1, 600, 2), (2, 85, 16)]
)
def test_it_is_sized_to_take_two_minutes(count, clients, slots):
    days = dict.fromkeys(map(str, range(count)), generate(clients=clients))
    design = screening(days, slots=slots)
    assert expected_seconds(design, days, slots) == pytest.approx(120, rel=0.1)
    assert design.fresh_runs >= 5 and len(design.variants) >= 8


def test_only_the_limits_vary_and_the_confirmation_has_seeds_of_its_own():
    own = Settings(solver="ga", seed=40, seconds=600).with_options(min_fill=0.8, reserve=30, hop_km=70)
    first = screening(DAYS, own)
    second = confirmation(first, DAYS, OTHER)
    assert len({variant.settings.rules for variant in first.variants}) == len(first.variants)
    assert {(v.settings.rules.min_fill, v.settings.rules.reserve) for v in first.variants} == {(0.8, 30)}
    assert [variant.label for variant in second.variants] == [STUDY, NO_LIMITS, YOURS, OTHER]
    assert second.variants[-1].settings.rules.max_hop.km == 70
    old, new = ({design.trial(n).seed for n in range(design.size)} for design in (first, second))
    assert min(old) == 40 and len(new) == first.fresh_runs and not old & new


@pytest.mark.parametrize(
    ("days", "minutes", "message"),
    [
        ({}, 2, "at least one day"),
        (DAYS, 0, "above 0"),
        (DAYS, float("nan"), "above 0"),
        ({"empty": tiny_day({"A": 5}, [])}, 2, "empty: needs orders and trucks"),
    ],
)
def test_what_cannot_be_tuned_is_refused(days, minutes, message):
    with pytest.raises(InputError, match=message):
        recommend(days, minutes=minutes)


def test_a_stopped_recommendation_resumes_and_its_figures_are_those_of_real_plans():
    def ended():
        return sum(experiment.ended for experiment in Experiments().all())

    for runs in (3, 11):  # during the screening, and during the confirmation
        part = recommend(DAYS, QUICK, minutes=0.01, stop=lambda runs=runs: ended() >= runs)
        assert (part.ended, part.rules, part.confirmation is None) == (runs, None, runs == 3)
        assert part.status is Status.stopped
    found = recommend(DAYS, QUICK, minutes=0.01)
    assert found.ended == found.size == ended() and found.status is Status.done

    seeds = found.confirmation.table()["seed"].unique().tolist()
    plans = [brvrp.solve(DAYS["a"], QUICK.replace(rules=found.rules, seed=seed)) for seed in seeds]
    point = found.points.loc[found.advice.pick]
    assert point["idle_km"] == pytest.approx(5000 * sum(plan.figures.idle_km for plan in plans) / len(plans))
    found.screening.delete()
    assert not Experiments().all()


def test_by_default_no_saving_in_idle_km_pays_for_fuel_left_behind():
    advice = advice_on({STUDY: (1, 2000), NO_LIMITS: (0, 4000), OTHER: (3, 1500)}, settings=Settings())
    assert (advice.verdict, advice.pick) == (Verdict.hurt, NO_LIMITS)


def test_the_words_give_the_gain_its_price_and_what_is_only_noise():
    def measures(variant, seed):
        unmet, idle_km = {NO_LIMITS: (0, 4000), STUDY: (1, 2000), OTHER: (1, 1000)}.get(
            variant.label, (2, 3000)
        )
        return {"unmet": unmet, "idle_km": idle_km, "km": 900 + (variant.label == OTHER) * 10 * (-1) ** seed}

    found = made_up_recommendation(Experiments(), DAYS, measures)
    assert found.rules == Rules(cut_factor=CutFactor(lim_max=4, lim_min=1.5, amt=20))
    assert words.headline(found, found.advice).startswith("a: Use LimMax 4 · LimMin 1.5 · Amt 20")
    assert words.reason(found, found.advice) == (
        "Against no limits: 75% less idle volume × distance, but 5,000 L less delivered. "
        "Against the study's values: 50% less idle volume × distance."
    )
    against_study = words.differences_text(found.advice).iloc[1]
    assert against_study["Delivered as ordered"] == "same" and against_study["Distance"].startswith(
        "only noise (± "
    )
    with speaking("pt"):
        figure = trade_off_chart(found, STUDY)
    assert {name.text for name in figure.layout.annotations} == {
        "<b>Recomendado</b>",
        "Valores do estudo",
        "Sem limites",
    }
    assert (figure.data[1].x, max(figure.layout.yaxis.tickvals)) == ((10,), 100)


def test_a_clear_gain_that_a_noisy_loss_would_cancel_is_not_called_no_help():
    def measures(variant, seed):
        return (
            {"idle_km": 1250} if variant.label == NO_LIMITS else {"idle_km": 1000, "unmet": 2 * (seed == 3)}
        )

    found = made_up_recommendation(Experiments(), DAYS, measures)
    assert words.headline(found, found.advice).startswith(
        "a: No clear winner for the hybrid solver: LimMax 10"
    )
    assert words.reason(found, found.advice) == (
        "Against no limits: 20% less idle volume × distance. "
        "The means also show 2,000 L less delivered: that may be noise, but it would cancel the difference."
    )


def test_limits_that_change_nothing_are_said_not_to_help_and_get_no_star():
    found = made_up_recommendation(Experiments(), DAYS, lambda variant, seed: {})
    assert words.headline(found, found.advice) == "a: The limits do not help the hybrid solver here."
    assert not any("star" in trace.marker.symbol for trace in trade_off_chart(found).data[2:])


def test_a_screening_whose_runs_all_fail_recommends_nothing(monkeypatch):
    monkeypatch.setattr("brvrp.runs.experiments.work.solve", None)
    found = recommend(DAYS, QUICK, minutes=0.01)
    assert found.rules is None and found.points.empty and found.screening.failed == found.screening.size


def test_fuel_that_arrives_a_day_late_counts_in_the_loss_as_the_objective_weighs_it():
    design, weights = screening(DAYS, minutes=0.01), Settings().weights
    given = {STUDY: {"unmet": 1}, NO_LIMITS: {"next_day": 1}}
    runs = table_of(design, DAYS, lambda day, variant, seed: given.get(variant.label, {}))
    loss = by_run(runs, DAYS, weights)["loss"]
    assert loss[NO_LIMITS].mean() == pytest.approx(loss[STUDY].mean() / 10) and loss[STUDY].mean() > 0
