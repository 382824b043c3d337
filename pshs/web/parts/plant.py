"""The plant and its costs, which the Invest pages share. An empty box follows the open case."""

from dash import html

from pshs.case.helpers import PlantSpec
from pshs.case.problems import Raw
from pshs.studies.investment import Costs
from pshs.studies.size import own_plant
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import id_text, view
from pshs.web.parts import components as ui
from pshs.web.parts import forms
from pshs.web.parts.components import Child
from pshs.web.state.kinds import as_typed
from pshs.web.state.workspace import Workspace

FIELDS = ("power_mw", "storage_hours", "efficiency")
_USUAL = PlantSpec(power_mw=100, storage_hours=8)


def boxes(*keys: str, **props: object) -> list[Child]:
    props = {"value": None, "description": None, **props}
    return [*(forms.field("plant.", PlantSpec, key, **props) for key in keys), _suggest.mount()]


def defaults(workspace: Workspace, keys: tuple[str, ...] = FIELDS) -> Raw:
    plant = _USUAL if workspace.problems else own_plant(workspace.case) or _USUAL
    return {f"plant.{key}": forms.shown_value(key, getattr(plant, key)) for key in keys}


@panel("plant")
def _suggest(workspace: Workspace) -> Update:
    suggested = defaults(workspace).items()
    return {id_text(view(name)): {"placeholder": as_typed(value)} for name, value in suggested}


def cost_boxes() -> html.Div:
    boxes = (forms.field("cost.", Costs, key, **forms.LIVE) for key in Costs.model_fields)
    return ui.row(*boxes, kind="fields")


def costs(workspace: Workspace) -> Costs | None:
    """None until both costs are given."""
    given = forms.read(Costs, workspace.view, "cost.").keys()
    has_both = {"cost_per_kw", "cost_per_kwh"} <= given
    return forms.parse(Costs, workspace.view, "cost.") if has_both else None
