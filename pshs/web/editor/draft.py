"""A draft as the Case page shows it: what each of its grids holds."""

from collections.abc import Collection
from dataclasses import dataclass

from pshs.case.problems import InputError, Raw
from pshs.web.editor import grids, rules
from pshs.web.editor.marks import Marks, explained, warnings_of
from pshs.web.editor.period_tables import FIELD_PREFIX, PeriodTable, table_named
from pshs.web.state.workspace import Workspace

# Beyond these, series are seen as sparklines, and opened one at a time.
_MOST_SIDE_BY_SIDE, _MOST_PERIODS = 20, 200


@dataclass(frozen=True)
class Content:
    columns: list[Raw]
    rows: list[Raw]


@dataclass(frozen=True)
class Draft:
    data: Raw
    marks: Marks
    added: Collection[str] = ()  # the rules that were added on this visit to the page
    version: str = ""  # the ids of the draft and of its origin

    def content(self, key: str) -> Content:
        """Of the grid with this key. It has no rows if there is nothing to show."""
        try:
            table = table_named(key, self.data)
        except InputError:  # An undo took away the item that is open in the series editor.
            return Content([], [])
        if not isinstance(table, PeriodTable):
            keys = rules.shown_columns(key, self.data, self.marks, self.added)
            rows = grids.item_rows(table, keys, self.data, self.marks)
            return Content(grids.item_columns(table, keys, self.data), rows)
        if not key.startswith(FIELD_PREFIX) and not self._fits_side_by_side(table):
            return Content([], [])
        rows = grids.period_rows(table, self.data, self.marks)
        return Content(grids.period_columns(table, self.data), rows)

    def _fits_side_by_side(self, table: PeriodTable) -> bool:
        periods = table.row_count(self.data)
        return 1 < len(table.series) <= _MOST_SIDE_BY_SIDE and periods <= _MOST_PERIODS


def draft_of(workspace: Workspace, added: Collection[str] = ()) -> Draft:
    data = workspace.data
    errors = [explained(data, problem) for problem in workspace.problems]
    marks = Marks(errors, [] if errors else warnings_of(workspace.case))
    return Draft(data, marks, added, f"{workspace.draft} {workspace.origin}")
