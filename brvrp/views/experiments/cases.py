"""The changes of a what-if, in words."""

from collections.abc import Iterable

from brvrp.runs.experiments.cases import TODAY
from brvrp.runs.experiments.changes import Change
from brvrp.runs.experiments.design import Variant
from brvrp.text import Text, number, tr, typed_number

CHANGES = {
    "trucks": Text("Trucks", "Caminhões"),
    "open": Text("Open a base", "Abrir uma base"),
    "close": Text("Close a base", "Fechar uma base"),
    "demand": Text("Demand", "Demanda"),
    "bays": Text("Bays", "Baias"),
    "load_minutes": Text("Loading time", "Tempo de carga"),
    "max_day": Text("Working day", "Jornada"),
    "nights": Text("Nights allowed", "Pernoites permitidos"),
    "lim_max": Text("LimMax", "LimMax"),
    "lim_min": Text("LimMin", "LimMin"),
    "amt": Text("Amt", "Amt"),
}
_UNITS = {"demand": "%", "load_minutes": " min", "amt": " km"}


def case_name(variant: Variant) -> str:
    """Such as `+2 trucks of 30,000 L at Cabedelo; Demand +10%`. It holds users' text."""
    if variant.label == TODAY and not variant.changes:
        return tr("Today", "Hoje")
    fleet = [tr("Fleet of {n:,}", "Frota de {n:,}", n=len(variant.fleet))] if variant.fleet else []
    return "; ".join([*fleet, *map(change_name, variant.changes)])


def change_name(change: Change) -> str:
    base, sign = change.base_name or change.base, ("−" if change.value < 0 else "+") * change.relative
    if change.name == "open":
        moved = sum(change.moved.values())
        staffed = tr(", moving {n:,} of the trucks there", ", levando para lá {n:,} dos caminhões", n=moved)
        return tr("New base at {base}", "Nova base em {base}", base=base) + staffed * bool(moved)
    if change.name == "close":
        heir = tr(", its trucks going to {heir}", ", com os caminhões indo para {heir}", heir=change.heir)
        return tr("{base} closed", "Base {base} fechada", base=base) + heir * bool(change.heir)
    size = abs(change.value)
    if change.name == "trucks":
        trucks = tr("truck", "caminhão") if size == 1 else tr("trucks", "caminhões")
        said = f"{sign}{number(size)} {trucks}{_type(change)}"
    else:
        amount = hours(size) if change.name == "max_day" else typed_number(size) + _UNITS.get(change.name, "")
        said = f"{CHANGES[change.name]} {sign}{amount}"
    return said + tr(" at {base}", " em {base}", base=base) * bool(base)


def _type(change: Change) -> str:
    if change.truck:
        return tr(" like {id}", " como o {id}", id=change.truck)
    sizes = [part.litres for part in change.compartments]
    capacity = tr(" of {n:,.0f} L", " de {n:,.0f} L", n=sum(sizes))
    return capacity * bool(sizes) + f" ({compartments_text(sizes)})" * (len(sizes) > 1)


def compartments_text(sizes: Iterable[float]) -> str:
    """In m³, as `10+5+2.5`."""
    return "+".join(typed_number(litres / 1000) for litres in sizes)


def hours(minutes: float) -> str:
    """`13 h` or `12 h 30 min`."""
    whole, rest = divmod(round(minutes), 60)
    return " ".join(f"{n} {unit}" for n, unit in ((whole, "h"), (rest, "min")) if n) or "0 min"
