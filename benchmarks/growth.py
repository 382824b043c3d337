"""What ten times the periods, buses or units costs, at a gap of 1%."""

from functools import partial

from benchmarks import cases
from benchmarks.measure import duration, header, isolated, row
from benchmarks.scale import solve


def main() -> None:
    header("Ten times the", "From", "To", "Time grows", "Memory grows")
    for what, build, sizes in (
        ("periods (`twelve-bus-24h`)", partial(cases.repeated, "twelve-bus-24h"), (24, 240)),
        ("periods (`arbitrage`)", partial(cases.repeated, "arbitrage"), (876, 8760)),
        ("buses (PGLib, one period)", cases.pglib, ("30_ieee", "300_ieee")),
        ("units (`ten-unit` copies)", cases.copied_units, (1, 10)),
    ):
        runs = [
            isolated(solve, partial(build, size), {"gap": 0.01, "time_limit": 300})
            for size in sizes
        ]
        (seconds, memory), (more_seconds, more_memory) = (
            (answer[0], peak) for answer, peak in runs
        )
        cells = (
            f"{size}: {duration(answer[0])}, {peak:.0f} MB"
            for size, (answer, peak) in zip(sizes, runs, strict=True)
        )
        row(what, *cells, f"{more_seconds / seconds:.0f}×", f"{more_memory / memory:.1f}×")
