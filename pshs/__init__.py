"""Schedule pumped-storage hydro with thermal units, wind and the grid.

The names in `__all__` are the public interface. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pshs.case.helpers import storage_plant
    from pshs.case.problems import InputError
    from pshs.case.schema import Case
    from pshs.case.weather import with_scenarios
    from pshs.formats.cases import load_case
    from pshs.results.schema import Result
    from pshs.studies.front import front
    from pshs.studies.solve import solve
    from pshs.studies.verify import verify

__version__ = "0.1.0"
__all__ = [
    "Case",
    "InputError",
    "Result",
    "front",
    "load_case",
    "solve",
    "storage_plant",
    "verify",
    "with_scenarios",
]

# Imported on first use, so that `pshs --help` does not wait for the solvers.
_HOMES = {
    "Case": "case.schema",
    "InputError": "case.problems",
    "Result": "results.schema",
    "front": "studies.front",
    "load_case": "formats.cases",
    "solve": "studies.solve",
    "storage_plant": "case.helpers",
    "verify": "studies.verify",
    "with_scenarios": "case.weather",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'pshs' has no attribute {name!r}")
    return getattr(import_module(f"pshs.{_HOMES[name]}"), name)
