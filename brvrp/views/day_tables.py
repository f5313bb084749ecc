"""A day's orders, clients, trucks and rules as tables to read, without the columns that it does not use."""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from brvrp.model import Client, Compartment, Day, Driver, Scenario
from brvrp.text import clock, number, tr
from brvrp.views import labels


def orders_table(scenario: Scenario) -> pd.DataFrame:
    names, orders = {client.id: client.label for client in scenario.clients}, scenario.orders
    return _table(
        {
            tr("Order", "Pedido"): [order.id for order in orders],
            tr("Client", "Cliente"): [order.client for order in orders],
            tr("Name", "Nome"): [names[order.client] for order in orders],
            tr("Product", "Produto"): [order.product for order in orders],
            tr("Volume (L)", "Volume (L)"): [order.litres for order in orders],
            tr("Up to (L)", "Aceita até (L)"): [order.up_to for order in orders],
            tr("Ready at", "Liberado às"): [clock(order.ready) if order.ready else "" for order in orders],
            tr("Whole order", "Pedido inteiro"): [_yes(order.whole) for order in orders],
            tr("Urgent", "Urgente"): [_yes(order.urgent) for order in orders],
        }
    )


def clients_table(scenario: Scenario) -> pd.DataFrame:
    day, clients = Day(scenario), scenario.clients
    rough = tr("approximate: the town's centre", "aproximada: centro da cidade")
    return _table(
        {
            tr("Client", "Cliente"): [client.id for client in clients],
            tr("Name", "Nome"): [client.name or "" for client in clients],
            tr("Demand (L)", "Demanda (L)"): [day.demand(client) for client in clients],
            tr("From the base (km)", "Da base (km)"): [
                (km := day.base_km(c)) and round(km, 1) for c in clients
            ],
            tr("Position", "Posição"): [rough * client.approximate for client in clients],
            tr("Stop (min)", "Parada (min)"): [client.stop_minutes for client in clients],
            tr("Window", "Janela"): [spans(*client.all_windows) for client in clients],
            tr("Preferred", "Horário preferido"): [spans(client.preferred) for client in clients],
            tr("Limits", "Restrições"): ["; ".join(limits_of(client)) for client in clients],
        }
    )


def trucks_table(scenario: Scenario) -> pd.DataFrame:
    trucks = scenario.trucks
    return _table(
        {
            tr("Truck", "Caminhão"): [truck.id for truck in trucks],
            tr("Carrier", "Transportadora"): [truck.carrier or "" for truck in trucks],
            tr("Capacity (L)", "Capacidade (L)"): [truck.capacity for truck in trucks],
            tr("Compartments", "Compartimentos"): [
                " + ".join(
                    f"{count} × {_compartment(part)}" for part, count in Counter(t.compartments).items()
                )
                for t in trucks
            ],
            tr("Most load (kg)", "Carga máxima (kg)"): [truck.max_kg for truck in trucks],
            tr("Features", "Equipamentos"): [", ".join(truck.features) for truck in trucks],
            tr("Shift", "Turno"): [spans(truck.shift) for truck in trucks],
            tr("Longest day (h)", "Jornada máxima (h)"): [
                t.max_minutes and t.max_minutes / 60 for t in trucks
            ],
            tr("Most trips", "Máximo de viagens"): [truck.max_trips for truck in trucks],
            tr("Range (km)", "Raio (km)"): [truck.max_base_km for truck in trucks],
            tr("Loading (min)", "Carregamento (min)"): [truck.load_minutes for truck in trucks],
            tr("Own driver rules", "Pausas próprias"): [t.driver and _breaks(t.driver) for t in trucks],
            tr("R$ a day", "R$ por dia"): [truck.cost and truck.cost.day for truck in trucks],
            tr("R$ a trip", "R$ por viagem"): [truck.cost and truck.cost.trip for truck in trucks],
            tr("R$ a km", "R$ por km"): [truck.cost and truck.cost.km for truck in trucks],
        }
    )


def rules_table(scenario: Scenario) -> pd.DataFrame:
    """What holds for the whole day, a row each."""
    base, total = scenario.base, sum((scenario.shares or {}).values())

    def amount(value: float | None, en: str, pt: str | None = None) -> str:
        return tr("{n:,.12g} " + en, "{n:,.12g} " + (pt or en), n=value).strip() if value else ""

    rows = [
        (tr("The base's hours", "Horário da base"), spans(base.hours)),
        (tr("Loading", "Carregamento"), amount(base.load_minutes, "min")),
        (tr("Loading bays", "Baias de carregamento"), amount(base.bays, "")),
        (tr("Unloading", "Descarga"), amount(scenario.unload_litres_per_minute, "L/min")),
        (tr("Drivers", "Motoristas"), scenario.driver and _breaks(scenario.driver)),
        (
            tr("Freight", "Frete"),
            amount(scenario.freight_rate, "R$ for 1,000 L and km", "R$ por 1.000 L e por km"),
        ),
        *(
            (tr("Density of {name}", "Densidade de {name}", name=product), amount(density, "kg/L"))
            for product, density in (scenario.densities or {}).items()
        ),
        *(
            (
                tr("Share of {name}", "Cota de {name}", name=labels.carrier_name(name)),
                labels.percent(n / total, 1),
            )
            for name, n in (scenario.shares or {}).items()
        ),
    ]
    return pd.DataFrame([row for row in rows if row[1]], columns=[tr("Rule", "Regra"), tr("Value", "Valor")])


def _table(columns: dict[str, list]) -> pd.DataFrame:
    used = {name: cells for name, cells in columns.items() if not cells or set(cells) - {None, ""}}
    return pd.DataFrame(used).round(2)


def _yes(flag: bool) -> str:
    return tr("yes", "sim") * flag


def _compartment(part: Compartment) -> str:
    marks = ", ".join(map(labels.litres, part.marks))
    details = [marks and tr("marks {at}", "setas {at}", at=marks), ", ".join(part.products or ())]
    return labels.litres(part.litres) + "".join(f" ({detail})" for detail in details if detail)


def _breaks(driver: Driver) -> str:
    """The limits that are given. The plan's rules supply the others."""
    words = {
        "max_driving": tr("at the wheel, at most", "ao volante, no máximo"),
        "rest": tr("rest of", "descanso de"),
        "meal": tr("meal of", "refeição de"),
        "meal_window": tr("meal starting after", "refeição começando após"),
        "max_day": tr("working day of", "jornada de"),
        "night": tr("night of", "pernoite de"),
    }
    given = (
        f"{words[name]} {'–'.join(map(number, value if isinstance(value, tuple) else [value]))} min"
        for name, value in driver.model_dump().items()
    )
    return "; ".join(given) or tr("no limits", "sem limites")


def spans(*given: tuple[float, float] | None) -> str:
    return ", ".join(f"{clock(span[0])} – {clock(span[1])}" for span in given if span)


def limits_of(client: Client) -> Iterator[str]:
    if client.single_visit:
        yield tr("one visit", "visita única")
    if client.max_truck_litres is not None:
        yield tr(
            "trucks up to {size}", "caminhões de até {size}", size=labels.litres(client.max_truck_litres)
        )
    if client.requires:
        yield tr("needs {features}", "exige {features}", features=", ".join(client.requires))
    if client.banned_trucks:
        yield tr("bans {trucks}", "não aceita {trucks}", trucks=", ".join(client.banned_trucks))
