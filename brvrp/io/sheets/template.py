"""The workbook that a planner starts from: a small synthetic day that shows how each column is filled."""

from brvrp.io.sheets.columns import BASE
from brvrp.io.sheets.fuels import DENSITIES
from brvrp.io.sheets.writing import day_tables, lookup_tables
from brvrp.io.tables import Table, xlsx_bytes
from brvrp.model import BRAZIL, Scenario
from brvrp.text import tr

_TOWNS = {
    "Betim": (-19.9530, -44.1820),
    "Contagem": (-19.9180, -44.0550),
    "Belo Horizonte": (-19.9190, -43.9310),
    "Sete Lagoas": (-19.4660, -44.2470),
    "Itaúna": (-20.0750, -44.5760),
    "Divinópolis": (-20.1390, -44.8840),
}
_ORDERS = (
    (1, "Diesel S10", 15_000), (1, "Gasolina", 10_000), (2, "Gasolina", 10_000), (2, "Etanol", 5_000),
    (3, "Gasolina", 15_000), (4, "Diesel S10", 25_000), (4, "Etanol", 10_000), (5, "Diesel S10", 10_000),
    (6, "Diesel S10", 5_000), (6, "Gasolina", 5_000),
)  # fmt: skip


def example_day() -> Scenario:
    pump = tr("pump", "bomba")
    extras: dict[int, dict[str, object]] = {
        2: {"window": (420, 720)},
        3: {"max_truck_litres": 20_000, "preferred": (360, 540)},
        4: {"single_visit": True},
        5: {"requires": [pump], "banned_trucks": ["T1"]},
        6: {"windows": [(420, 660), (780, 1020)]},
    }
    clients = [
        {"id": f"C{n}", "name": tr("Example {town}", "Exemplo {town}", town=town), "lat": lat, "lon": lon}
        | {"town": f"{town}/MG", "stop_minutes": 15, **extras.get(n, {})}
        for n, (town, (lat, lon)) in enumerate(_TOWNS.items(), 1)
    ]
    small, diesel = {"litres": 5_000}, {"litres": 10_000, "products": ["Diesel S10"], "marks": [9_000]}
    trucks: list[dict[str, object]] = [
        {"id": "T1", "compartments": [small] * 7},
        {"id": "T2", "compartments": [small, small, diesel], "features": [pump]},
        {"id": "T3", "compartments": [small] * 3, "shift": (360, 1080), "max_trips": 3, "max_base_km": 150},
    ]
    carrier = {"carrier": tr("Carrier A", "Transportadora A")}
    return Scenario.parse(
        {
            "name": tr("Example (synthetic)", "Exemplo (sintético)"),
            "unload_litres_per_minute": 625,
            "bases": [
                {"id": "BASE", "lat": -19.968, "lon": -44.098, "hours": (300, 1320), "load_minutes": 40}
            ],
            "driver": BRAZIL,
            "densities": DENSITIES,
            "clients": clients,
            "orders": [
                {"id": str(1000 + n), "client": f"C{client}", "product": product, "litres": litres}
                for n, (client, product, litres) in enumerate(_ORDERS, 1)
            ],
            "trucks": [truck | carrier for truck in trucks],
        }
    )


def template_bytes() -> bytes:
    """The orders come first. The day has no name, so that it takes the one that the file is saved under."""
    base, clients, orders, trucks = day_tables(example_day())
    row = [
        None if column.key == "day" else cell for column, cell in zip(BASE.written, base.rows[0], strict=True)
    ]
    return xlsx_bytes(
        [orders, clients, trucks, Table(base.name, base.header, [row]), *lookup_tables(example_day())]
    )
