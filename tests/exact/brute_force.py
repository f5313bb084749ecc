"""Optima of tiny days by trying everything. Nothing here is shared with the solvers."""

import itertools
import random
from collections import Counter

from brvrp.model import Day, Plan, Scenario, check
from tests.builders import random_day


def tiny_random_day(seed):
    """`random_day`, cut down to two trucks of at most three compartments and a few of them in orders."""
    rng, data = random.Random(seed), random_day(seed, most_clients=3, most_trucks=2).model_dump()
    for truck in data["trucks"]:
        truck["compartments"] = truck["compartments"][:3]
    sizes = [compartment["litres"] for truck in data["trucks"] for compartment in truck["compartments"]]
    orders, room = [], 4
    for order in rng.sample(data["orders"], len(data["orders"])):
        if count := min(room, rng.randint(1, 2)):
            room -= count
            orders.append(order | {"litres": sum(rng.choices(sizes, k=count)) - rng.choice([0, 0, 0, 700])})
    return Scenario.parse(data | {"orders": orders})


def best_plans(scenario, settings, most_loads=4):
    """The least score and the least unmet over all plans with so many loads, each as full as it can be.

    Trips are timed as early as they can go, or with the first one held back; the checker judges each plan.
    """
    day, best, seen = Day(scenario), [float("inf")] * 2, set()

    def visit(routes, left, truck, loads):
        plan = Plan.parse({"rules": settings.rules, "weights": settings.weights, "routes": routes})
        report = check(scenario, plan)
        if not report.ok:
            return
        best[:] = min(best[0], report.figures.score), min(best[1], report.figures.unmet)
        trips = routes[-1]["trips"] if routes else []
        for number in range(truck, len(scenario.trucks)):
            own, same = scenario.trucks[number], bool(routes) and number == truck
            for stops, rest, used in _trips(own, left, settings.rules.min_fill, loads):
                route = [*(trip["stops"] for trip in trips if same), stops]
                for timed in _timed(day, own, route):
                    longer = [*(routes[:-1] if same else routes), {"truck": own.id, "trips": timed}]
                    if (key := repr(longer)) not in seen:
                        seen.add(key)
                        visit(longer, rest, number, loads - used)

    visit([], {order: order.litres for order in scenario.orders}, 0, most_loads)
    return best


def _trips(truck, left, min_fill, most_loads, stops=(), taken=()):
    """Every sequence of loads. Loads in a row for one client are one stop; a client may come up again."""
    if stops:
        yield list(stops), left, len(taken)
    if len(taken) == most_loads:
        return
    free = {c: n for n, c in enumerate(truck.compartments, 1) if n not in taken}
    for (compartment, number), order in itertools.product(free.items(), left):
        litres = min(compartment.litres, left[order])
        if litres <= 0 or litres < min_fill * compartment.litres or not compartment.carries(order.product):
            continue
        load = {"compartment": number, "order": order.id, "litres": litres}
        if stops and stops[-1]["client"] == order.client:
            if order.id < stops[-1]["loads"][-1]["order"]:
                continue
            longer = (*stops[:-1], {"client": order.client, "loads": [*stops[-1]["loads"], load]})
        else:
            longer = (*stops, {"client": order.client, "loads": [load]})
        rest = left | {order: left[order] - litres}
        yield from _trips(truck, rest, min_fill, most_loads, longer, (*taken, number))


def _timed(day, truck, route):
    """The route with no delay, and again with its first trip later by all the waiting."""
    trips, waited = _walk(day, truck, route, 0)
    if trips:
        yield trips
    if waited and truck.max_minutes:
        yield _walk(day, truck, route, trips[0]["start"] + waited)[0]


def _walk(day, truck, route, not_before):
    now, waited, trips = max(day.hours(truck)[0], not_before), 0, []
    for stops in route:
        ready = max(now, *(day.orders[load["order"]].ready for stop in stops for load in stop["loads"]))
        waited += ready - now if trips else 0
        trips.append({"start": ready, "stops": []})
        now, here = ready + day.scenario.base.load_minutes, 0
        for stop in [*stops, None]:
            there = day.place[stop["client"]] if stop else 0
            if not (road := day.road(here, there)):
                return None, 0
            now, here = now + road[1], there
            if stop:
                client = day.clients[stop["client"]]
                start = max(now, (client.window or [0])[0])
                trips[-1]["stops"].append(stop | {"start": start})
                waited += start - now
                now = start + day.unloading_minutes(client, sum(load["litres"] for load in stop["loads"]))
    return trips, waited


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
