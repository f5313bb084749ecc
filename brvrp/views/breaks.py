"""A driver's breaks in words."""

from brvrp.model import Client, Event
from brvrp.text import Text, tr
from brvrp.views.plan_view import PlanView, TripView

KINDS = {
    "meal": Text("Meal", "Refeição"),
    "rest": Text("Rest", "Descanso"),
    "night": Text("Night", "Pernoite"),
    "pause": Text("Short break", "Pausa curta"),
}


def duration(minutes: float) -> str:
    """`45 min`, or `5 h 30`."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours} h {rest:02d}" if hours else f"{rest} min"


def whereabouts(view: PlanView, trip: TripView, pause: Event) -> str:
    """Where the truck stands. Within half a km of a place, also whether its work there comes first."""
    km = view.day.km(view.day.number(pause.origin), view.day.number(pause.destination)) or 0
    behind, ahead = pause.along * km, (1 - pause.along) * km
    if min(behind, ahead) >= 0.5:
        return tr(
            "on the road, about {km:,.0f} km before {place}",
            "na estrada, cerca de {km:,.0f} km antes de {place}",
            km=max(ahead, 1),
            place=view.place_name(pause.destination)
            if isinstance(pause.destination, Client)
            else tr("the base", "chegar à base"),
        )
    arriving = pause.along > 0.5
    if isinstance(place := pause.destination if arriving else pause.origin, Client):
        before = "at {place}, before unloading", "em {place}, antes de descarregar"
        after = "at {place}, after unloading", "em {place}, depois de descarregar"
        return tr(*(before if arriving else after), place=view.place_name(place))
    if pause.start < trip.figures.start:
        return tr("at the base, before loading", "na base, antes de carregar")
    if arriving:
        return tr("on reaching the base", "ao chegar à base")
    return tr("at the base, after loading", "na base, depois de carregar")
