"""A thin, checked way into HiGHS."""

from typing import Any

import highspy
import numpy as np
from scipy import sparse

from pshs.physics.network import Array

Status = highspy.HighsModelStatus


def new_solver(objective: Array, low: Array, high: Array, **options: Any) -> highspy.Highs:
    solver = highspy.Highs()
    # One thread, always: the count cannot change later, and a fork after threads hangs.
    for name, value in ({"output_flag": False, "threads": 1} | options).items():
        set_option(solver, name, value)
    none = np.empty(0, np.int32)
    _check(solver.addCols(len(low), objective, low, high, 0, none, none, np.empty(0)))
    return solver


def set_option(solver: highspy.Highs, name: str, value: Any) -> None:
    _check(solver.setOptionValue(name, value))


def add_rows(solver: highspy.Highs, matrix: Any, low: Any, high: Any) -> None:
    rows = sparse.csr_array(matrix)
    low, high = (np.broadcast_to(edge, rows.shape[0]).astype(float) for edge in (low, high))
    starts, indices = rows.indptr.astype(np.int32), rows.indices.astype(np.int32)
    _check(solver.addRows(rows.shape[0], low, high, rows.nnz, starts, indices, rows.data))


def run(solver: highspy.Highs) -> Any:
    solver.run()
    if solver.getModelStatus() == Status.kNotset:
        # Another library in this process started HiGHS's shared pool with another size.
        highspy.Highs.resetGlobalScheduler(True)
        solver.run()
    return solver.getModelStatus()


def _check(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise ArithmeticError("HiGHS refused the model: its numbers span too wide a range.")
