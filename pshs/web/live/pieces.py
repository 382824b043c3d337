"""Sending a figure as pieces named by their content, so that a page gets only those it lacks.

After an edit that is the new numbers alone: the layout, the styles and the time base stay.
"""

import hashlib
from collections.abc import Collection

from plotly.io.json import to_json_plotly

from pshs.case.problems import Raw
from pshs.presenters.figures.base import Figure

_SERIES = ("x", "y", "z", "text", "hovertext", "customdata")


def packed(figure: Figure, known: Collection[str]) -> Raw:
    """The names of its layout, styles and series, with the JSON of those that are new."""
    pieces: dict[str, str] = {}

    def piece(value: object) -> str:
        text = to_json_plotly(value)
        name = hashlib.blake2b(text.encode(), digest_size=6).hexdigest()
        if name not in known:
            pieces[name] = text
        return name

    traces = [
        {"style": piece({key: value for key, value in trace.items() if key not in _SERIES})}
        | {key: piece(trace[key]) for key in _SERIES if key in trace}
        for trace in figure["data"]
    ]
    return {"layout": piece(figure["layout"]), "traces": traces, "pieces": pieces}
