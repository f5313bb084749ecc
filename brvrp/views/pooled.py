"""What other settings do for a carrier, over days and seeds.

Two single plans cannot tell: the seed alone moves much work from one carrier to another.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from brvrp.model import InputError, Scenario
from brvrp.runs.experiments.conclusions import Difference
from brvrp.runs.experiments.stored import Experiment
from brvrp.runs.prices import at_prices_of, has_prices
from brvrp.text import tr
from brvrp.views import earnings
from brvrp.views.comparison import settings_rows
from brvrp.views.earnings import MEASURES, Measures
from brvrp.views.markup import Html, fragment
from brvrp.views.plan_view import PlanView

SEEDS = 10
DAYS_TO_SPEAK_OF_OTHERS = 5
"""With the day as the unit, six intervals from three days would each reach eleven standard errors."""
WITH_PAY = ("pay", "margin", "pay_per_km", "fill", "litres", "km")
WITHOUT_PAY = ("paid", "paid_per_km", "fill", "litres", "km")

Side = Iterable[Iterable[Measures | None]]
"""A carrier's measures, with a row a day and a column a seed. `None` is a run that is missing."""


@dataclass(frozen=True)
class CarrierComparison:
    """By the keys of `earnings_by`: what the new settings change in a day, against the reference."""

    differences: Mapping[str, Difference]
    unpriced: bool = False
    """Money is left out, as some of the runs have a trip with no price."""
    changes: tuple[str, ...] = ()
    """Each setting that differs, with its two values."""

    @classmethod
    def of(cls, new: Side, reference: Side) -> Self:
        """The intervals are widened to hold together, alike with and without money. One seed gives none."""
        sides = np.array([[list(row) for row in side] for side in (new, reference)], dtype=object)
        sides = sides[:, [np.logical_and(*day).any() for day in zip(*sides.astype(bool), strict=True)]]
        runs, days = [found for found in sides.flat if found], sides.shape[1]
        paid = [found["pay"] is not None for found in runs]
        keys = WITH_PAY if runs and all(paid) else WITHOUT_PAY
        costed = all(found["cost"] is not None for found in runs)

        def difference(key: str) -> Difference:
            amounts = np.array([found and found[key] for found in sides.flat], dtype=float)
            amounts = amounts.reshape(sides.shape)
            if 0 < days < DAYS_TO_SPEAK_OF_OTHERS:  # the seed is the unit, as the mean of its days
                amounts = amounts.mean(axis=1, keepdims=True)
            found = replace(Difference.pooled(amounts[0], amounts[1], len(WITH_PAY)), days=days)
            return found if found.seeds > 1 else replace(found, low=math.nan, high=math.nan)

        differences = {key: difference(key) for key in keys if costed or key != "margin"}
        return cls(differences, not all(paid) and any(found.get("has_tariff") for found in runs))

    @property
    def clear(self) -> list[str]:
        """The figures that differ by more than chance."""
        return [key for key, difference in self.differences.items() if difference.clear]

    @property
    def verdict(self) -> str:
        if all(math.isnan(difference.low) for difference in self.differences.values()):
            return tr("There are too few runs to tell.", "Há poucas execuções para concluir.")
        if not self.clear:
            return tr(
                "No gain or loss is shown: every difference is within the noise.",
                "Nenhum ganho ou perda foi demonstrado: todas as diferenças estão dentro do ruído.",
            )
        changes = (f"{MEASURES[k].name} {_written(k, self.differences[k].mean, True)}" for k in self.clear)
        return tr(
            "Beyond the noise, in a mean day: {x}.",
            "Além do ruído, num dia médio: {x}.",
            x="; ".join(changes),
        )

    @property
    def notes(self) -> list[str]:
        found = self.differences["litres"]
        method = tr(
            "Means for a day, over {days:,} day(s) × {seeds:,} seed(s). The intervals hold together at 95%.",
            "Médias por dia, em {days:,} dia(s) × {seeds:,} semente(s). Juntos, os intervalos têm 95% de "
            "confiança.",
            days=found.days,
            seeds=found.seeds,
        )
        narrow = tr(
            "With fewer than {n} days, they speak of those days alone.",
            "Com menos de {n} dias, valem só para esses dias.",
            n=DAYS_TO_SPEAK_OF_OTHERS,
        )
        unpriced = tr(
            "Pay is left out: the tariff has no price for some trips.",
            "A receita ficou de fora: a tarifa não tem preço para algumas viagens.",
        )
        changes = tr("What changes: {x}.", "O que muda: {x}.", x="; ".join(self.changes))
        return [
            *[changes] * bool(self.changes),
            method,
            *[narrow] * (found.days < DAYS_TO_SPEAK_OF_OTHERS),
            *[unpriced] * self.unpriced,
        ]

    @property
    def heading(self) -> list[str]:
        titles = (
            "|Reference settings|New settings|Difference|Interval|",
            "|Configuração de referência|Nova configuração|Diferença|Intervalo|",
        )
        return tr(*titles).split("|")

    @property
    def rows(self) -> list[tuple[str, ...]]:
        """A figure's name, its two means, their difference, its interval, the verdict and its tone."""
        rows: list[tuple[str, ...]] = []
        for key, found in self.differences.items():
            span = tr(
                "{a} to {b}", "{a} a {b}", a=_written(key, found.low, True), b=_written(key, found.high, True)
            )
            words, tone = tr("within the noise", "dentro do ruído"), ""
            if math.isnan(found.low):
                span = words = "–"
            elif found.clear:
                words = tr("higher", "maior") if found.mean > 0 else tr("lower", "menor")
                gain = found.mean * MEASURES[key].better
                tone = "good" if gain > 0 else "bad" if gain < 0 else ""
            means = _written(key, found.those), _written(key, found.these), _written(key, found.mean, True)
            rows.append((str(MEASURES[key].name), *means, span, words, tone))
        return rows

    def _repr_html_(self) -> Html:
        return fragment("pooled", self)


def _written(key: str, amount: float, signed: bool = False) -> str:
    """With no cents in sums of money, which would claim too much. A change of a percentage is in points."""
    label = MEASURES[key]
    if key in ("pay", "margin"):
        label = replace(label, decimals=0)
    elif signed and label.unit == "%":
        label = replace(label, unit=tr("points", "p.p."))
    return "–" if math.isnan(amount) else label.write(amount, signed)


def carrier_measures(view: PlanView, carrier: str) -> Measures | None:
    """`None` on a day when it has no truck. A margin needs the costs of every truck that works."""
    own = view.only(carrier=carrier)
    found = earnings.measures(own, own.trips) | {"has_tariff": earnings.has_tariff(own)}
    if not all(trip.truck.cost for trip in own.trips):
        found |= {"cost": None, "margin": None}
    return found if own.trucks else None


def carrier_comparison(
    experiment: Experiment, carrier: str, *, prices: Scenario | None = None, money: bool = True
) -> CarrierComparison:
    """Of an experiment with two settings, of which the first is the reference.

    Each day is paid at the prices of the day `prices`, if that has any, and else at its own. Days on which
    the carrier has no truck do not count.
    """
    if len(experiment.design.variants) != 2:
        raise InputError.of(
            "the experiment must have two settings", "o experimento deve ter duas configurações"
        )
    earnings.require_carrier(carrier, experiment.days.values())
    done = {number for number, result in experiment.results().items() if not result.error}

    def measured(number: int) -> Measures | None:
        if number not in done:
            return None
        day = experiment.scenario(number)
        day = at_prices_of(day, prices) if prices and has_prices(prices) else day
        return carrier_measures(earnings.priced(PlanView(day, experiment.plan(number)), None, money), carrier)

    reference, new = ([map(measured, row) for row in experiment.design.numbers(side)] for side in (0, 1))
    first = [PlanView(experiment.scenario(n), experiment.plan(n)) for n in (0, 1) if n in done]
    changes = (f"{name}: {' → '.join(values)}" for name, *values in settings_rows(first)[1:])
    return replace(CarrierComparison.of(new, reference), changes=tuple(changes))
