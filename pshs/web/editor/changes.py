"""A change made in a grid, as `assets/grids.js` sends it, applied to the tab's case."""

from pshs.case.problems import InputError, Raw
from pshs.formats.cells import typed_number
from pshs.jobs.storage.drafts import read_draft
from pshs.web.editor import edits, rows, series
from pshs.web.editor.paste import Target, paste
from pshs.web.editor.period_tables import FIELD_PREFIX, field_at, table_named
from pshs.web.editor.tables import TABLES
from pshs.web.state.workspace import Workspace

_MOVED = "The rows changed before your last edit arrived, so it was not made. Please repeat it."


def apply(workspace: Workspace, change: Raw) -> None:
    """Rows are named by position, which holds only while they are where the user saw them."""
    data, key, action = workspace.data, change["table"], change["action"]
    seen, origin = change["seen"].split()
    if origin != workspace.origin or rows.have_moved(read_draft(seen), data):
        raise InputError(_MOVED)
    table, said = table_named(key, data), []
    if action == "type":
        edits.set_cell(data, table, change["row"], change["column"], change.get("value"))
    elif action == "paste":
        target = Target(change["columns"], change["rows"], change["filtered"])
        said = paste(data, table, target, change["text"])
    elif action == "add":
        said = rows.add_row(data, TABLES[key])
    elif action == "delete":
        said = rows.remove_rows(data, TABLES[key], change["rows"])
    elif action == "fill":
        place = field_at(data, key.removeprefix(FIELD_PREFIX))
        number = typed_number(change["text"])
        series.set_whole(data, place, edits.period_value(place.column, repr(number), "."))
    else:
        series.set_whole(data, field_at(data, key.removeprefix(FIELD_PREFIX)), None)
        said = [f"All periods were cleared. {rows.UNDO}"]
    workspace.said += said
    workspace.edit(data)
