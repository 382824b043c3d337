"""The random walk, on every bundled case. WALK_STEPS makes it longer, and WALK_SEED another."""

import os

import pytest

from pshs.formats.cases import bundled_names
from tests.browser.driver import Driver
from tests.browser.truths import GAP, TIME_LIMIT_S
from tests.browser.walk import Walk

CASES = bundled_names()
STEPS = int(os.environ.get("WALK_STEPS", 36))  # in all
SEED = os.environ.get("WALK_SEED", "0")


@pytest.mark.parametrize("case", CASES)
def test_no_step_blanks_a_page_or_makes_two_figures_disagree(visit, browser, server, case):
    user, other = visit(width=1366, height=900), Driver(browser, server.url)
    user.set_settings(time_limit=TIME_LIMIT_S, gap=100 * GAP)
    try:
        Walk(user, other, server, f"{SEED} {case}").take(-(-STEPS // len(CASES)), case)
    finally:
        other.leave()
