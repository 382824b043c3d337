"""What is said of a schedule's limits, and every one of its numbers under a title."""

from typing import NamedTuple

from pshs.case.columns import unit_label
from pshs.case.problems import NOUNS
from pshs.case.schema import Case
from pshs.formats.results import series_of
from pshs.presenters.figures.base import values
from pshs.presenters.words import unit_name
from pshs.results.schema import Dispatch, Result

_QUANTITIES = {
    "on": "On (1) or off (0)",
    "units_running": "Units running (− pumping)",
    "p_mw": "Power (MW)",
    "q_mvar": "Reactive power (MVAr)",
    "reserve_mw": "Reserve (MW)",
    "reserve_down_mw": "Downward reserve (MW)",
    "volume_end": "Volume at the end (volume)",
    "spill": "Spill (volume/h)",
    "water_value": "Water value (money/volume)",
    "v_pu": "Voltage (pu)",
    "compensator_mvar": "Compensator (MVAr)",
    "angle_deg": "Angle (deg)",
    "price_per_mwh": "Price (money/MWh)",
    "p_from_mw": "Power in, from end (MW)",
    "p_to_mw": "Power in, to end (MW)",
    "q_from_mvar": "Reactive in, from end (MVAr)",
    "q_to_mvar": "Reactive in, to end (MVAr)",
    "tap_ratio": "Tap (pu)",
    "shift_deg": "Shift (deg)",
    "shortfall_mw": "Unserved (MW)",
}


class Series(NamedTuple):
    item: str
    quantity: str
    values: list[float]


def about_limits(result: Result, *, searching: bool) -> str:
    """What heads the list of limits, or stands in for it. Only a priced schedule has them."""
    if result.binding_limits:
        text = "Ranked by the saving from a step of 1% (0.001 pu for a voltage, 1 for a count)."
        if result.weight is not None and 0 < result.weight < 1:
            text += " A saving includes the priced emission, as the prices do."
        if searching:
            text += " These are for the best schedule so far, and may still change."
        return text
    if searching:
        return "The search is still running. The binding limits are ranked when it ends."
    if result.bound is None or not any(bus.price_per_mwh for bus in result.buses.values()):
        return "The limits were not ranked, as this schedule has no prices or no bound."
    return "No limit is binding in this schedule."


def every_series(case: Case, result: Result) -> list[Series]:
    """Without those that are zero throughout."""
    found = []
    for table in Dispatch.model_fields:
        for item, key, series in series_of(result, result, table):
            if any(rounded := [round(v, 4) for v in values(series)]):
                title, _, unit = _QUANTITIES.get(key, key).partition(" (")
                unit = unit and f" ({unit_label(unit, case.currency, unit_name(case.volume_unit))}"
                found.append(Series(f"{NOUNS[table]} {item}", title + unit, rounded))
    return found
