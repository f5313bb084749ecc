"""The named causes of unmet demand, and an order's explanation."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from typing import Any, NamedTuple, Self

from brvrp.analysis.unmet.words import joined, volume
from brvrp.model import Compartment, Order
from brvrp.text import Text, tr


class UnmetCause(Enum):
    """Why litres stay behind. The name is the stable code, and the value is the label."""

    no_truck = Text("no truck allowed", "nenhum caminhão permitido")
    product = Text("product not carried", "produto não transportado")
    compartments = Text("no compartment small enough", "nenhum compartimento pequeno o bastante")
    single_visit = Text("one visit only", "visita única")
    no_road = Text("no road", "sem estrada")
    distance = Text("beyond any truck's day", "além da jornada de qualquer caminhão")
    window = Text("window out of reach", "janela fora de alcance")
    too_late = Text("too late to load", "tarde demais para carregar")
    cut_factor = Text("barred by the cut factor", "barrado pelo fator de corte")
    max_hop = Text("barred by the hop limit", "barrado pelo limite de salto")
    fleet_time = Text("fleet time used up", "tempo da frota esgotado")
    weights = Text("left behind by the weights", "deixado para trás pelos pesos")
    search = Text("missed by the search", "a busca deixou passar")
    rest = Text("no time for the driver's rest", "sem tempo para o descanso do motorista")
    meal = Text("no time for the driver's meal", "sem tempo para a refeição do motorista")
    bays = Text("no loading bay free", "nenhuma baia livre")
    loading = Text("the truck loads too slowly", "o caminhão carrega devagar demais")
    reserve = Text("no time for the reserve", "sem tempo para a folga")
    marks = Text("fits no compartment or mark", "não cabe em compartimento nem seta")
    tolerance = Text("tolerance too small", "tolerância pequena demais")
    weight = Text("too heavy", "pesado demais")
    whole = Text("cannot go whole", "não pode ir inteiro")
    urgent = Text("gave way to an urgent order", "cedeu lugar a um pedido urgente")
    stock = Text("no stock", "sem estoque")
    no_base = Text("no base may supply it", "nenhuma base pode atender")
    due = Text("due too early", "prazo curto demais")
    night = Text("needs a night on the road", "precisa de pernoite")
    removed = Text("removed by hand", "retirado à mão")

    @property
    def title(self) -> str:
        """The label with a capital, for a table."""
        return str(self.value).capitalize()


_HELP = {
    UnmetCause.stock: Text("More stock", "Mais estoque"),
    UnmetCause.no_base: Text("Another base", "Outra base"),
    UnmetCause.due: Text("A later due time", "Um prazo maior"),
    UnmetCause.night: Text("One more night on the road", "Mais um pernoite"),
}


@dataclass(frozen=True)
class Unmet:
    """Litres of one order that a plan leaves behind. `str()` gives one line, in the current language.

    `proven` means that no plan under the same rules delivers these litres, whatever the solver, the weights
    or the budget. Otherwise the cause is only likely: it is what stands in the way in this plan.
    """

    order: str
    client: str
    product: str
    litres: float
    cause: UnmetCause
    proven: bool
    evidence: Text
    """The facts that a planner can check."""
    remedy: Text
    """What would change it."""
    gain: float = 0
    """For `stock`, `no_base`, `due` and `night`: the litres that the remedy would bring within reach."""

    @property
    def certainty(self) -> str:
        if self.cause is UnmetCause.removed:
            return tr("your choice", "sua escolha")
        return tr("proven", "comprovado") if self.proven else tr("likely", "provável")

    def __str__(self) -> str:
        what = f"{self.order} ({self.client}, {self.product}), {volume(self.litres)}"
        return f"{what}: {self.cause.value} [{self.certainty}]. {self.evidence} {self.remedy}"


def shortfalls(items: Iterable[Unmet]) -> list[str]:
    """A line for each cause, with its litres and what would help. No time for a break counts as distance."""
    groups: dict[tuple[bool, UnmetCause], list[Unmet]] = defaultdict(list)
    for item in items:
        too_far = item.proven and item.cause in (UnmetCause.rest, UnmetCause.meal)
        groups[item.proven, UnmetCause.distance if too_far else item.cause].append(item)
    lines = []
    for (_, cause), own in groups.items():
        why = str(cause.value)
        if cause in (UnmetCause.distance, UnmetCause.night):
            why = tr(
                "out of one day's reach: the round trip, with the driver's breaks, outlasts the working day",
                "fora do alcance de um dia: ida e volta, com as pausas do motorista, passam da jornada",
            )
        litres, clients = sum(item.litres for item in own), len({item.client for item in own})
        where = tr("at {n:,} client(s)", "em {n:,} cliente(s)", n=clients)
        line = f"{volume(litres)} {where}, {why} [{own[0].certainty}]."
        lines.append((-litres, str(joined([line, _gained(cause, sum(item.gain for item in own))]))))
    return [line for _, line in sorted(lines)]


class Reason(NamedTuple):
    """A cause, before it is attached to litres of an order."""

    cause: UnmetCause
    evidence: Text
    remedy: Text
    gain: float = 0

    @classmethod
    def of(
        cls, cause: UnmetCause, en: str, pt: str, remedy_en: str, remedy_pt: str, /, **values: Any
    ) -> Self:
        return cls(cause, Text.of(en, pt, **values), Text.of(remedy_en, remedy_pt, **values))

    def explains(self, order: Order, litres: float, proven: bool) -> Unmet:
        what = (order.id, order.client, order.product, litres)
        gain = min(self.gain, litres)
        return Unmet(
            *what, self.cause, proven, self.evidence, joined([self.remedy, _gained(self.cause, gain)]), gain
        )


def _gained(cause: UnmetCause, litres: float) -> Text | None:
    if not litres:
        return None
    en, pt = "{help} would bring {litres} within reach.", "{help} poria {litres} ao alcance."
    return Text.of(en, pt, help=_HELP[cause], litres=volume(litres))


def odd_volume_cause(order: Order, compartments: Iterable[Compartment]) -> UnmetCause:
    """What to blame for litres that match no load: the last thing that the planner did to make them match."""
    if order.most_litres > order.litres:
        return UnmetCause.tolerance
    return UnmetCause.marks if any(part.marks for part in compartments) else UnmetCause.compartments
