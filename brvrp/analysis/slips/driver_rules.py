"""Brazil's driver rules, for a day that has none."""

from brvrp.model import BRAZIL, Cause, Plan, Scenario, check
from brvrp.text import Text


def lacks_driver_rules(scenario: Scenario) -> bool:
    """Whether some truck's driver has no rules, not even the empty ones that free a crew of two."""
    return scenario.driver is None and any(truck.driver is None for truck in scenario.trucks)


def with_brazils_rules(scenario: Scenario) -> Scenario:
    """The day under `BRAZIL`. A truck with driver rules of its own keeps them."""
    return scenario.replace(driver=BRAZIL)


def breaches_of_brazil(scenario: Scenario, plan: Plan) -> Text | None:
    """How a plan for a day with no driver rules would break Brazil's, if it would."""
    if not lacks_driver_rules(scenario):
        return None
    violations = check(scenario.model_copy(update={"driver": BRAZIL}), plan).violations
    hungry, tired = ({v.truck for v in violations if v.cause is cause} for cause in (Cause.meal, Cause.rest))
    breaches = {
        Text.of("{n} with no meal in over 6 h", "{n} sem refeição em mais de 6 h", n=len(hungry)): hungry,
        Text.of(
            "{n} at the wheel for over 5.5 h with no rest",
            "{n} ao volante por mais de 5,5 h sem descanso",
            n=len(tired),
        ): tired,
    }
    if not (found := [text for text, trucks in breaches.items() if trucks]):
        return None
    return Text.of(
        "This day has no driver rules, and its plan would break Brazil's. Of {all} driver(s): {found}.",
        "Este dia não tem regras de jornada, e o plano descumpriria a lei. De {all} motorista(s): {found}.",
        all=sum(bool(route.trips) for route in plan.routes),
        found=Text("; ".join(text.en for text in found), "; ".join(text.pt for text in found)),
    )
