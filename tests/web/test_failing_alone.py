"""A chart or a panel that fails says so, and takes nothing else with it."""

import flask
import pytest

from pshs.case.problems import InputError
from pshs.web.live import board
from pshs.web.live.panels import PANELS, Chart, Panel
from pshs.web.state import tabs

TAB = "a" * 32
FIGURE = {"data": [{"name": "Fine", "y": [1]}], "layout": {}}


def refuse(_):
    raise InputError("That needs a schedule.")


@pytest.fixture
def answer(stores, monkeypatch):
    panels = {
        "charts": lambda _: {
            "bad": Chart("1", lambda: min([])),
            "good": Chart("1", lambda: FIGURE),
            "words": {"children": "Still here"},
        },
        "crashes": lambda _: 1 / 0,
        "refuses": refuse,
    }
    for name, draw in panels.items():
        monkeypatch.setitem(PANELS, name, Panel(name, draw, (), (), lambda _: None, False))
    monkeypatch.setattr(tabs, "set_props", lambda *_: None)
    server = flask.Flask("board")
    server.before_request(lambda: setattr(flask.g, "visitor", TAB))
    board.install(server)
    with server.test_request_context():
        server.preprocess_request()
        with tabs.opening(TAB, {}):
            pass
    question = {"tab": TAB, "panels": dict.fromkeys(panels, "")}
    return server.test_client().post("/api/board", json=question).json["panels"]


def test_a_chart_fails_in_its_own_card(answer):
    charts, props = answer["charts"]["charts"], answer["charts"]["props"]
    assert "This chart could not be drawn." in str(charts["bad"]["pieces"])
    assert "Fine" in str(charts["good"]["pieces"])
    assert props == {"words": {"children": "Still here"}, "charts-failure": {"children": None}}


def test_a_panel_fails_in_its_own_place(answer):
    assert "This could not be shown." in str(answer["crashes"]["props"]["crashes-failure"])
    assert "That needs a schedule." in str(answer["refuses"]["props"]["refuses-failure"])
