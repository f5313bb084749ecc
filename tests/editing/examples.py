"""A day on one road, small enough to work out by hand."""

from tests.builders import plan_of, stop, tiny_day, trip, truck

FREE = {"cut_factor": None, "max_hop": None}


def road_day(**fields):
    """A, B and C lie 10, 20 and 50 km from the base. O4, for C, is not in `road_plan`."""
    orders = fields.pop("orders", [("A", 5000), ("B", 5000), ("C", 5000), ("C", 5000)])
    trucks = fields.pop("trucks", [truck("T1"), truck("T2"), truck("T3")])
    return tiny_day({"A": 10, "B": 20, "C": 50}, orders, trucks, **fields)


def road_plan(**fields):
    """T1 serves A and then B, in 40 km. T2 serves C half full, in 100 km."""
    routes = {
        "T1": [trip(0, stop("A", 10, (1, "O1", 5000)), stop("B", 20, (2, "O2", 5000)))],
        "T2": [trip(0, stop("C", 50, (1, "O3", 5000)))],
    }
    return plan_of(routes, **{"rules": FREE, **fields})


def calls(plan):
    """Such as `{"T1": ["AB", "C"]}`: each truck's trips, as their clients."""
    return {
        route.truck: ["".join(stop.client for stop in trip.stops) for trip in route.trips]
        for route in plan.routes
    }


def loads(plan, truck, number=1):
    [route] = [route for route in plan.routes if route.truck == truck]
    stops = route.trips[number - 1].stops
    return sorted((load.compartment, load.order, load.litres) for stop in stops for load in stop.loads)
