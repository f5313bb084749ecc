"""The two experiments of a recommendation: many limits on a few seeds, then a few limits on fresh ones."""

import math
from statistics import fmean

from brvrp.model import CutFactor, Day, InputError, MaxHop, Rules, Settings
from brvrp.runs.experiments.design import Days, Design, Variant, make_design
from brvrp.runs.experiments.estimate import START_UP_SECONDS

STUDY, NO_LIMITS, YOURS = "study", "no limits", "yours"
CUT_FACTOR_ONLY, HOP_LIMIT_ONLY = "cut factor only", "hop limit only"
REFERENCES = (YOURS, STUDY, NO_LIMITS)
"""The labels of the variants that are always confirmed. The others are the candidates."""

MINUTES = 2.0
MOST_MINUTES = 24 * 60
LEAST_CANDIDATES = 6
SEEDS = (1, 8)
FRESH_SEEDS = (5, 25)
"""The least and the most of each. With time to spare, the runs get longer."""
SHARE_TO_CONFIRM = 0.4

CURVES = (
    (4, 1.5, 1), (6, 3, 1), (10, 1.5, 1), (4, 2, 1), (3, 1.3, 1), (16, 3, 2),
    (10, 1.5, 0.5), (6, 1.7, 2), (10, 1.2, 1), (2, 1.7, 1), (16, 2.5, 0.5), (10, 5, 1),
)  # fmt: skip
"""LimMax, LimMin, and Amt as a multiple of the days' `_town_km`. The first six span strict to loose."""


def screening(
    days: Days, settings: Settings | None = None, *, minutes: float = MINUTES, slots: int = 2
) -> Design:
    """Sized so that it and its confirmation take about `minutes`, when `slots` runs go at once.

    Only the cut factor and the hop limit vary. With `iterations` in the settings, each run gets that budget
    and the design is the same on any machine.
    """
    _check(days, minutes)
    base = (settings or Settings()).replace(workers=None, seconds=None)
    references, candidates = _references(base.rules), _candidates(days, base.rules)
    candidates = {label: rules for label, rules in candidates.items() if rules not in references.values()}
    finalists = len(references) + 1

    wanted, least, overhead = _run_seconds(days)
    seconds_a_day = (
        max(60 * float(minutes) - START_UP_SECONDS, 0) * (2 if base.iterations else max(slots, 1)) / len(days)
    )
    runs = seconds_a_day / (wanted + overhead)
    fresh_seeds = _within(SHARE_TO_CONFIRM * runs / finalists, *FRESH_SEEDS)
    runs -= fresh_seeds * finalists
    count = _within(runs - len(references), LEAST_CANDIDATES, len(candidates))
    tried = references | dict(list(candidates.items())[:count])
    seeds = _within(runs / len(tried), *SEEDS)
    if not base.iterations:
        each = seconds_a_day / (seeds * len(tried) + fresh_seeds * finalists) - overhead
        base = base.replace(seconds=round(max(each, least), 2))

    base.replace(seed=base.seed + seeds + fresh_seeds)  # refuses a last seed that is out of range
    variants = [Variant(label=label, settings=base.replace(rules=rules)) for label, rules in tried.items()]
    return make_design("screening", days, variants, seeds, None, fresh_runs=fresh_seeds)


def confirmation(screened: Design, days: Days, challenger: str) -> Design:
    """The references and the best candidate, on seeds that had no part in choosing it."""
    first_seed = screened.variants[0].settings.seed + screened.runs
    variants = [
        variant.replace(settings=variant.settings.replace(seed=first_seed))
        for variant in screened.variants
        if variant.label in (*REFERENCES, challenger)
    ]
    return make_design("confirmation", days, variants, screened.fresh_runs, screened.spread)


def total_runs(screened: Design) -> int:
    """Of a screening and its confirmation together."""
    finalists = 1 + sum(variant.label in REFERENCES for variant in screened.variants)
    return screened.size + finalists * len(screened.days) * screened.fresh_runs


def expected_seconds(screened: Design, days: Days, slots: int) -> float:
    """The wall time of a screening whose runs have a time limit, with its confirmation."""
    each = (screened.variants[0].settings.seconds or 0) + _run_seconds(days)[2]
    return START_UP_SECONDS + math.ceil(total_runs(screened) / slots) * each


def _run_seconds(days: Days) -> tuple[float, float, float]:
    """By the days' size: a run's search as wanted, the least that still tells, and its other work."""
    clients = fmean(len(day.clients) for day in days.values())
    return max(clients / 50, 0.3), max(clients / 150, 0.1), 0.03 + clients / 700


def _check(days: Days, minutes: float) -> None:
    if not days:
        raise InputError.of("choose at least one day", "escolha ao menos um dia")
    if not 0 < minutes <= MOST_MINUTES:
        raise InputError.of(
            "the minutes must be above 0 and at most {most:,}",
            "os minutos devem ser mais que 0 e no máximo {most:,}",
            most=MOST_MINUTES,
        )
    for label, day in days.items():
        if not day.trucks or not any(order.litres for order in day.orders):
            raise InputError.of(
                "needs orders and trucks before its limits can be tuned",
                "precisa de pedidos e caminhões para que seus limites sejam ajustados",
                file=label,
            )


def _references(own: Rules) -> dict[str, Rules]:
    known = {
        STUDY: own.replace(cut_factor=CutFactor(), max_hop=MaxHop()),
        NO_LIMITS: own.replace(cut_factor=None, max_hop=None),
    }
    return known if own in known.values() else {**known, YOURS: own}


def _candidates(days: Days, own: Rules) -> dict[str, Rules]:
    """Curves under the user's hop limit, and each of the study's two limits by itself."""
    town, candidates = _town_km(days), []
    for lim_max, lim_min, times in CURVES:
        cut = CutFactor(lim_max=lim_max, lim_min=lim_min, amt=round(times * town))
        candidates.append(
            (f"lim_max={lim_max} lim_min={lim_min} amt={cut.amt:g}", own.replace(cut_factor=cut))
        )
    candidates[LEAST_CANDIDATES:LEAST_CANDIDATES] = [
        (CUT_FACTOR_ONLY, own.replace(cut_factor=CutFactor(), max_hop=None)),
        (HOP_LIMIT_ONLY, own.replace(cut_factor=None, max_hop=own.max_hop or MaxHop())),
    ]
    return dict(candidates)


def _town_km(days: Days) -> int:
    """The distance within which a quarter of the clients lie, to the nearest 5 km: the scale of Amt."""
    km = sorted(
        distance
        for day in map(Day, days.values())
        for client in day.scenario.clients
        if day.demand(client) and (distance := day.base_km(client)) is not None
    )
    return 5 * _within(km[len(km) // 4] / 5 + 0.5, 1, 15) if km else round(CutFactor().amt)


def _within(count: float, least: int, most: int) -> int:
    return min(max(math.floor(count), least), most)
