"""Maps, charts and tables of a plan, for notebooks and the dashboard alike.

>>> from brvrp import views
>>> view = views.PlanView(day, plan)
>>> views.route_map(view.only(truck="T01"))
>>> views.tables(view).trips
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from brvrp.views.bays import bay_chart
    from brvrp.views.cards import figure_cards
    from brvrp.views.carrier import carrier_report
    from brvrp.views.comparison import changed_clients, figure_table
    from brvrp.views.frames import earnings_by, tables
    from brvrp.views.idle import idle_matrix
    from brvrp.views.plan_view import PlanView
    from brvrp.views.pooled import carrier_comparison
    from brvrp.views.routes import idle_map, route_map
    from brvrp.views.tanker import tankers
    from brvrp.views.timeline import gantt

# Loaded on first use, so that a command that only needs the labels does not wait for pandas and folium.
_HOMES = {
    "bays": ["bay_chart"],
    "cards": ["figure_cards"],
    "carrier": ["carrier_report"],
    "comparison": ["changed_clients", "figure_table"],
    "frames": ["earnings_by", "tables"],
    "idle": ["idle_matrix"],
    "plan_view": ["PlanView"],
    "pooled": ["carrier_comparison"],
    "routes": ["idle_map", "route_map"],
    "tanker": ["tankers"],
    "timeline": ["gantt"],
}
__all__ = [
    "PlanView", "bay_chart", "carrier_comparison", "carrier_report", "changed_clients", "earnings_by",
    "figure_cards", "figure_table", "gantt", "idle_map", "idle_matrix", "route_map", "tables", "tankers",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
