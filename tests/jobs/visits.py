"""Cases and visitors for the tests of jobs."""

import json

import diskcache

from tests.build import case, plant, reservoir, unit
from tests.client import Visitor
from tests.gated import Gate

# The released addresses of pages, with today's.
MOVED = {
    "/value": "/invest",
    "/size": "/invest/size",
    "/site": "/invest/site",
    "/papers": "/methods/papers",
    "/compare": "/runs/compare",
}
PRICES = "time,price (EUR/MWh)\n" + "".join(
    f"2024-01-01 {hour:02}:00,{80 if 8 <= hour < 16 else 20}\n" for hour in range(24)
)


def file_of(problem):
    return json.dumps(problem.to_dict()).encode()


def tiny(load):
    return file_of(case([load], unit("A", 10)))


def large(load):
    """Quick to solve, but too large to look short. It has a plant, and so a baseline."""
    return case(
        [load] * 400, unit("A", 10, must_run=True), plants=[plant()], reservoirs=[reservoir()]
    )


def stored(server, name):
    """One of a running server's stores."""
    return diskcache.Cache(server.log_file.parent / "data" / name)


def gate_of(server):
    return Gate(server.log_file.parent)


def held(server, **options):
    """A case whose solve and baseline run until they are ended."""
    return gate_of(server).holds(large(5), **options)


def busy(server, **options):
    visitor = Visitor(server.url)
    visitor.upload(held(server, **options))
    visitor.wait("running")
    return visitor
