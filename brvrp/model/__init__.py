"""Scenarios, settings and plans, and the checker that judges a plan."""

from brvrp.model.checker import check
from brvrp.model.day import Day, Limits
from brvrp.model.faults import Fault, InputError
from brvrp.model.parameters import CutFactor, MaxHop, Rules, Weights
from brvrp.model.plan import Break, Breakdown, Dispatch, Figures, Incident, Load, Plan, Route, Stop, Trip
from brvrp.model.report import Cause, Event, Leg, Loading, Report, TripFigures, Violation, WorkingDay
from brvrp.model.scenario import (
    BRAZIL,
    Base,
    Client,
    Compartment,
    Driver,
    Order,
    Place,
    Scenario,
    Truck,
    TruckCost,
)
from brvrp.model.settings import STUDY, GaSettings, MipSettings, Settings
from brvrp.model.tariff import Band
from brvrp.model.travel import Travel

__all__ = [
    "BRAZIL", "STUDY", "Band", "Base", "Break", "Breakdown", "Cause", "Client", "Compartment", "CutFactor",
    "Day", "Dispatch", "Driver", "Event", "Fault", "Figures", "GaSettings", "Incident", "InputError", "Leg",
    "Limits", "Load", "Loading", "MaxHop", "MipSettings", "Order", "Place", "Plan", "Report", "Route",
    "Rules", "Scenario", "Settings", "Stop", "Travel", "Trip", "TripFigures", "Truck", "TruckCost",
    "Violation", "Weights", "WorkingDay", "check",
]  # fmt: skip
