"""Plans small enough to work out by hand."""

import io
import re

import openpyxl

import brvrp
from brvrp.model import Plan, Scenario
from brvrp.views import PlanView, exports, theme
from brvrp.views.cut_factor import cut_chart_parts
from tests.builders import plan_of, stop, tiny_day, trip, truck

HOSTILE = "<img src=x onerror=alert(1)> `${x}` {{x}} {% y %} {# %{z} </script><!-- **b** $a$ \"'\\"


def two_carriers(client="Posto Alfa", carrier="Azul", first="T1", product="Diesel S10"):
    """T1 takes 15,000 of its 20,000 L to A (40 km) and B (100 km). T2 takes 5,000 of 10,000 L to C (20 km).

    Idle: 40 km × 5,000 L + 60 km × 15,000 L for T1, and 20 km × 5,000 L for T2: 1,200,000 L·km.
    """
    day = tiny_day(
        {"A": 40, "B": 100, "C": 20, "D": 70},
        [("A", 10_000, {"product": product}), ("B", 5000), ("C", 5000, {"product": "Nafta"}), ("D", 5000)],
        [
            truck(first, (10_000, 5000, 5000), carrier=carrier),
            truck("RIVAL-7", carrier="Concorrente"),
            truck("T3"),
        ],
        clients={
            "A": {"name": client, "stop_minutes": 10},
            "B": {"window": [480, 600], "stop_minutes": 10},
            "C": {"name": "Cliente secreto", "lat": -20.0777},
            "D": {"name": "Posto esquecido"},
        },
        base={"load_minutes": 30},
    )
    routes = {
        first: [trip(300, stop("A", 370, (1, "O1", 10_000)), stop("B", 480, (3, "O2", 5000)))],
        "RIVAL-7": [trip(300, stop("C", 350, (1, "O3", 5000)))],
    }
    return PlanView(day, plan_of(routes, rules={"cut_factor": None, "max_hop": None}), "Sem a Concorrente")


def real_base():
    """One bay, breaks, a mark, two windows, a tolerance and prices.

    T1 loads at 05:00, unloads 4,500 L (a mark) and 5,000 L (4,800 ordered) at A, 200 km away, and eats there.
    It rests halfway home, then takes 5,000 L to B at 10 km. T2 loads at 05:20 for C at 100 km.
    """
    tanks = [{"litres": 5000, "marks": [4500]}, 5000]
    day = tiny_day(
        {"A": 200, "B": 10, "C": 100},
        [("A", 4500), ("A", 4800, {"up_to": 5000}), ("B", 5000), ("C", 10_000, {"urgent": True})],
        [
            truck("T1", tanks, carrier="Azul", load_minutes=20, cost={"day": 290, "trip": 10, "km": 1}),
            truck("RIVAL-7", [5000], carrier="Concorrente", cost={"day": 777}, max_kg=4100),
        ],
        clients={
            "A": {"windows": [[840, 900], [480, 600]], "stop_minutes": 10, "approximate": True},
            "C": {"name": "Cliente secreto"},
        },
        base={"load_minutes": 30, "bays": 1},
        driver={"max_driving": 330, "rest": 30, "meal": 60, "meal_window": [180, 360]},
        densities={"Diesel": 0.8},
        shares={"Azul": 3, "Concorrente": 1},
        freight_rate=0.5,
    )
    far = trip(300, stop("A", 520, (1, "O1", 4500), (2, "O2", 5000)))
    breaks = [{"start": 530, "minutes": 60}, {"start": 690, "minutes": 30}]
    routes = [
        {"truck": "T1", "trips": [far, trip(820, stop("B", 850, (1, "O3", 5000)))], "breaks": breaks},
        {"truck": "RIVAL-7", "trips": [trip(320, stop("C", 450, (1, "O4", 5000)))]},
    ]
    return PlanView(day, Plan.parse({"routes": routes}))


def two_bases(name="Sertão"):
    """On one straight road, at a km a minute: the base Porto at 0, D at 20, the other base at 100, C at 400.

    T1 leaves Porto at 00:00, loads at the other base, sleeps 100 km before C and unloads there the next day.
    The rival's truck takes 5,000 L from Porto to D, and then 5,000 L from the other base.
    """
    marks = {"A": 0, "B": 100, "C": 400, "D": 20}
    at = {id: {"id": id, "lat": -7, "lon": -35 - km / 110} for id, km in marks.items()}
    day = {
        "name": "two bases",
        "bases": [
            at["A"] | {"name": "Porto", "load_minutes": 20},
            at["B"]
            | {"name": name, "load_minutes": 30, "bays": 1, "stock": {"Diesel": 12_345, "Etanol": 900}},
        ],
        "travel": {"km": [[abs(one - other) for other in marks.values()] for one in marks.values()]},
        "clients": [
            at["C"] | {"window": [50, 70], "address": "Rua do Sol, 7", "town": "Patos/PB"},
            at["D"] | {"name": "Cliente secreto"},
        ],
        "orders": [
            {"id": "O1", "client": "C", "product": "Diesel", "litres": 5000},
            {"id": "O2", "client": "D", "product": "Diesel", "litres": 10_000},
        ],
        "trucks": [
            truck("T1", carrier="Azul", max_nights=1, cost={"km": 1, "night": 200}, driver_name="Zé Maria"),
            truck("RIVAL-7", [5000], carrier="Concorrente"),
        ],
        "driver": {"night": 660, "max_day": 660},
        "freight_rate": 1,
    }
    far = trip(100, stop("C", 1500, (1, "O1", 5000))) | {"base": "B"}
    near = [
        trip(0, stop("D", 40, (1, "O2", 5000))),
        trip(130, stop("D", 240, (1, "O2", 5000))) | {"base": "B"},
    ]
    routes = [
        {
            "truck": "T1",
            "start": 0,
            "trips": [far],
            "breaks": [{"start": 330, "minutes": 1070, "night": True}],
        },
        {"truck": "RIVAL-7", "trips": near},
    ]
    return PlanView(Scenario.parse(day), Plan.parse({"routes": routes}))


def bad_morning():
    """T1 loads 15,000 L and breaks down 30 km out. T3 is out from 06:00 to 09:00.

    The rival's truck is held up for 100 minutes, which takes it 70 past its longest day.
    """
    view = two_carriers()
    (first, second), fleet = view.plan.routes, view.scenario.trucks
    broken = first.trips[0].replace(stops=(), breakdown={"at": 360, "stops": first.trips[0].stops})
    late = second.trips[0].replace(stops=[second.trips[0].stops[0].replace(start=450)])
    delay = {"start": 340, "minutes": 100, "delay": True}
    incidents = [
        {"kind": "late", "truck": "RIVAL-7", "at": 340, "minutes": 100},
        {"kind": "broken_down", "truck": "T1", "at": 360},
        {"kind": "out_of_service", "truck": "T3", "at": 360},
        {"kind": "back_in_service", "truck": "T3", "at": 540},
    ]
    plan = view.plan.replace(
        routes=[first.replace(trips=[broken]), second.replace(trips=[late], breaks=[delay])],
        dispatch={"at": 540, "incidents": incidents},
    )
    return PlanView(
        view.scenario.replace(trucks=[fleet[0], fleet[1].replace(max_minutes=100), fleet[2]]), plan
    )


def no_positions(view=None):
    view, nowhere = view or two_carriers(), {"lat": None, "lon": None}
    clients = [client.replace(**nowhere) for client in view.scenario.clients]
    return PlanView(
        view.scenario.replace(bases=[view.scenario.base.replace(**nowhere)], clients=clients), view.plan
    )


def some_positions():
    """B has none."""
    view = two_carriers()
    clients = [c.replace(lat=None, lon=None) if c.id == "B" else c for c in view.scenario.clients]
    return PlanView(view.scenario.replace(clients=clients), view.plan)


def hostile():
    view = two_carriers(HOSTILE, HOSTILE, HOSTILE, HOSTILE)
    day = view.scenario.replace(name=HOSTILE, bases=[view.scenario.base.replace(name=HOSTILE)])
    return PlanView(day, view.plan, HOSTILE)


def hostile_base():
    return two_bases(HOSTILE)


def swapped():
    """The same day, with T3 taking C's order in place of the rival's truck."""
    view = two_carriers()
    first, second = view.plan.routes
    return PlanView(view.scenario, view.plan.replace(routes=(first, second.replace(truck="T3"))))


def broken():
    """A planner's own routes, with nearly everything wrong."""
    day = two_carriers().scenario
    wrong = stop("A", 0, (9, "O1", 5000), (1, "nothing", 5000), (1, "O1", 50_000))
    plan = plan_of({"ghost": [trip(0, stop("A", 0))], "T1": [trip(0), trip(0, stop("nowhere", 5), wrong)]})
    return PlanView(day, plan.replace(routes=(*plan.routes, plan.routes[1])))


def no_trips():
    return PlanView(two_carriers().scenario, plan_of({}))


def no_day():
    return PlanView(tiny_day({}, [], []), plan_of({}))


def solved(day, settings):
    return PlanView(day, brvrp.solve(day, settings))


def cut_chart(*args, **options):
    traces, layout = cut_chart_parts(*args, **options)
    return theme.chart(*traces, **layout)


def words(page):
    """The text of an HTML page."""
    text = page.decode() if isinstance(page, bytes) else page
    return " ".join(re.sub(r"<style>.*?</style>|<[^>]+>", " ", text, flags=re.DOTALL).split())


def sheet(view, name, **options):
    """The rows of a sheet of its workbook, by heading."""
    header, *rows = openpyxl.load_workbook(io.BytesIO(exports.exported(view, ".xlsx", **options)))[
        name
    ].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def bars(figure):
    """By kind, each bar's start and minutes."""
    return {bar.name: list(zip(bar.base, bar.x, strict=True)) for bar in figure.data if bar.type == "bar"}


def layer(drawn, function):
    return next(child.data for child in drawn._children.values() if child.function == function)
