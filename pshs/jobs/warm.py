"""Loaded once by the fork server, so that each job starts with its solvers ready."""

import gc

from pshs.formats.cases import DEFAULT_CASE, bundled_case
from pshs.jobs import child  # noqa: F401
from pshs.jobs.tasks import Job, perform

perform(Job(draft="", detail="checked"), bundled_case(DEFAULT_CASE), None, lambda name, value: None)
# Otherwise each child's first collection would copy every page that it shares with this process.
gc.freeze()
