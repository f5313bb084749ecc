"""How a plan that was made without Brazil's driver rules would break them."""

from brvrp.model import BRAZIL, Cause, Plan, Scenario, check
from brvrp.text import Text

_BREACHES = {
    Cause.max_minutes: Text("at work for too long", "com jornada longa demais"),
    Cause.meal: Text("with no meal in over 6 h", "sem refeição em mais de 6 h"),
    Cause.rest: Text("at the wheel for over 5.5 h with no rest", "ao volante por mais de 5,5 h sem descanso"),
}


def breaches_of_brazil(scenario: Scenario, plan: Plan) -> Text | None:
    if plan.rules.driver:
        return None
    lawful = plan.model_copy(update={"rules": plan.rules.replace(driver=BRAZIL)})
    added = set(check(scenario, lawful).violations) - set(check(scenario, plan).violations)
    counts = {text: len({v.truck for v in added if v.cause is cause}) for cause, text in _BREACHES.items()}
    if not (found := [(n, text) for text, n in counts.items() if n]):
        return None
    return Text.of(
        "This plan was made without Brazil's driver rules, and breaks them. Of {all} driver(s): {found}.",
        "Este plano foi feito sem a lei do motorista, e a descumpre. De {all} motorista(s): {found}.",
        all=sum(bool(route.trips) for route in plan.routes),
        found=Text("; ".join(f"{n} {t.en}" for n, t in found), "; ".join(f"{n} {t.pt}" for n, t in found)),
    )
