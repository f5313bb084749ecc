"""The methods that prove things: a lower bound on the score here, and the study's integer model in `mip`."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, Self

from brvrp.model import Figures, Scenario, Settings
from brvrp.text import tr

DEFAULT_SECONDS = 60.0
FORMAT = "brvrp-bound/1"
__all__ = ["Bound", "bound"]


@dataclass(frozen=True)
class Bound:
    """No legal plan scores less than `score`, and none, whatever its score, leaves fewer `unmet` units.

    Both hold in every `state`. It is `complete` when more time would not raise them, and `cut short` when the
    time ran out or the caller stopped it. The `method` that gave the score is `trips`, which weighs every
    possible trip or truck-day, or the far rougher `distances`.
    """

    score: float
    unmet: float
    method: Literal["trips", "distances"]
    state: Literal["compiling", "searching", "cut short", "complete"]
    seconds: float
    ordered: float | None = None
    """The day's demand in units, of which no plan delivers more than `ordered - unmet`."""

    @property
    def shown(self) -> float:
        """The score rounded down to two decimals, so that what people read is still a bound."""
        return math.floor(100 * self.score + 1e-3) / 100

    def gap(self, score: float) -> float:
        """The most that a plan with this score could be improved by, as a share of it."""
        return max(1 - self.score / score, 0.0) if score > 0 else 0.0

    def most_litres(self, day: Scenario) -> float:
        """No plan delivers more than this of what was ordered."""
        return _delivered(day, self.unmet)

    def beside(self, day: Scenario, figures: Figures) -> str:
        """The bound on litres, beside those of a legal plan with these figures."""
        most, litres = self.most_litres(day), _delivered(day, figures.unmet)
        if most - litres < 0.5:
            return tr(
                "No plan delivers more than this one: {litres:,.0f} L.",
                "Nenhum plano entrega mais que este: {litres:,.0f} L.",
                litres=litres,
            )
        return tr(
            "This plan delivers {litres:,.0f} L. No plan delivers more than {most:,.0f} L, which is "
            "{more:,.0f} L more.",
            "Este plano entrega {litres:,.0f} L. Nenhum plano entrega mais que {most:,.0f} L, ou seja, "
            "{more:,.0f} L a mais.",
            litres=litres,
            most=math.ceil(most),
            more=math.ceil(most) - round(litres),
        )

    def to_json(self) -> dict[str, Any]:
        fields = {name: value for name, value in vars(self).items() if value is not None}
        return {"format": FORMAT, "bound": fields.pop("score"), **fields}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return cls(
            data["bound"], data["unmet"], data["method"], data["state"], data["seconds"], data.get("ordered")
        )

    def sentences(self, unit_litres: float) -> list[str]:
        """What is proven about the score and about unmet demand, and how firm that is."""
        on_score = tr(
            "Under these rules and weights, no plan for this day can score less than {score:,.2f}.",
            "Com estas regras e pesos, nenhum plano para este dia pode ter pontuação menor que {score:,.2f}.",
            score=self.shown,
        )
        return [on_score, self._on_unmet(unit_litres), self._on_method()]

    def _on_unmet(self, unit_litres: float) -> str:
        litres = math.floor(self.unmet * unit_litres + 1e-3)
        if litres and self.ordered is not None:
            return tr(
                "No plan delivers more than {most:,.0f} L of the {ordered:,.0f} L ordered, whatever the "
                "weights: at least {litres:,.0f} L stay behind.",
                "Nenhum plano entrega mais que {most:,.0f} L dos {ordered:,.0f} L pedidos, quaisquer que "
                "sejam os pesos: ao menos {litres:,.0f} L ficam sem entrega.",
                most=self.ordered * unit_litres - litres,
                ordered=self.ordered * unit_litres,
                litres=litres,
            )
        if litres:
            return tr(
                "Every plan leaves at least {litres:,.0f} L undelivered, whatever the weights.",
                "Todo plano deixa de entregar ao menos {litres:,.0f} L, quaisquer que sejam os pesos.",
                litres=litres,
            )
        return tr(
            "Nothing was found that rules out delivering every order.",
            "Nada foi encontrado que impeça a entrega de todos os pedidos.",
        )

    def _on_method(self) -> str:
        if self.method == "distances" and self.state == "cut short":
            return tr(
                "So far this is a rough bound, from distances alone: more time should raise it.",
                "Por ora é um limite grosseiro, baseado só nas distâncias: mais tempo deve elevá-lo.",
            )
        if self.method == "distances":
            return tr(
                "This rests only on the distances and the size of the fleet: the best plan may score "
                "much more.",
                "Isso se baseia só nas distâncias e no tamanho da frota: o melhor plano pode ter "
                "pontuação bem maior.",
            )
        return tr(
            "The proof weighs every possible trip. It is a floor, not a plan: the best plan may score more.",
            "A prova considera todas as viagens possíveis. É um piso, não um plano: o melhor plano pode ter "
            "pontuação maior.",
        )


def _delivered(day: Scenario, unmet: float) -> float:
    return round(sum(order.litres for order in day.orders) - unmet * day.unit_litres, 3)


def bound(
    scenario: Scenario,
    settings: Settings | None = None,
    *,
    seconds: float = DEFAULT_SECONDS,
    progress: Callable[[Bound], object] | None = None,
    stop: Callable[[], bool] | None = None,
    **options: Any,
) -> Bound:
    """Prove that no legal plan for the day scores less than so much, or leaves less than so much unmet.

    Only the rules and the weights of the settings matter, and `options` change them as in `solve`. It works
    on one core, until `seconds` have passed since start-up, `stop` says yes, or more time would not help.
    `progress` is given the bound so far, several times a second.
    """
    from brvrp.solvers.exact.lower import Proof  # loads Numba and HiGHS

    settings = (settings or Settings()).with_options(seconds=seconds, **options)
    return Proof(scenario, settings, progress, stop).run()
