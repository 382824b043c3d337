"""The tolerances, and the record of what exceeds them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pshs.case.schema import Case
from pshs.results.schema import Violation

UNIT_MW = 0.001
BALANCE_MW = 0.01
VOLTAGE_PU = 0.0001
ANGLE_DEG = 0.01
WATER_SHARE = 1e-5
TOTAL_SHARE = 1e-6


@dataclass
class Audit:
    case: Case
    scenario: str | None = None
    violations: list[Violation] = field(default_factory=list)

    def report(
        self, item: str, rule: str, period: int | None = None, amount: float = 0.0, unit: str = ""
    ) -> None:
        amount = float(np.nan_to_num(amount, nan=1e30, posinf=1e30))
        self.violations.append(
            Violation(
                item=item,
                period=period,
                amount=amount,
                unit=unit,
                rule=rule,
                scenario=self.scenario,
            )
        )

    def excess(self, item: str, rule: str, amounts: Any, tolerance: float, unit: str) -> None:
        """Report each period in which `amounts` is above the tolerance, or is no number."""
        for period in (~(amounts <= tolerance)).nonzero()[0]:
            self.report(item, rule, int(period) + 1, amounts[period], unit)

    def within(
        self, item: str, what: str, values: Any, low: Any, high: Any, tolerance: float, unit: str
    ) -> None:
        if low is not None:
            self.excess(item, f"{what} is below its minimum", low - values, tolerance, unit)
        if high is not None:
            self.excess(item, f"{what} is above its maximum", values - high, tolerance, unit)
