"""The figures of Chen, Lee and Shieh."""

from pshs.presenters.figures import studies
from pshs.presenters.figures.base import Charts, drawn_each
from pshs.studies.papers.seeds import median_run
from pshs.studies.variants import Solves


def charts(solves: Solves) -> Charts:
    swarm = median_run(solves, "glowworm")
    runs = solves.titled([("exact", "Exact")]) + ([("Swarm, median run", swarm)] if swarm else [])
    return drawn_each(
        {
            "Figure 3: plant power": lambda: studies.storage_power(runs),
            "Stored water": lambda: studies.stored_water(runs),
        }
    )
