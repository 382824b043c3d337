"""The passing messages in the corner of every page."""

from dash import set_props
from flask import g

from pshs.jobs.storage.backend import new_id


def notify(message: str, *, bad: bool = False, stays: bool = False) -> None:
    milliseconds = 15_000 if bad else 5_000
    note = {
        "action": "show",
        "id": new_id(),
        "message": message,
        "color": "red" if bad else "blue",
        "closeButtonProps": {"aria-label": "Close"},
        "autoClose": False if stays else milliseconds,
    }
    # A second call in one callback would otherwise replace the first.
    g.notes = [*g.get("notes", []), note]
    set_props("notifications", {"sendNotifications": g.notes})
