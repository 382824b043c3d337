"""Rules of HVDC links."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pshs.case.problems import label
from pshs.case.schema import Case, Link
from pshs.results.laws import Array
from pshs.results.schema import Dispatch
from pshs.results.verifier.audit import UNIT_MW, Audit


@dataclass
class LinkState:
    item: str
    link: Link
    sent_mw: Array  # at the end where more enters
    arriving_mw: Array


def link_limit(audit: Audit, state: LinkState) -> None:
    """The power sent ≤ p_max."""
    audit.within(state.item, "power", state.sent_mw, None, state.link.p_max_mw, UNIT_MW, "MW")


def link_loss(audit: Audit, state: LinkState) -> None:
    """What arrives is (1 − loss_share) of what is sent, so power goes one way at a time."""
    mismatch = abs(state.arriving_mw - (1 - state.link.loss_share) * state.sent_mw)
    audit.excess(
        state.item, "does not deliver what is sent, minus its loss", mismatch, UNIT_MW, "MW"
    )


def link_states(case: Case, dispatch: Dispatch) -> Iterator[LinkState]:
    for link in case.links:
        ends = np.array([dispatch.links[link.name].p_from_mw, dispatch.links[link.name].p_to_mw])
        yield LinkState(label("Link", link.name), link, ends.max(axis=0), -ends.min(axis=0))
