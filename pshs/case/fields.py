"""Building blocks of the schema. One declaration per field feeds checks, forms and docs."""

from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

MAX_PERIODS = 40_000
MAX_BUSES = 5_000
MAX_BRANCHES = 10_000
MAX_ITEMS = 5_000
MAX_SCENARIOS = 100
# Solvers read anything far above this as infinite.
MAX_MAGNITUDE = 1e12


def _reject_text_and_flags(value: object) -> object:
    if isinstance(value, bool | str):
        raise ValueError("must be a whole number")
    return value


def _reject_huge(value: float) -> float:
    if abs(value) > MAX_MAGNITUDE:
        raise ValueError(f"must be within ±{MAX_MAGNITUDE:g}")
    return value


# Not `le` and `ge`, which would override the tighter ones of a field.
_SIZE = AfterValidator(_reject_huge)
Number = Annotated[float, Field(strict=True, allow_inf_nan=False), _SIZE]
NonNegative = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0), _SIZE]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0), _SIZE]
Whole = Annotated[int, BeforeValidator(_reject_text_and_flags)]
Flag = Annotated[bool, Field(strict=True)]
Name = Annotated[str, Field(strict=True, min_length=1, max_length=200)]
Text = Annotated[str, Field(strict=True, max_length=5_000)]
Series = tuple[Number, ...]
NonNegativeSeries = tuple[NonNegative, ...]


class Record(BaseModel):
    """An immutable record that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


def field(
    title: str, unit: str, meaning: str, default: Any = ..., *, series: bool = False, **rules: Any
) -> Any:
    """Declare a field. In `unit`, "money" and "volume" stand for the case's own labels."""
    extra: dict[str, Any] = {"unit": unit, "series": series}
    return Field(default, title=title, description=meaning, json_schema_extra=extra, **rules)
