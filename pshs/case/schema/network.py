"""The network and its buses."""

from typing import Literal

from pshs.case.declaration import BASIC, LABEL, CoveredBy, Family, Wording
from pshs.case.features import Feature
from pshs.case.fields import (
    MAX_BRANCHES,
    MAX_BUSES,
    Flag,
    Number,
    Positive,
    Record,
    field,
)
from pshs.case.groups import Group
from pshs.case.schema.common import (
    Item,
)
from pshs.case.schema.lines import Branch, Link


class Bus(Item):
    v_min_pu: Positive = field(
        "Minimum voltage",
        "pu",
        "Lowest voltage allowed.",
        0.9,
        le=2,
        needs=BASIC,
        common=True,
        not_above="v_max_pu",
        limit=Wording(
            binds="Bus {item} is at its lowest voltage",
            remedy="Bus {item} cannot stay above {old} pu {when}; it can hold {new} pu.",
            family=Family.MIN_VOLTAGE,
        ),
    )
    v_max_pu: Positive = field(
        "Maximum voltage",
        "pu",
        "Highest voltage allowed. To fix the voltage, make it equal to the minimum.",
        1.1,
        le=2,
        needs=BASIC,
        common=True,
        limit=Wording(
            binds="Bus {item} is at its highest voltage",
            remedy="Bus {item} must rise to {new} pu {when}; its maximum is {old} pu.",
            family=Family.MAX_VOLTAGE,
        ),
    )
    reference: Flag = field(
        "Reference",
        "",
        "The slack bus, whose angle is zero. Mark one. An island without one uses its first bus.",
        False,
        needs=BASIC,
        common=True,
    )
    shunt_g_mw: Number = field(
        "Shunt load", "MW", "Power that a shunt draws at 1 pu.", 0.0, needs=BASIC
    )
    shunt_b_mvar: Number = field(
        "Shunt supply",
        "MVAr",
        "Reactive power that a shunt supplies at 1 pu. It is negative for a reactor.",
        0.0,
        needs=BASIC,
    )
    compensator_min_mvar: Number | None = field(
        "Minimum compensation",
        "MVAr",
        "Minimum setting of a static VAr compensator (SVC). It supplies its setting × V².",
        None,
        needs=Feature.COMPENSATORS,
        shown_last=True,
        given_with="compensator_max_mvar",
        not_above="compensator_max_mvar",
    )
    compensator_max_mvar: Number | None = field(
        "Maximum compensation",
        "MVAr",
        "The compensator's maximum setting. It is optimised in each period of an AC case.",
        None,
        needs=Feature.COMPENSATORS,
        shown_last=True,
    )
    base_kv: Positive | None = field(
        "Base voltage", "kV", "A label, kept for export.", None, needs=LABEL
    )
    x: Number | None = field(
        "Map x",
        "",
        "Position on the map, such as longitude.",
        None,
        needs=LABEL,
        given_with="y",
        also_called=("lon",),
    )
    y: Number | None = field(
        "Map y",
        "",
        "Position on the map, such as latitude.",
        None,
        needs=LABEL,
        also_called=("lat",),
    )

    @property
    def compensator_range_mvar(self) -> tuple[float, float]:
        return self.compensator_min_mvar or 0.0, self.compensator_max_mvar or 0.0


class Network(Record):
    base_mva: Positive = field(
        "Base power", "MVA", "Base of the per-unit values.", 100.0, needs=BASIC
    )
    model: Literal["ac", "dc", "single_bus"] = field(
        "Network model",
        "",
        "Full AC, lossless DC, or all buses merged into one.",
        "ac",
        needs=CoveredBy(Feature.AC, Feature.DC, Feature.SINGLE_BUS),
        common=True,
    )
    secure: Flag = field(
        "N-1 secure",
        "",
        "Keep lines within their ratings after any single outage, by linear screening.",
        False,
        needs=Feature.SECURE,
        common=True,
        also_called=("contingency", "security"),
    )
    buses: tuple[Bus, ...] = field(
        "Buses",
        "",
        "The nodes.",
        min_length=1,
        max_length=MAX_BUSES,
        needs=BASIC,
        group=Group.BUSES,
    )
    branches: tuple[Branch, ...] = field(
        "Lines",
        "",
        "Lines and transformers.",
        (),
        max_length=MAX_BRANCHES,
        needs=BASIC,
        group=Group.LINES,
    )
    links: tuple[Link, ...] = field(
        "HVDC links",
        "",
        "Links whose power is scheduled.",
        (),
        max_length=MAX_BRANCHES,
        needs=Feature.LINKS,
        group=Group.LINKS,
        also_called=("dc", "hvdc"),
    )
