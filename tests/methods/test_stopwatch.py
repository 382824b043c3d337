"""A method is timed by its own work."""

import time

import numba

import pshs


def test_compiling_a_kernel_is_no_part_of_a_methods_time():
    compiling = []

    def compile_once(_):
        if not compiling:
            began = time.perf_counter()
            numba.njit(lambda x: x + 1)(1)
            compiling.append(time.perf_counter() - began)

    case = pshs.load_case("ten-bus")
    pshs.solve(case, "pspa")  # So that no import is in the time below.
    began = time.perf_counter()
    result = pshs.solve(case, "pspa", report=compile_once)
    assert 0 < result.seconds < time.perf_counter() - began - compiling[0] / 2
