"""A small case for each rule, with its least cost worked out beside it."""

from dataclasses import dataclass
from math import pi

import pshs
from tests.build import case, line, network, plant, reservoir, trading, unit


@dataclass(frozen=True)
class Example:
    case: pshs.Case
    cost: float
    loosened: dict  # changes that lift the rule, after which the cost is lower
    breaks: str  # what the verifier says of that cheaper schedule, under the rule
    kind: str | None = None  # of the limit that binds


G, R, P, M = "thermal_units.0", "reservoirs.0", "plants.0", "markets.0"
LINE, COST = "network.branches.0", "The stated cost"
DEAR = unit("Dear", 50, 500)
TURBINE = plant(pump=None)


def lake(volume, **fields):
    return [reservoir(volume_start=volume, **{"volume_end": 0} | fields)]


def market(prices, **fields):
    return [{"name": "M", "price_per_mwh": prices} | fields]


def farm(forecast, **fields):
    return [{"name": "W", "capacity_mw": 100, "forecast_mw": forecast} | fields]


def two_buses(load, branches, **fields):
    """Power costs 10 at a and 50 at b, where the load is."""
    units = unit("A", 10, bus="a"), unit("B", 50, bus="b")
    return case(load, *units, at="b", network=network("ab", branches, model="dc", **fields))


def cascade(prices, upper=None, **fields):
    """10 in U, a run-of-river pond below it, and a turbine on each."""
    lakes = [*lake(10, **upper or {}), reservoir("D", volume_max=1e-3, spill_max=99)]
    plants = TURBINE | {"lower": "D"} | fields, TURBINE | {"name": "Q", "upper": "D"}
    return trading(prices, *plants, reservoirs=lakes)


BY_PERIOD = {
    "unit rating": Example(
        case([80, 80], unit("A", 10, [100, 30]), DEAR),
        10 * 110 + 50 * 50,
        {f"{G}.p_max_mw": 100},
        "output is above its maximum",
        "p_max_mw",
    ),
    "unit minimum": Example(
        case([80, 80], unit("A", 60, p_min_mw=[0, 30], must_run=True), DEAR),
        60 * 30 + 50 * 130,
        {f"{G}.p_min_mw": 0},
        "output is below its minimum",
        "p_min_mw",
    ),
    "rule curve": Example(  # 6 of the 10 must be kept until the cheap hour.
        trading([50, 20], TURBINE, reservoirs=lake(10, volume_min=[6, 0])),
        -(4 * 50 + 6 * 20),
        {f"{R}.volume_min": 0},
        "volume is below its minimum",
        "volume_min",
    ),
    "flood space": Example(  # It starts above the first limit, so 7 must go in the cheap hour.
        trading([20, 50], TURBINE, reservoirs=lake(10, volume_max=[3, 100])),
        -(7 * 20 + 3 * 50),
        {f"{R}.volume_max": 100},
        "volume is above its maximum",
        "volume_max",
    ),
    "spill": Example(  # What cannot be spilled is turbined at a loss.
        trading([-5, -9], TURBINE, reservoirs=lake(10, spill_max=[1, 3])),
        6 * 5,
        {f"{R}.spill_max": 5},
        "spill is above its maximum",
        "spill_max",
    ),
    "purchases": Example(
        case([80, 80], DEAR, markets=market([10, 10], buy_max_mw=[100, 30])),
        10 * 110 + 50 * 50,
        {f"{M}.buy_max_mw": 100},
        "trade is above its maximum",
        "buy_max_mw",
    ),
    "sales": Example(
        case([0, 0], DEAR, markets=market([60, 60], sell_max_mw=[100, 30])),
        -10 * 130,
        {f"{M}.sell_max_mw": 100},
        "trade is below its minimum",
        "sell_max_mw",
    ),
}
WATER = {
    "minimum release": Example(
        trading([20, 50], TURBINE, reservoirs=lake(10, release_min=[3, 0]), hours=[2, 1]),
        -(6 * 20 + 4 * 50),
        {f"{R}.release_min": 0},
        "releases too little",
        "release_min",
    ),
    "release by spill": Example(  # At a negative price it is better spilled than turbined.
        trading([-20, 50], TURBINE, reservoirs=lake(10, release_min=3, spill_max=9)),
        -7 * 50,
        {f"{R}.release_min": 0},
        "releases too little",
        "release_min",
    ),
    "end floor": Example(  # 4 are left, and are worth 5 each.
        trading(
            [50, 20], TURBINE, reservoirs=lake(10, volume_end=None, volume_end_min=4, end_value=5)
        ),
        -(6 * 50 + 4 * 5),
        {f"{R}.volume_end_min": 0},
        "ends below its minimum end volume",
        "volume_end_min",
    ),
    "standing loss": Example(  # 0.9³ of it is left to sell in the last period.
        trading([0, 50], TURBINE, reservoirs=lake(10, loss_per_h=0.1), hours=[2, 1]),
        -10 * 0.9**3 * 50,
        {f"{R}.loss_per_h": 0},
        "volume does not follow from the flows",
    ),
    # Released in the first hour, three quarters arrive in the second and a quarter in the third.
    # The pond holds 0.001 back for the better price.
    "travel time": Example(
        cascade([50, 10, 20], delay_h=1.25),
        -(10 * 50 + 7.499 * 10 + 2.501 * 20),
        {f"{P}.delay_h": 0},
        "volume does not follow from the flows",
    ),
    "spill travel time": Example(  # The upper turbine is out, so all is spilled to the lower.
        cascade(
            [50, 20, 10], {"spill_max": 10, "spill_to": "D", "spill_delay_h": 1}, units_available=0
        ),
        -10 * 20,
        {f"{R}.spill_delay_h": 0},
        "volume does not follow from the flows",
    ),
}
PLANTS = {
    "units available": Example(
        trading([50, 20], TURBINE | {"units": 3, "units_available": [1, 3]}, reservoirs=lake(30)),
        -(10 * 50 + 20 * 20),
        {f"{P}.units_available": None},
        "the number running is above its maximum",
        "units_available",
    ),
    # Two units give 4 or less, or 14 or more. So one gives 10 of the 13, and two give 3 later.
    "plant zones": Example(
        trading(
            [50, 20],
            plant(pump=None, units=2, generate={"forbidden_mw": [[2, 7]]}),
            reservoirs=lake(13),
        ),
        -(10 * 50 + 3 * 20),
        {f"{P}.generate.forbidden_mw": []},
        "runs in its forbidden zone 2–7",
    ),
    "plant ramp": Example(  # From pumping 7.5 to generating 3 is 10.5 MW in 1.5 h.
        trading([10, 50], plant(ramp_mw_per_h=7, pump={"p_max_mw": 20}), hours=[1, 2]),
        7.5 * 10 - 2 * 3 * 50,
        {f"{P}.ramp_mw_per_h": None},
        "ramps too fast",
        "ramp_mw_per_h",
    ),
    "plant starts": Example(  # With one start, it runs at its least through the cheap hour.
        trading(
            [50, 10, 40],
            plant(pump=None, generate={"p_min_mw": 4, "starts_max_per_day": 1}),
            reservoirs=lake(20),
        ),
        -(10 * 50 + 4 * 10 + 6 * 40),
        {f"{P}.generate.starts_max_per_day": 2},
        "starts too often in one day",
        "generate.starts_max_per_day",
    ),
}
PEAKER = unit("A", 10, p_min_mw=20, initial_status_h=-9, starts_max_per_day=1)
THERMAL = {
    "fuel factor": Example(
        case([80, 80], unit("A", 10, fuel_factor=[2, 6]), DEAR),
        20 * 80 + 50 * 80,
        {f"{G}.fuel_factor": 1},
        COST,
    ),
    "energy budget": Example(
        case([80, 80], unit("A", 10, energy_max_mwh=150), DEAR, hours=[1, 2]),
        10 * 150 + 50 * 90,
        {f"{G}.energy_max_mwh": None},
        "is above its energy budget",
        "energy_max_mwh",
    ),
    "unit zones": Example(
        case([50, 80], unit("A", 10, forbidden_mw=[[30, 60], [85, 90]]), DEAR),
        10 * 110 + 50 * 20,
        {f"{G}.forbidden_mw": []},
        "runs in its forbidden zone 30–60",
        "forbidden_mw",
    ),
    # The valve points are at 10, 50 and 90. Beyond 50, the ripple costs more than the dear unit.
    "valve points": Example(
        case([60, 90], unit("A", 10, p_min_mw=10, valve_amplitude=900, valve_rate=pi / 40), DEAR),
        10 * 140 + 50 * 10,
        {f"{G}.valve_amplitude": 0, f"{G}.valve_rate": 0},
        COST,
    ),
    "emission charge": Example(  # At 2 kg/MWh, A costs 30 and then 70.
        case(
            [80, 80], unit("A", 10, emission={"linear": 2}), DEAR, emission_charge_per_kg=[10, 30]
        ),
        30 * 80 + 50 * 80,
        {"emission_charge_per_kg": 0},
        COST,
    ),
    # The second day begins with period 4, so A serves one of the first two peaks and the last.
    "unit starts": Example(
        case([60, 0, 50, 0, 40], PEAKER, DEAR, start="2024-05-01T21:00"),
        10 * 100 + 50 * 50,
        {f"{G}.starts_max_per_day": 2},
        "starts too often in one day",
        "starts_max_per_day",
    ),
}
SLOW = unit("Slow", 50, 500, ramp_up_mw_per_h=40, must_run=True)
RESERVE = {
    "downward reserve": Example(  # A must be 30 above its minimum, and the farm gives way.
        case(
            [60, 60],
            unit("A", 10, p_min_mw=10, must_run=True),
            renewables=farm([60, 60]),
            reserve_down_mw=[30, 0],
        ),
        10 * (40 + 10),
        {"reserve_down_mw": None},
        "Downward reserve in period 1: is short",
        "reserve_down_mw",
    ),
    "response time": Example(  # Slow can give 10 of the 30 in time, so A holds 20 back.
        case([100, 60], unit("A", 10), SLOW, reserve_mw=[30, 30], reserve_response_h=0.25),
        10 * 140 + 50 * 20,
        {"reserve_response_h": None},
        "Reserve in period 1: is short",
        "reserve_response_h",
    ),
    # A and Slow must reach 160 in the second hour. Slow can rise 40, so it begins at 20.
    "reserve within ramps": Example(
        case([100, 100], unit("A", 10), SLOW, reserve_mw=[0, 60], reserve_within_ramps=True),
        10 * 180 + 50 * 20,
        {"reserve_within_ramps": False},
        "Reserve in period 2: is short",
    ),
    "dropped pump": Example(  # It must pump 10 at once, which is all the reserve it can give.
        case(
            [95],
            unit("A", 10, 110),
            unit("B", 50, p_min_mw=20),
            plants=[plant(pump_offers_reserve=True)],
            reservoirs=[reservoir(volume_end=8)],
            reserve_mw=[15],
        ),
        10 * 105,
        {},
        "",
    ),
    "reserve price": Example(  # 12 in store back 6 MW for 2 h. Selling energy would earn less.
        trading(
            [5, 5],
            TURBINE | {"offers_reserve": True, "reserve_duration_h": 2},
            reservoirs=lake(12, volume_end=None, end_value=0),
            markets=market([5, 5], reserve_price_per_mw_h=[8, 20]),
        ),
        -6 * (8 + 20),
        {f"{P}.reserve_duration_h": 1},
        "cannot deliver the reserve offered",
        "volume_min",
    ),
    "downward reserve price": Example(  # There is room for 4, which 5 MW of pumping would fill.
        trading(
            [5],
            plant(offers_reserve=True),
            reservoirs=[reservoir(volume_start=96)],
            markets=market([5], reserve_down_price_per_mw_h=[3]),
        ),
        -5 * 3,
        {f"{R}.volume_max": 200},
        "cannot deliver the reserve offered",
        "volume_max",
    ),
}
MARKETS = {
    "lower selling price": Example(
        trading([10, 50], plant(), markets=market([10, 50], sell_price_per_mwh=[5, 45])),
        10 * 10 - 8 * 45,
        {f"{M}.sell_price_per_mwh": None},
        COST,
    ),
    # Buying at 10 to sell at 60 would earn without end. It buys 30, or makes 100 and sells 70.
    "higher selling price": Example(
        case([30, 30], unit("A", 40), markets=market([10, 10], sell_price_per_mwh=[60, 45])),
        (100 * 40 - 70 * 60) + 30 * 10,
        {f"{M}.sell_price_per_mwh": [60, 60]},
        COST,
    ),
    "bid": Example(
        case([80, 80], DEAR, renewables=farm([60, 60], price_per_mwh=[-5, 70])),
        -5 * 60 + 50 * 100,
        {"renewables.0.price_per_mwh": -5},
        COST,
    ),
    "must take": Example(
        trading([-10, -10], renewables=farm([60, 60], min_mw=[25, 0])),
        10 * 25,
        {"renewables.0.min_mw": 0},
        "output is below its minimum",
        "min_mw",
    ),
}
LINK = {"name": "K", "from_bus": "b", "to_bus": "a", "p_max_mw": [50, 20], "loss_share": 0.1}
NETWORK = {
    "line rating": Example(
        two_buses([80, 80], [line("a", "b", p_max_mw=[100, 30])]),
        10 * 110 + 50 * 50,
        {f"{LINE}.p_max_mw": 100},
        "active flow is above its maximum",
        "line_mw",
    ),
    "line outage": Example(  # With the strong line out, the weak one carries its 30 alone.
        two_buses(
            [80, 80],
            [line("a", "b", x_pu=0.02, outage_periods=[2]), line("b", "a", p_max_mw=30)],
        ),
        10 * 110 + 50 * 50,
        {f"{LINE}.outage_periods": []},
        "active power does not balance",
        "line_mw",
    ),
    "outage that splits": Example(
        two_buses([80, 60], [line("a", "b", outage_periods=[1], angle_min_deg=1)]),
        50 * 80 + 10 * 60,
        {f"{LINE}.outage_periods": []},
        "active power does not balance",
    ),
    "link between islands": Example(  # Of 50 and 20 sent, 45 and 18 arrive.
        two_buses([80, 80], [], links=[LINK]),
        10 * 70 + 50 * (160 - 63),
        {"network.links.0.p_max_mw": 60},
        "Link K in period 1: power is above its maximum",
        "link_mw",
    ),
    # Three lines of 30 are secure for 60, and two for 30.
    "outage and N-1": Example(
        two_buses(
            [80, 80],
            [
                line("a", "b", name=name, p_max_mw=30, outage_periods=out)
                for name, out in (("x", [2]), ("y", []), ("z", []))
            ],
            secure=True,
        ),
        10 * 90 + 50 * 70,
        {"network.secure": False},
        "overloads if",
        "outage_mw",
    ),
}
WITHOUT_NETWORK = BY_PERIOD | WATER | PLANTS | THERMAL | RESERVE | MARKETS
EXAMPLES = WITHOUT_NETWORK | NETWORK
