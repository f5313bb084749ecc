"""A week as tables and a chart. On each day, ordered + brought = delivered + carried + overdue."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from brvrp.analysis.unmet import explain_unmet
from brvrp.io.sheets.times import date_text
from brvrp.io.tables import Table, xlsx_bytes
from brvrp.model import Base, Day, Order
from brvrp.model.day import admits
from brvrp.runs.week import PlannedDay, Week
from brvrp.text import Text, tr
from brvrp.views import labels, records
from brvrp.views.labels import Label
from brvrp.views.records import Record, column


def _litres(en: str, pt: str, help_en: str, help_pt: str) -> Label:
    return Label(Text(en, pt), Text(help_en, help_pt), "L")


COLUMNS = {
    "day": column("Day", "Dia"),
    "base": column("Base", "Base"),
    "ordered": _litres("Ordered", "Pedido", "New on the day.", "Novo no dia."),
    "brought": _litres("Brought in", "Da véspera", "Left by the day before.", "Sobra do dia anterior."),
    "delivered": _litres(
        "Delivered",
        "Entregue",
        "Up to what was ordered, on the day that it was loaded.",
        "Até o que foi pedido, no dia em que foi carregado.",
    ),
    "carried": _litres("Carried", "Adiado", "Left for the next day.", "Fica para o dia seguinte."),
    "overdue": _litres(
        "Overdue", "Vencido", "Left out, as its due time passed.", "Ficou de fora, pois o prazo venceu."
    ),
    "loaded": _litres(
        "Loaded here",
        "Carregado aqui",
        "For any station. The other litres are those of the stations nearest to this base.",
        "Para qualquer posto. Os outros litros são os dos postos mais próximos desta base.",
    ),
    "trucks": column("Trucks used", "Caminhões usados"),
    "fleet": column("Fleet", "Frota"),
    "longest_wait": Label(
        Text("Longest wait", "Maior espera"),
        Text(
            "Days from the order's day to its unloading, or to the morning after it was last left.",
            "Dias desde o dia do pedido até a descarga, ou até a manhã após a última vez em que sobrou.",
        ),
        "d",
    ),
    "late": _litres(
        "On a later day", "Em outro dia", "Delivered after the order's day.", "Entregue após o dia do pedido."
    ),
    "waiting": _litres("Still waiting", "Ainda espera", "After the last day.", "Após o último dia."),
    "impossible": _litres(
        "Cannot go",
        "Não pode ir",
        "Proven: no plan of that day delivers it. The day's plan gives the likely cause of the rest.",
        "Comprovado: nenhum plano daquele dia o entrega. O plano do dia dá a causa provável do resto.",
    ),
    "waited": column("Days waited", "Dias de espera"),
    "driver": column("Driver", "Motorista"),
    "hours": Label(
        Text("Total", "Total"), Text("Working days, with their meals.", "Jornadas, com as refeições."), "h", 1
    ),
    "driving": column("At the wheel", "Ao volante", "h", 1),
}
_LITRES = "ordered brought delivered carried overdue"


@dataclass(frozen=True)
class WeekTable:
    """`rows` have English keys in either language, so `pandas.DataFrame(table.rows)` serves a program."""

    title: Text
    rows: list[Record]
    keys: str
    own: dict[str, Label]

    def label(self, key: str) -> Label:
        return self.own.get(key) or records.COLUMNS[key]

    def sheet(self) -> Table:
        return records.sheet(self.title, self.rows, self.keys, **self.own)

    def written(self, keys: str = "") -> list[list[str]]:
        return records.written(self.rows, keys or self.keys, **self.own)


def week_tables(week: Week) -> dict[str, WeekTable]:
    """`days`, `bases`, `stations`, `drivers`, the orders `left` after all, and any limited `stock`."""
    bases = [row for day in week for row in _by_base(day)]
    days = [_sum((r for r in bases if r["number"] == day.number), _day_keys(day)) for day in week]
    worked = {day.offset + one.number - 1 for day in week for one in day.report.working_days}
    hours = {f"hours_{n + 1}": _hours_label(week, n) for n in sorted(worked | {day.offset for day in week})}
    overdue = "overdue day" if any(day.overdue for day in week) else ""
    tables = {
        "days": (Text("By day", "Por dia"), days, f"day {_LITRES} trucks fleet"),
        "bases": (Text("By base", "Por base"), bases, f"day base_name {_LITRES} loaded trucks fleet"),
        "stations": (
            Text("Stations' waits", "Espera dos postos"),
            _stations(week),
            "client name longest_wait ordered delivered late waiting overdue",
        ),
        "drivers": (
            Text("Drivers' hours", "Horas dos motoristas"),
            _drivers(week),
            f"truck {'driver' * _has_names(week)} carrier hours driving nights {' '.join(hours)}",
        ),
        "left": (
            Text("Not delivered", "Não entregue"),
            list(_left(week)),
            f"order client name product waiting {overdue} waited impossible cause",
        ),
    }
    if stock := list(_stock(week)):
        tables["stock"] = Text("Stock", "Estoque"), stock, "day base_name product stock drawn left"
    return {name: WeekTable(*table, COLUMNS | hours) for name, table in tables.items()}


def week_totals(week: Week, tables: dict[str, WeekTable]) -> Record:
    """ordered = delivered + waiting + overdue."""
    days = tables["days"].rows
    return {key: sum(row[key] for row in days) for key in ("ordered", "delivered", "overdue")} | {
        "waiting": days[-1]["carried"],
        "longest_wait": max((row["longest_wait"] for row in tables["stations"].rows), default=0),
        "trucks": len({worked.truck for day in week for worked in day.report.working_days}),
    }


def week_workbook(tables: dict[str, WeekTable]) -> bytes:
    return xlsx_bytes(table.sheet() for table in tables.values())


def week_chart(rows: list[Record]) -> Any:
    """What became of each day's litres."""
    from brvrp.views import theme  # Plotly is slow to load, and the command draws nothing

    bars = (
        {
            "type": "bar",
            "name": str(COLUMNS[key].name),
            "x": [row["day"] for row in rows],
            "y": [row[key] for row in rows],
            "marker": {"color": colour},
            "hovertemplate": "%{y:,.0f} L",
        }
        for key, colour in (("delivered", theme.PRIMARY), ("carried", theme.IDLE), ("overdue", theme.ALERT))
    )
    axes = {"xaxis": {"type": "category"}, "yaxis": {"ticksuffix": " L"}, "legend": {"traceorder": "normal"}}
    return theme.chart(*bars, barmode="stack", bargap=0.45, hovermode="x unified", height=240, **axes)


def day_label(day: PlannedDay) -> str:
    return str(date_text(day.date)) if day.date else tr("Day {n}", "Dia {n}", n=day.number)


def _day_keys(day: PlannedDay) -> Record:
    return {"number": day.number, "day": day_label(day)}


def _sum(rows: Iterable[Record], first: Record) -> Record:
    rows = list(rows)
    return first | {key: sum(row[key] for row in rows) for key in f"{_LITRES} trucks fleet".split()}


def _accounts(planned: PlannedDay) -> Iterator[tuple[Order, dict[str, float]]]:
    """Where the day's own row differs from what was brought, the difference counts as ordered."""
    for order in planned.scenario.orders:
        brought, served = planned.brought.orders.get(order.id, 0.0), planned.left.served[order.id]
        overdue = planned.overdue.get(order.id, 0.0)
        amounts = order.litres - brought, brought, served, round(order.litres - served - overdue, 6), overdue
        yield order, dict(zip(_LITRES.split(), amounts, strict=True))


def _nearest_base(day: Day, order: Order) -> Base:
    """Of those that may supply it."""
    client, bases = day.clients[order.client], day.scenario.bases
    allowed = [base for base in bases if admits(client, base) and admits(order, base)] or bases
    return min(allowed, key=lambda base: math.inf if (km := day.base_km(client, base)) is None else km)


def _by_base(planned: PlannedDay) -> Iterator[Record]:
    """A truck counts at its home."""
    day, report = Day(planned.scenario), planned.report
    sums: dict[str, dict[str, float]] = {
        id: dict.fromkeys(f"{_LITRES} loaded".split(), 0.0) for id in day.bases
    }
    for order, amounts in _accounts(planned):
        own = sums[_nearest_base(day, order).id]
        own |= {key: own[key] + litres for key, litres in amounts.items()}
    for (id, _), litres in report.drawn.items():
        sums[id]["loaded"] += litres
    used = Counter(day.home(day.trucks[id]).id for id in {worked.truck for worked in report.working_days})
    fleet = Counter(day.home(truck).id for truck in day.trucks.values() if truck.max_trips != 0)
    for id, base in day.bases.items():
        names = {"base": id, "base_name": labels.base_name(day.scenario, base)}
        yield _day_keys(planned) | names | sums[id] | {"trucks": used[id], "fleet": fleet[id]}


def _stock(week: Week) -> Iterator[Record]:
    """What is left is not carried: each day gives its own stock."""
    for planned in week:
        for base in planned.scenario.bases:
            for product, litres in (base.stock or {}).items():
                drawn = planned.report.drawn.get((base.id, product), 0.0)
                names = {"base": base.id, "base_name": labels.base_name(planned.scenario, base)}
                amounts = {"product": product, "stock": litres, "drawn": drawn, "left": litres - drawn}
                yield _day_keys(planned) | names | amounts


def _unloadings(planned: PlannedDay) -> dict[str, list[tuple[int, float]]]:
    """By order: the nights on the road before each of its loads is unloaded, and the litres."""
    found = defaultdict(list)
    for route in planned.plan.routes:
        nights = [pause.start for pause in route.breaks if pause.night]
        for stop in (stop for trip in route.trips for stop in trip.stops):
            for load in stop.loads:
                found[load.order].append((sum(start < stop.start for start in nights), load.litres))
    return found


def _stations(week: Week) -> list[Record]:
    """The longest waits first."""
    rows: dict[str, Record] = {}
    for planned in week:
        clients, unloadings = Day(planned.scenario).clients, _unloadings(planned)
        for order, amounts in _accounts(planned):
            first = dict.fromkeys(("ordered", "delivered", "overdue", "late", "waiting"), 0.0)
            names = {"client": order.client, "name": clients[order.client].name, "longest_wait": 0}
            row = rows.setdefault(order.client, names | first)
            loads = [(order.waited + nights, litres) for nights, litres in unloadings[order.id]]
            left = [order.waited + 1] if amounts["carried"] or amounts["overdue"] else []
            row["longest_wait"] = max(row["longest_wait"], *(days for days, _ in loads), *left, 0)
            row["late"] += min(sum(litres for days, litres in loads if days), amounts["delivered"])
            row["waiting"] += amounts["carried"] if planned is week[-1] else 0
            row |= {key: row[key] + amounts[key] for key in ("ordered", "delivered", "overdue")}
    return sorted(rows.values(), key=lambda row: (-row["longest_wait"], -row["waiting"], -row["late"]))


def _has_names(week: Week) -> bool:
    return any(truck.driver_name for day in week for truck in day.scenario.trucks)


def _hours_label(week: Week, offset: int) -> Label:
    """A day that was not planned may still be worked, after a night on the road."""
    last = [day for day in week if day.offset <= offset][-1]
    name = day_label(last) + (f" +{offset - last.offset}" if offset > last.offset else "")
    return column(name, name, "h", 1)


def _drivers(week: Week) -> list[Record]:
    """A row for each truck and driver's name. Hours after a night count on the day that they are worked."""
    rows: dict[tuple[str, str | None], Record] = {}
    for planned in week:
        own = {}
        for truck in planned.scenario.trucks:
            first = {"truck": truck.id, "driver": truck.driver_name, "carrier": truck.carrier, "nights": 0}
            own[truck.id] = rows.setdefault(
                (truck.id, truck.driver_name), first | {"hours": 0.0, "driving": 0.0}
            )
        for worked in planned.report.working_days:
            row, hours = own[worked.truck], (worked.end - worked.start) / 60
            for key in ("hours", f"hours_{planned.offset + worked.number}"):
                row[key] = row.get(key, 0) + hours
            row["nights"] += worked.number > 1
        for leg in planned.report.legs:
            own[leg.truck]["driving"] += leg.driving / 60
    return sorted(rows.values(), key=lambda row: -row["hours"])


def _left(week: Week) -> Iterator[Record]:
    """What became overdue on any day, and what the last day leaves. The longest waits of a day come first."""
    for planned in week:
        rests = [o for o in planned.left.remainders() if o.id in planned.overdue or planned is week[-1]]
        proofs = explain_unmet(planned.scenario, planned.plan, proven_only=True) if rests else []
        proven, clients = {item.order: item for item in proofs}, Day(planned.scenario).clients
        for order in sorted(rests, key=lambda order: (-order.waited, -order.litres)):
            proof = proven.get(order.id)
            yield _day_keys(planned) | {
                "order": order.id,
                "client": order.client,
                "name": clients[order.client].name,
                "product": order.product,
                "overdue" if order.id in planned.overdue else "waiting": order.litres,
                "waited": order.waited + 1,
                "impossible": proof.litres if proof else None,
                "cause": str(proof.cause.title) if proof else "",
            }
