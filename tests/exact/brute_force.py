"""Optima of tiny days by trying everything. The checker judges, and nothing here is shared with the bound."""

import itertools
import random
from collections import Counter

from brvrp.model import Day, Plan, Scenario, Trip, check
from brvrp.solvers.builder import RouteBuilder
from tests.builders import random_day, real_day
from tests.solvers.region_days import with_bases


def tiny_random_day(seed, real=False):
    """A random day, cut down to two trucks of at most three compartments and a few of them in orders."""
    rng = random.Random(seed)
    data = (real_day if real else random_day)(seed, most_clients=3, most_trucks=2).model_dump()
    for truck in data["trucks"]:
        truck["compartments"] = truck["compartments"][:3]
        if truck.get("max_kg"):
            truck["max_kg"] = rng.uniform(0.5, 0.85) * sum(part["litres"] for part in truck["compartments"])
    sizes = [compartment["litres"] for truck in data["trucks"] for compartment in truck["compartments"]]
    orders, room = [], 3 if real else 4
    for order in rng.sample(data["orders"], len(data["orders"])):
        if count := min(room, rng.randint(1, 2)):
            room -= count
            litres = sum(rng.choices(sizes, k=count)) - rng.choice([0, 0, 0, 700])
            up_to = order.get("up_to") and litres + order["up_to"] - order["litres"]
            orders.append(order | {"litres": litres, "up_to": up_to})
    return Scenario.parse(data | {"orders": orders})


def tiny_region_day(seed):
    return with_bases(tiny_random_day(seed, real=True), seed)


def best_plans(scenario, settings, most_loads=4):
    """The least score and the least unmet over all plans with so many loads.

    A load is at a mark, or as full as the order's litres or its tolerance allow.
    """
    builder, best, seen = RouteBuilder(scenario, settings.rules), [float("inf")] * 2, set()

    def visit(routes, served, truck, loads):
        report = check(scenario, Plan(rules=settings.rules, weights=settings.weights, routes=routes))
        if report.ok:
            best[:] = min(best[0], report.figures.score), min(best[1], report.figures.unmet)
        elif any(violation.cause != "whole" for violation in report.violations):
            return
        for number in range(truck, len(scenario.trucks)):
            own, same = scenario.trucks[number], bool(routes) and number == truck
            others, trips = (routes[:-1], routes[-1].trips) if same else (routes, ())
            cargoes = _trips(own, served, settings.rules.min_fill, loads)
            for (stops, more, used), base in itertools.product(cargoes, scenario.bases):
                trip = Trip.parse({"start": 0, "stops": stops, "base": base.id})
                timed = builder.schedule(own.id, [*trips, trip], others=others)
                if timed.cause is None and (longer := (*others, timed.route)) not in seen:
                    seen.add(longer)
                    visit(longer, more, number, loads - used)

    visit((), dict.fromkeys(scenario.orders, 0), 0, most_loads)
    return best


def _trips(truck, served, min_fill, most_loads, stops=(), taken=()):
    """Every sequence of loads. Loads in a row for one client are one stop; a client may come up again."""
    if stops:
        yield list(stops), served, len(taken)
    if len(taken) == most_loads:
        return
    free = {c: n for n, c in enumerate(truck.compartments, 1) if n not in taken}
    for (compartment, number), order in itertools.product(free.items(), served):
        same_stop = bool(stops) and stops[-1]["client"] == order.client
        if same_stop and order.id < stops[-1]["loads"][-1]["order"]:
            continue
        for litres in _amounts(compartment, order, served[order], min_fill):
            load = {"compartment": number, "order": order.id, "litres": litres}
            loads = [*stops[-1]["loads"], load] if same_stop else [load]
            longer = (*stops[: len(stops) - same_stop], {"client": order.client, "start": 0, "loads": loads})
            more = served | {order: served[order] + litres}
            yield from _trips(truck, more, min_fill, most_loads, longer, (*taken, number))


def _amounts(compartment, order, served, min_fill):
    full = {min(compartment.litres, limit - served) for limit in (order.litres, order.most_litres)}
    amounts = {*compartment.marks, *(litres for litres in full if litres >= min_fill * compartment.litres)}
    fits = compartment.carries(order.product)
    return sorted(litres for litres in amounts if fits and 0 < litres <= order.most_litres - served)


def best_of_the_study_model(scenario, most_trips, longest_arc):
    """Equation 1 at its optimum, for days of whole units whose only limit on time is `max_minutes`."""
    day, unit = Day(scenario), scenario.unit_litres
    slots = [(truck, n) for truck in scenario.trucks for n in range(most_trips)]
    choices = [
        [None, *itertools.product(slots, range(int(day.demand(client) // unit) + 1))]
        for client in scenario.clients
    ]

    def driving(places):
        arcs = list(itertools.pairwise([0, *places, 0]))
        if any(a and b and longest_arc is not None and day.km(a, b) > longest_arc for a, b in arcs):
            return float("inf")
        return sum(day.road(a, b)[1] for a, b in arcs)

    def value(choice):
        trips, minutes, total = {}, Counter(), 0
        for client, chosen in zip(scenario.clients, choice, strict=True):
            if chosen:
                trips.setdefault(chosen[0], {})[client] = chosen[1]
        for (truck, _), drops in trips.items():
            units, room = sum(drops.values()), truck.capacity / unit
            minutes[truck] += scenario.base.load_minutes
            minutes[truck] += sum(day.unloading_minutes(client, n * unit) for client, n in drops.items())
            minutes[truck] += min(map(driving, itertools.permutations(day.place[c.id] for c in drops)))
            if units > room or minutes[truck] > truck.max_minutes:
                return 0
            total += units - (room - units)
        return total

    return max(map(value, itertools.product(*choices)))
