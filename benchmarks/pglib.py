"""The PGLib-OPF cases against their published AC objectives."""

import pshs
from benchmarks import cases
from benchmarks.measure import duration, header, row

PUBLISHED = {
    "5_pjm": 17552,
    "14_ieee": 2178.1,
    "24_ieee_rts": 63352,
    "30_ieee": 8208.5,
    "57_ieee": 37589,
    "73_ieee_rts": 189760,
    "118_ieee": 97214,
    "300_ieee": 565220,
}


def main() -> None:
    header("Case", "Published", "pshs", "Gap to its bound", "Time")
    for name, published in PUBLISHED.items():
        result = pshs.solve(cases.pglib(name))
        assert result.verified
        assert abs(result.objective / published - 1) < 1e-4, (name, result.objective)
        row(
            name,
            published,
            f"{result.objective:.1f}",
            f"{result.gap:.2%}",
            duration(result.seconds),
        )
