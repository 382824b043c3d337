"""What to minimise, in terms of a schedule's cost and emission."""

from dataclasses import dataclass

from pshs.case.schema import Case


@dataclass(frozen=True)
class Goal:
    """Minimise the largest of some planes a·cost + b·emission_kg + c, under optional caps."""

    planes: tuple[tuple[float, float, float], ...]
    cost_cap: float | None = None
    emission_cap_kg: float | None = None

    @classmethod
    def of(cls, case: Case) -> "Goal":
        return cls(((case.weight, (1 - case.weight) * case.emission_price_per_kg, 0.0),))

    def value(self, cost: float, emission_kg: float) -> float:
        return max(a * cost + b * emission_kg + c for a, b, c in self.planes)

    def admits(self, cost: float, emission_kg: float) -> bool:
        capped = ((cost, self.cost_cap), (emission_kg, self.emission_cap_kg))
        return all(cap is None or total <= cap + 1e-7 * abs(cap) + 1e-9 for total, cap in capped)
