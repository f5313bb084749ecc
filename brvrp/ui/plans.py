"""What the pages that show plans share: the checked plan, what to say about it, and sections."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, TypeVar

import streamlit as st

from brvrp.runs import prices
from brvrp.runs.status import Status
from brvrp.runs.store import Run
from brvrp.text import language, tr
from brvrp.ui import say
from brvrp.ui.inputs import bound, choice
from brvrp.ui.pickers import run_label, show_whole_name
from brvrp.ui.progress import watch_job
from brvrp.ui.roads import leg_shapes
from brvrp.ui.safe import md, show_faults
from brvrp.ui.widgets import show_map
from brvrp.views import labels
from brvrp.views.plan_view import PlanView
from brvrp.views.tanker import tankers

Item = TypeVar("Item")

TRIPS_A_PAGE = 15


def view_of(run: Run) -> PlanView:
    return _view(run, run_label(run))


@lru_cache(maxsize=16)
def _view(run: Run, label: str) -> PlanView:
    return PlanView(run.scenario, run.plan, label)


def on_roads(view: PlanView) -> PlanView:
    """The view with its legs along the roads, if the user has named a road server."""
    return view.along(leg_shapes(view.scenario, view.report))


def follow(*runs: Run) -> None:
    """Show the progress of the runs that are still going. The page is redrawn as each ends."""
    for job in {run.job for run in runs if run.job and run.status.active}:
        watch_job(job)


def show_violations(view: PlanView, *, named: bool = False) -> None:
    """The rules that a plan breaks, and late trucks' overruns. `named` folds the rules under its name."""
    if violations := view.violations:
        title = tr("Broken rules: {n:,}", "Regras descumpridas: {n:,}", n=len(violations))
        with st.expander(
            f":red[**{title}**]" + (f" · {md(view.name)}" if named else ""),
            expanded=not named,
            icon=":material/error:",
        ):
            show_faults(violations)
    show_faults(view.overruns, warning=True)


def say_if_estimated(*views: PlanView) -> None:
    for note in dict.fromkeys(filter(None, (labels.estimate_note(view.scenario) for view in views))):
        st.caption(note)


def open_section(titles: dict[str, str]) -> str:
    """Tabs tied to `?section=`. Gives the open one, and the caller draws only that, below them."""
    asked = st.query_params.get("section", "")
    name = asked if asked in titles else next(iter(titles))
    names = {title: name for name, title in titles.items()}
    key = f"section.{'.'.join(titles)}.{language()}"
    with st.container(key="sections"):
        st.tabs(
            list(names),
            **bound(key, titles[name], lambda title: st.query_params.update(section=names[title]), "default"),
        )
    return name


def address_choice(
    label: str, param: str, options: dict[str, str], none: str | None = None, **more: object
) -> str | None:
    """A select box tied to `?param=`. With `none`, that is a first option, which gives `None`."""
    asked = st.query_params.get(param)
    chosen = asked if asked in options else None if none else next(iter(options))
    if asked not in (None, chosen):
        del st.query_params[param]

    def choose(value: str | int) -> None:
        st.query_params.pop(param, None) if value == 0 else st.query_params.update({param: str(value)})

    first: dict[Any, str] = {0: none} if none else {}  # Streamlit reads `None` as no choice at all
    choice(label, first | options, 0 if chosen is None else chosen, choose, key=param, **more)
    return chosen


def base_filter(view: PlanView) -> str | None:
    """A box to keep the trips that load at one base, tied to `?base=`."""
    names = {base.id: view.place_name(base) for base in view.bases}
    return address_choice(
        "Base", "base", names, tr("All bases", "Todas as bases"), label_visibility="collapsed"
    )


def carrier_filter(*views: PlanView) -> str | None:
    """A box to keep one carrier's trucks, tied to `?carrier=`."""
    names = {name: labels.carrier_name(name) for view in views for name in view.carriers}
    every = tr("All carriers", "Todas as transportadoras")
    return address_choice(
        tr("Carrier", "Transportadora"), "carrier", names, every, label_visibility="collapsed"
    )


def truck_filter(view: PlanView) -> str | None:
    names = {name: f"{name} · {labels.litres(view.day.capacity[name])}" for name in view.trips_by_truck()}
    every = tr("All trucks", "Todos os caminhões")
    return address_choice(tr("Truck", "Caminhão"), "truck", names, every, label_visibility="collapsed")


def one_page(items: Sequence[Item], size: int, key: str) -> Sequence[Item]:
    """All the items if they are few, and else the page of them that the reader picks."""
    if len(items) <= size:
        return items
    count = math.ceil(len(items) / size)
    page = st.pagination(count, key=f"{key}.{len(items)}")
    return items[(page - 1) * size : page * size]


def show_main_map(drawn: Any) -> None:
    """A section's map, as tall as the window allows."""
    with st.container(key="main-map"):
        show_map(drawn)


def show_loading(view: PlanView) -> None:
    """Each trip's tanker, a page at a time."""
    trips = [trip for own in view.trips_by_truck().values() for trip in own]
    st.html(tankers(view.with_trips(one_page(trips, TRIPS_A_PAGE, "loading"))))


def reference_run(run: Run, runs: Sequence[Run]) -> Run | None:
    """A box to choose a run to set against this one, tied to `?against=`. Runs of the same day come first."""
    others = sorted(
        (other for other in runs if other.id != run.id),
        key=lambda other: (other.work != run.work, other.day != run.day),
    )
    chosen = address_choice(
        tr("Compare with", "Comparar com"),
        "against",
        {str(other.id): run_label(other) for other in others},
        tr("No other run", "Nenhuma outra execução"),
        help=tr("A second plan to show beside this one.", "Um segundo plano para mostrar ao lado deste."),
    )
    if reference := next((other for other in others if str(other.id) == chosen), None):
        show_whole_name(run_label(reference))
    return reference


def warn_if_stopped(*runs: Run) -> None:
    if stopped := [f"#{run.id}" for run in runs if run.status is not Status.done and not run.status.active]:
        say.warning(
            "{runs} did not run to the end, so a difference may come from the shorter search.",
            "{runs} não rodou até o fim: uma diferença pode vir da busca mais curta.",
            runs=", ".join(dict.fromkeys(stopped)),
            icon="stop_circle",
        )


def warn_if_unlike(*runs: Run) -> None:
    """Of what else may explain a difference between runs."""
    if len({run.id for run in runs}) > 1:
        warn_if_stopped(*runs)
    if len({run.work for run in runs}) > 1:
        say.warning(
            "These plans are for different days, so a difference may come from the orders or the fleet.",
            "Estes planos são de dias diferentes: uma diferença pode vir dos pedidos ou da frota.",
            icon="event_busy",
        )
        return
    if len({labels.working_day(run.scenario, run.plan.rules) for run in runs}) > 1:
        say.caption("These plans keep different driver rules.", "Estes planos seguem jornadas diferentes.")
    if any(prices.at_prices_of(run.scenario, runs[0].scenario) is not run.scenario for run in runs):
        say.caption(
            "These runs have different prices or shares.", "Estas execuções têm preços ou cotas diferentes."
        )
