"""The groups in which fields are shown. Each is one grid of the Case page."""

from enum import Enum


class Group(Enum):
    """In the order of the page. A grid has a row for each item, or one for the case itself."""

    LOADS = "Loads", "Loads"
    TIME = "Loads", "Time"

    THERMAL_UNITS = "Units", "Thermal units"
    FUEL_COST = "Units", "Fuel cost"
    EMISSION = "Units", "Emissions"
    COMMITMENT = "Units", "Commitment"
    RAMPS = "Units", "Ramps"
    RESERVE = "Units", "Reserve"

    RESERVOIRS = "Storage", "Reservoirs"
    PLANTS = "Storage", "Plants"
    ONE_UNIT_GENERATING = "Storage", "One unit generating"
    ONE_UNIT_PUMPING = "Storage", "One unit pumping"
    OPERATION = "Storage", "Operation"

    NETWORK = "Network", "Network"
    BUSES = "Network", "Buses"
    LINES = "Network", "Lines"
    TRANSFORMERS_AND_ANGLES = "Network", "Transformers and angles"
    LINKS = "Network", "HVDC links"

    MARKETS = "Markets", "Markets"

    WIND_AND_SOLAR_FARMS = "Wind", "Wind and solar plants"
    SCENARIOS = "Wind", "Scenarios"

    LABELS = "General", "Names and units"
    POOL = "General", "Day-ahead pool"
    OBJECTIVE = "General", "Objective"

    def __init__(self, tab: str, title: str) -> None:
        self.tab, self.title = tab, title

    @property
    def key(self) -> str:
        return self.name.lower()
