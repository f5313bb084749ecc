"""What each figure is called, what it means, and how it is written: in litres, never in units."""

import math
from collections import Counter
from dataclasses import dataclass

from brvrp.model import BRAZIL, Base, CutFactor, Day, Limits, MaxHop, Rules, Scenario, Weights
from brvrp.model.matrices import estimates
from brvrp.text import Text, number, tr


@dataclass(frozen=True)
class Label:
    name: Text
    help: Text | None = None
    unit: str = ""
    decimals: int = 0
    in_units: bool = False
    """Whether the checker counts it in units, which `amount` turns into litres."""
    better: int = -1
    """-1 where less is better, 1 where more is, and 0 where neither is."""

    @property
    def title(self) -> str:
        """The name with its unit, for an axis or a column."""
        return f"{self.name} ({self.unit})" if self.unit else str(self.name)

    @property
    def note(self) -> str | None:
        """Its help in the current language, if it has any."""
        return str(self.help) if self.help else None

    def amount(self, value: float, unit_litres: float) -> float:
        """The checker's value in `unit`. Arrays and pandas columns work too."""
        return value * unit_litres if self.in_units else value

    def write(self, amount: float, signed: bool = False) -> str:
        """An amount that is already in `unit`, such as `25,000 L`."""
        rounded = round(amount, self.decimals)
        sign = "−" if rounded < 0 else "+" if signed and rounded else ""
        layout = {"": "{}", "%": "{}%", "R$": "R$ {}"}.get(self.unit, f"{{}} {self.unit}")
        return sign + layout.format(number(abs(rounded), self.decimals))

    def show(self, value: float, unit_litres: float) -> str:
        """The checker's value as people read it."""
        return self.write(self.amount(value, unit_litres))


FIGURES = {
    "unmet": Label(
        Text("Not delivered", "Não entregue"),
        Text("Volume ordered and not delivered.", "Volume pedido e não entregue."),
        "L",
        in_units=True,
    ),
    "urgent_unmet": Label(
        Text("Urgent, not delivered", "Urgente não entregue"),
        Text(
            "The part of what is not delivered that belongs to urgent orders.",
            "A parte do não entregue que é de pedidos urgentes.",
        ),
        "L",
        in_units=True,
    ),
    "idle": Label(
        Text("Idle volume", "Volume ocioso"),
        Text(
            "Empty space in the trucks as they leave the base, over all trips.",
            "Espaço vazio nos caminhões ao sair da base, somando todas as viagens.",
        ),
        "L",
        in_units=True,
    ),
    "extra_visits": Label(
        Text("Extra visits", "Visitas extras"),
        Text(
            "Stops beyond the fewest that each client's demand needs.",
            "Paradas além do mínimo que a demanda de cada cliente exige.",
        ),
    ),
    "km": Label(
        Text("Distance", "Distância"),
        Text("All driving, with the returns to the base.", "Tudo o que se roda, com os retornos à base."),
        "km",
    ),
    "idle_km": Label(
        Text("Idle volume × distance", "Volume ocioso × distância"),
        Text(
            "Empty litres × km on every leg but the return to the base.",
            "Litros vazios × km em cada trecho, exceto o retorno à base.",
        ),
        "L·km",
        in_units=True,
    ),
    "off_hours": Label(
        Text("Off hours", "Fora do horário"),
        Text(
            "Hours by which unloading starts outside the clients' preferred times.",
            "Horas de desvio entre o início da descarga e o horário preferido dos clientes.",
        ),
        "h",
        decimals=1,
    ),
    "cost": Label(
        Text("Cost", "Custo"),
        Text(
            "What the trucks used cost: each one's day, trips, km and nights.",
            "O custo dos caminhões usados: a diária, as viagens, os km e os pernoites.",
        ),
        "R$",
    ),
    "share_gap": Label(
        Text("Share gap", "Desvio das cotas"),
        Text(
            "The part of the paid work that would have to change carriers for each to get its due.",
            "A parte do trabalho pago que teria de mudar de transportadora para cada uma ter a sua cota.",
        ),
        "%",
        decimals=1,
    ),
    "nights": Label(
        Text("Nights", "Pernoites"),
        Text("Nights that drivers spend on the road.", "Noites passadas na estrada."),
    ),
    "next_day": Label(
        Text("After a night", "Após pernoite"),
        Text("Volume unloaded after a night on the road.", "Volume descarregado depois de um pernoite."),
        "L",
        in_units=True,
    ),
    "trucks_used": Label(
        Text("Trucks used", "Caminhões usados"),
        Text("Trucks with at least one trip.", "Caminhões com ao menos uma viagem."),
        better=0,
    ),
    "score": Label(
        Text("Score", "Pontuação"),
        Text(
            "The weighted sum of the figures. Lower is better, under the same weights.",
            "A soma ponderada dos indicadores. Com os mesmos pesos, menor é melhor.",
        ),
        decimals=2,
    ),
}
"""By the field's name in `Figures`."""

TRIPS = Label(Text("Trips", "Viagens"), Text("Departures from the base.", "Saídas da base."), better=0)
FILL = Label(
    Text("Fill rate", "Ocupação"),
    Text(
        "How full the trucks are as they leave the base, over all trips.",
        "Quanto da capacidade sai carregada da base, somando todas as viagens.",
    ),
    "%",
    decimals=1,
    better=1,
)
DELIVERED = Label(
    Text("Delivered", "Entregue"),
    Text("Volume unloaded at clients.", "Volume descarregado nos clientes."),
    "L",
    better=1,
)
_AS_ORDERED = Label(
    Text("Delivered as ordered", "Entregue do pedido"),
    Text("Volume ordered and delivered.", "Volume pedido e entregue."),
    "L",
    better=1,
)
EFFECTS = {"delivered": _AS_ORDERED, **{key: FIGURES[key] for key in ("km", "idle_km", "extra_visits")}}
"""The terms in which the cut factor and the hop limit are judged."""
EMPTY_RUNNING = Label(
    Text("Empty running", "Rodagem vazia"),
    Text("Km with nothing on board, on the way to a base.", "Km sem carga a bordo, a caminho de uma base."),
    "km",
)
STRANDED = Label(
    Text("Stranded fuel", "Carga retida"),
    Text(
        "Loaded, and left aboard by a breakdown. It earns nothing.",
        "Carregada, e deixada a bordo por uma quebra. Não gera receita.",
    ),
    "L",
)
OVERRUN = Text("Overrun", "Estouro")
OUT = Text("Out of service", "Fora de serviço")
BREAKS = {
    "meal": Text("Meal", "Refeição"),
    "rest": Text("Rest", "Descanso"),
    "night": Text("Night", "Pernoite"),
    "delay": Text("Delay", "Atraso"),
    "pause": Text("Short break", "Pausa curta"),
}


def figures_for(*days: Scenario) -> dict[str, Label]:
    """`FIGURES`, but for those that these days lack: with no urgent order, cost or second carrier."""
    trucks = [truck for day in days for truck in day.trucks]
    applies = {
        "urgent_unmet": any(order.urgent for day in days for order in day.orders),
        "cost": any(truck.cost for truck in trucks),
        **dict.fromkeys(("nights", "next_day"), any(truck.max_nights for truck in trucks)),
        "share_gap": any(
            len({t.carrier or "" for t in day.trucks}.union(day.shares or ())) > 1 for day in days
        ),
    }
    return {key: label for key, label in FIGURES.items() if applies.get(key, True)}


def unused_weights(day: Scenario, weights: Weights) -> list[Text]:
    """A warning for each weight that was asked for, and that this day gives nothing to weigh."""
    warnings = {
        "cost": Text(
            "No truck of this day has costs, so the weight on cost changes nothing.",
            "Nenhum caminhão deste dia tem custos, então o peso do custo não muda nada.",
        ),
        "share_gap": Text(
            "This day has only one carrier, so there is no work to share.",
            "Este dia só tem uma transportadora, então não há trabalho a repartir.",
        ),
    }
    return [text for key, text in warnings.items() if getattr(weights, key) and key not in figures_for(day)]


AGREED_DAY = 780
"""Minutes of the longest working day that a collective agreement may allow (CLT, art. 235-C)."""


def working_day(scenario: Scenario, rules: Rules) -> str:
    """Which working day and breaks apply, such as `Working day: up to 11 h, with rests and a meal.`"""
    day = Day(scenario, rules)
    kinds = Counter(_working_day(day.limits(truck)) for truck in scenario.trucks if truck.max_trips != 0)
    parts = [
        words
        if len(kinds) == 1
        else tr("{n:,} truck(s) {words}", "{n:,} caminhão(ões) {words}", n=n, words=words)
        for words, n in kinds.most_common(4)
    ]
    return tr(
        "Working day: {parts}.", "Jornada: {parts}.", parts="; ".join(parts + ["…"] * (len(kinds) > 4)) or "–"
    )


def _working_day(limits: Limits) -> str:
    hours, minutes = divmod(round(min(limits.longest_day, 1e9)), 60)
    longest = tr("up to {h:,} h{m}", "de até {h:,} h{m}", h=hours, m=f" {minutes:02}" * bool(minutes))
    if limits.longest_day == math.inf:
        longest = tr("with no limit", "sem limite")
    elif limits.longest_day > AGREED_DAY:
        longest += tr(" (more than the law allows one driver)", " (mais do que a lei permite a um motorista)")
    elif limits.longest_day > (BRAZIL.max_day or 0):
        longest += tr(" (assumes a collective agreement)", " (supõe acordo coletivo)")
    breaks = {
        (True, True): tr("with rests and a meal", "com descansos e refeição"),
        (True, False): tr("with rests and no meal", "com descansos e sem refeição"),
        (False, True): tr("with a meal and no rests", "com refeição e sem descansos"),
        (False, False): tr("with no breaks", "sem pausas"),
    }
    return f"{longest}, {breaks[limits.max_driving < math.inf, bool(limits.meal)]}"


def cut_name(cut: CutFactor) -> str:
    template = "LimMax {cut.lim_max:g} · LimMin {cut.lim_min:g} · Amt {cut.amt:g}"
    return tr(template, template, cut=cut)


def rule_values(rules: Rules, unit_litres: float) -> dict[str, str]:
    """Each of the planner's rules by its name, as people read it."""
    off = tr("off", "desligado")
    return {
        tr("Cut factor", "Fator de corte"): cut_name(rules.cut_factor) if rules.cut_factor else off,
        tr("Hop limit", "Limite de salto"): _hop(rules.max_hop, unit_litres) if rules.max_hop else off,
        tr("Minimum fill", "Enchimento mínimo"): tr("{n:g}%", "{n:g}%", n=100 * rules.min_fill),
        tr("Reserve", "Folga"): tr("{n:,g} min", "{n:,g} min", n=rules.reserve),
    }


def limits_name(rules: Rules, unit_litres: float) -> str:
    """Such as `LimMax 10 · LimMin 2 · Amt 25 · hop 50 km per 5,000 L`."""
    cut = cut_name(rules.cut_factor) if rules.cut_factor else tr("no cut factor", "sem fator de corte")
    hop = rules.max_hop and tr("hop ", "salto de ") + _hop(rules.max_hop, unit_litres)
    return f"{cut} · {hop or tr('no hop limit', 'sem limite de salto')}"


def _hop(hop: MaxHop, unit_litres: float) -> str:
    each = tr(" per {unit}", " por {unit}", unit=litres(unit_litres)) * hop.per_unit
    return tr("{km:g} km", "{km:g} km", km=hop.km) + each


def duration(minutes: float) -> str:
    """`45 min`, or `5 h 30`."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours} h {rest:02d}" if hours else f"{rest} min"


def litres(amount: float) -> str:
    return f"{number(amount)} L"


def km(amount: float) -> str:
    return f"{number(amount, 1 if 0 < amount < 10 else 0)} km"


def percent(share: float, decimals: int = 0) -> str:
    return f"{number(100 * share, decimals)}%"


def shortened(name: str, most: int = 28) -> str:
    """Cut in the middle, as names often differ only at their ends."""
    return name if len(name) <= most else f"{name[: most // 2]}…{name[1 - most // 2 :]}"


def carrier_name(carrier: str | None) -> str:
    return carrier or tr("No carrier", "Sem transportadora")


def base_name(scenario: Scenario, base: Base | None = None) -> str:
    """Of this base, or the first. Among several, one whose name does not tell it apart goes by its id."""
    base = base or scenario.bases[0]
    if len(scenario.bases) == 1:
        return base.name or "Base"
    shared = any(base.label in (other.name, other.id) for other in scenario.bases if other.id != base.id)
    return base.id if shared else base.label


def approximate_note() -> str:
    return tr("approximate position: the town's centre", "posição aproximada: o centro da cidade")


def estimate_note(scenario: Scenario) -> str | None:
    """What to tell the reader when the day has no road distances."""
    if scenario.travel.km is not None:
        return f"{note}." if (note := estimates(scenario)) else None
    return tr(
        "Distances are estimates: the straight line × {detour:g}.",
        "As distâncias são estimativas: linha reta × {detour:g}.",
        detour=scenario.travel.detour,
    )
