"""Results written by hand, for what reads them, and small days for what makes them."""

from brvrp.model import STUDY, Settings
from brvrp.runs.experiments.recommending import Recommendation
from brvrp.runs.experiments.runner import resume
from brvrp.runs.experiments.screening import confirmation, screening
from brvrp.runs.experiments.tables import runs_table
from brvrp.runs.experiments.work import MEASURES, Result, perform
from tests.builders import tiny_day, truck

QUICK = Settings().with_options(solver="ga", iterations=2, populations=1, population_size=4)


def small_day(km=10):
    """Six clients whose orders need several trips of three trucks, so that seeds and settings matter."""
    at = {f"C{n}": km * n * (-1) ** n for n in range(1, 7)}
    orders = [(client, 5000 * (1 + n % 3)) for n, client in enumerate(at)]
    trucks = [truck(f"T{size}", [5000] * size, max_minutes=25 * km) for size in (2, 3, 4)]
    return tiny_day(at, orders, trucks, base={"load_minutes": 20})


def one_trip_days(loads, trucks):
    """A day for each number of loads, under that name. A truck delivers one load of 5,000 L a day."""
    fleet = [truck(f"T{n}", [5000], max_trips=1, cost={"day": 500}) for n in range(trucks)]
    return {str(n): tiny_day({"A": 10}, [("A", 5000)] * n, fleet, name=f"{n} loads") for n in loads}


def table_of(design, days, measures):
    """`measures(day, variant, seed)` gives those that are not 0, or `None` for a run that failed."""
    results = {}
    for number in range(design.size):
        day, variant, seed = design.trial(number)
        given = measures(day, design.variants[variant], seed)
        results[number] = (
            Result(error="boom") if given is None else Result(dict.fromkeys(MEASURES, 0) | given)
        )
    return runs_table(design, days, results)


def made_up_recommendation(stored, days, measures):
    """`measures(variant, seed)` gives those that are not 0."""

    def fill(design, parent=None):
        experiment = stored.add(design, days, parent=parent)
        for number in range(design.size):
            _, variant, seed = design.trial(number)
            given = dict.fromkeys(MEASURES, 0) | measures(design.variants[variant], seed)
            experiment.record(number, "hybrid", None, Result(given))
        return Recommendation.read(stored, experiment.id)

    found = fill(screening(days, Settings(weights=STUDY.weights), minutes=0.01))
    return fill(confirmation(found.screening.design, days, found.challenger), found.screening.id)


class InlinePool:
    """Does each run at once, in this process, and keeps the numbers of those that it was given."""

    def __init__(self):
        self.given, self.waiting = [], []

    def slots(self):
        return 1

    def has_room(self):
        return not self.waiting

    def submit(self, number, request):
        self.given.append(number)
        self.waiting.append((number, request))

    def collect(self):
        number, request = self.waiting.pop()
        yield number, perform(request)

    def close(self):
        self.waiting.clear()


def done_here(stored, design, days):
    """The experiment, run to its end in this process."""
    experiment = stored.add(design, days)
    resume(experiment, InlinePool())
    return experiment.reread()
