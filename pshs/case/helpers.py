"""Parts of a case, built from the few numbers that people know."""

from collections.abc import Mapping
from typing import TypeVar

from pshs.case.fields import Flag, Name, Positive, Record, Whole, field
from pshs.case.parse import parse_record
from pshs.case.problems import InputError, Problem, Raw
from pshs.case.titles import titled

Spec = TypeVar("Spec", bound=Record)
SHARES = ("efficiency", "least_share", "discount_rate")


class PlantSpec(Record):
    power_mw: Positive = field("Power", "MW", "Of the whole plant, pumping and generating.")
    storage_hours: Positive = field("Storage", "h", "Hours of generation at full power.")
    efficiency: Positive = field(
        "Round-trip efficiency",
        "",
        "Energy generated, relative to energy used for pumping.",
        0.78,
        le=1,
    )
    name: Name = field("Name", "", "The reservoir is named after it.", "Storage")
    bus: Name | None = field("Bus", "", "Needed only with a network.", None)
    units: Whole = field("Units", "", "The number of identical units.", 1, ge=1, le=50)
    fixed_speed: Flag = field("Fixed speed", "", "Each pump is either off or at full power.", False)


def parse_spec(model: type[Spec], given: Mapping[str, object]) -> Spec:
    """As `parse_record`, but a percentage given for a share gets a question."""
    questions = [
        Problem(
            f"is a share of 1. For {value:g}%, did you mean {value / 100:g}?", (key,), field=key
        )
        for key in SHARES
        if isinstance(value := given.get(key), int | float) and 1 < value <= 100
    ]
    try:
        return parse_record(model, dict(given))
    except InputError as error:
        asked = {question.path: question for question in questions}
        raise InputError([asked.get(problem.path, problem) for problem in error.problems]) from None


def parse_form(model: type[Spec], given: Mapping[str, object]) -> Spec:
    """As `parse_spec`, but an error names a field by its title, as a form does."""
    try:
        return parse_spec(model, given)
    except InputError as error:
        raise InputError(titled(model, problem) for problem in error.problems) from None


def storage_plant(
    power_mw: float, storage_hours: float, efficiency: float = 0.78, **options: object
) -> dict[str, list[Raw]]:
    """The `plants` and `reservoirs` of a case file for one plant, which starts and ends half full.

    Its store is in MWh of output. `options` are `name`, `bus`, `units` and `fixed_speed`.
    """
    given = {"power_mw": power_mw, "storage_hours": storage_hours, "efficiency": efficiency}
    spec = parse_spec(PlantSpec, given | options)
    unit_mw = spec.power_mw / spec.units
    store = spec.power_mw * spec.storage_hours
    upper = f"{spec.name} upper"
    plant = {
        "name": spec.name,
        **({"bus": spec.bus} if spec.bus else {}),
        "upper": upper,
        "units": spec.units,
        "generate": {"p_max_mw": unit_mw, "flow": {"linear": 1.0}},
        "pump": {
            "p_min_mw": unit_mw if spec.fixed_speed else 0.0,
            "p_max_mw": unit_mw,
            "flow": {"linear": spec.efficiency},
        },
    }
    reservoir = {"name": upper, "volume_max": store, "volume_start": store / 2}
    return {"plants": [plant], "reservoirs": [reservoir]}
