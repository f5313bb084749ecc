"""Plans small enough to work out by hand."""

import brvrp
from brvrp.views import PlanView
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


def hostile():
    view = two_carriers(HOSTILE, HOSTILE, HOSTILE, HOSTILE)
    day = view.scenario.replace(name=HOSTILE, base=view.scenario.base.replace(name=HOSTILE))
    return PlanView(day, view.plan, HOSTILE)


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
