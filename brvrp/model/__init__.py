"""Scenarios, settings and plans, and the checker that judges a plan."""

from brvrp.model.checker import check
from brvrp.model.day import Day
from brvrp.model.faults import Fault, InputError
from brvrp.model.plan import Figures, Load, Plan, Route, Stop, Trip
from brvrp.model.report import Cause, Leg, Report, TripFigures, Violation
from brvrp.model.rules import CutFactor, MaxHop, Rules, Weights
from brvrp.model.scenario import Base, Client, Compartment, Order, Scenario, Travel, Truck
from brvrp.model.settings import GaSettings, MipSettings, Settings

__all__ = [
    "Base", "Cause", "Client", "Compartment", "CutFactor", "Day", "Fault", "Figures", "GaSettings",
    "InputError", "Leg", "Load", "MaxHop", "MipSettings", "Order", "Plan", "Report", "Route", "Rules",
    "Scenario", "Settings", "Stop", "Travel", "Trip", "TripFigures", "Truck", "Violation", "Weights", "check",
]  # fmt: skip
