"""What a sweep can vary, and the points that it visits."""

import difflib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from brvrp.model import InputError, Scenario, Settings
from brvrp.model.scenario import MAX_TRUCKS
from brvrp.runs.experiments.fleets import with_trucks
from brvrp.text import Text

MOST_POINTS = 10_000

Point = dict[str, float]
"""A value for each parameter varied."""


@dataclass(frozen=True)
class Parameter:
    """`low` and `high` are a range worth trying, not limits."""

    label: Text
    low: float
    high: float


def _weight(en: str, pt: str, low: float, high: float) -> Parameter:
    return Parameter(Text(f"Weight of {en}", f"Peso de {pt}"), low, high)


def _rate(name: str, en: str, pt: str, low: float, high: float) -> dict[str, Parameter]:
    ends = {
        "": ("constant", "constante"),
        "_first": ("first generation", "primeira geração"),
        "_last": ("last generation", "última geração"),
    }
    return {
        name + end: Parameter(Text(f"{en} rate, {when}", f"Taxa de {pt}, {quando}"), low, high)
        for end, (when, quando) in ends.items()
    }


COUNTS = {"trucks": (0, MAX_TRUCKS), "bays": (1, MAX_TRUCKS)}
"""The parameters that belong to the day and not to the settings: whole numbers, between these limits."""
RATES = ("crossover_rate", "mutation_rate", "reproduction_rate")
PARAMETERS = {
    "lim_max": Parameter(Text("LimMax", "LimMax"), 4, 16),
    "lim_min": Parameter(Text("LimMin", "LimMin"), 1.5, 2.5),
    "amt": Parameter(Text("Amt (km)", "Amt (km)"), 10, 40),
    "hop_km": Parameter(Text("Hop limit (km)", "Limite de salto (km)"), 20, 80),
    "min_fill": Parameter(Text("Least fill", "Enchimento mínimo"), 0.6, 1),
    "trucks": Parameter(Text("Trucks", "Caminhões"), 20, 30),
    "bays": Parameter(Text("Loading bays", "Baias de carregamento"), 4, 8),
    "reserve": Parameter(Text("Reserve (min)", "Folga (min)"), 0, 60),
    "weights.unmet": _weight("unmet", "não entregue", 50, 250),
    "weights.idle": _weight("idle volume", "volume ocioso", 10, 130),
    "weights.extra_visits": _weight("extra visits", "visitas extras", 0, 100),
    "weights.km": _weight("distance", "distância", 1, 101),
    "weights.idle_km": _weight("idle volume × distance", "volume ocioso × distância", 1, 201),
    "weights.off_hours": _weight("off hours", "horas fora do preferido", 0, 10),
    "weights.urgent_unmet": _weight("urgent unmet", "urgente não entregue", 0, 2000),
    "weights.cost": _weight("cost", "custo", 0, 0.01),
    "weights.share_gap": _weight("share gap", "desvio das cotas", 0, 1),
    "weights.nights": _weight("nights on the road", "pernoites", 0, 120),
    "weights.next_day": _weight("next-day deliveries", "entregas no dia seguinte", 0, 2000),
    **_rate("crossover_rate", "Crossover", "cruzamento", 0.5, 1),
    **_rate("mutation_rate", "Mutation", "mutação", 0.05, 0.45),
    **_rate("reproduction_rate", "Reproduction", "reprodução", 0.5, 1),
}


def applied(settings: Settings, point: Point) -> Settings:
    """The settings at this point. The `COUNTS` are only checked here."""
    for name, (least, most) in COUNTS.items():
        if name in point and (not least <= point[name] <= most or point[name] % 1):
            raise InputError.of(
                "{name} must be a whole number from {least} to {most:,}",
                "{name} deve ser um número inteiro de {least} a {most:,}",
                name=name,
                least=least,
                most=most,
            )
    options: dict = {
        name: value for name, value in point.items() if name not in COUNTS and not name.startswith(RATES)
    }
    for rate in RATES:
        first, last = (point[rate],) * 2 if rate in point else getattr(settings.ga, rate)
        options[rate] = (point.get(f"{rate}_first", first), point.get(f"{rate}_last", last))
    return settings.with_options(**options)


def spaced(name: str, low: float, high: float, steps: int) -> list[float]:
    """`steps` evenly spaced values of a parameter, both ends included."""
    _check_count(steps)
    return [_between(name, low, high, step / max(steps - 1, 1)) for step in range(steps)]


def grid(axes: Mapping[str, Sequence[float]]) -> list[Point]:
    """Every combination of the values."""
    values = _checked(axes)
    _check_count(math.prod(map(len, values.values())))
    return [dict(zip(values, point, strict=True)) for point in product(*values.values())]


def sample(axes: Mapping[str, Sequence[float]], size: int, seed: int) -> list[Point]:
    """A Latin hypercube between each parameter's least and greatest value, which covers each range evenly."""
    from scipy.stats import qmc  # slow to load, and a grid does without it

    values = _checked(axes)
    _check_count(size)
    points = (
        tuple(
            _between(name, axis[0], axis[-1], share)
            for (name, axis), share in zip(values.items(), shares, strict=True)
        )
        for shares in qmc.LatinHypercube(len(values), seed=seed).random(size).tolist()
    )
    return [dict(zip(values, point, strict=True)) for point in sorted(set(points))]


def _between(name: str, low: float, high: float, share: float) -> float:
    """The value this share of the way from `low` to `high`, with no more digits than the range calls for."""
    if share in (0, 1) or not 0 < abs(high - low) < math.inf:
        return high if share == 1 else low
    digits = 0 if name in COUNTS else 2 - math.floor(math.log10(abs(high - low) / 2))
    value = round(low + (high - low) * share, digits)
    return min(max(value, min(low, high)), max(low, high))


def _checked(axes: Mapping[str, Sequence[float]]) -> dict[str, list[float]]:
    if not axes:
        raise InputError.of("choose a parameter to vary", "escolha um parâmetro para variar")
    for name, values in axes.items():
        if name not in PARAMETERS:
            raise InputError.of(
                "{name!r} cannot be varied; try {names}",
                "{name!r} não pode ser variado; tente {names}",
                name=name,
                names=", ".join(difflib.get_close_matches(name.lower(), PARAMETERS) or PARAMETERS),
            )
        if not len(values) or not all(map(math.isfinite, values)):
            raise InputError.of("{name} needs finite numbers", "{name} pede números finitos", name=name)
    return {name: sorted(set(map(float, values))) for name, values in axes.items()}


def _check_count(points: int) -> None:
    if not 1 <= points <= MOST_POINTS:
        raise InputError.of(
            "a sweep takes from 1 to {most:,} points, not {points:,}",
            "uma varredura aceita de 1 a {most:,} pontos, não {points:,}",
            most=MOST_POINTS,
            points=points,
        )


def resized(scenario: Scenario, point: Point) -> Scenario:
    """The day with this point's `COUNTS`, which its name tells. Every base gets that many bays.

    The words are stored in English, and `views.names` translates them.
    """
    day, said = with_trucks(scenario, int(point.get("trucks", len(scenario.trucks)))), ""
    if day is not scenario:
        said += f" · fleet of {len(day.trucks)}"
    if "bays" in point and any(base.bays != point["bays"] for base in day.bases):
        day = day.replace(bases=[base.replace(bays=int(point["bays"])) for base in day.bases])
        said += f" · bays {point['bays']:.0f}"
    return day.replace(name=day.name[:900] + said) if said else day
