"""The building blocks of every document that users send."""

from datetime import UTC, date, datetime
from functools import cache
from typing import Annotated, Any, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator
from pydantic_core import PydanticCustomError, PydanticKnownError

from railbase.i18n import _

# Past 1e15 a double no longer holds every whole number. Between these two, no product or ratio of amounts overflows.
LARGEST_AMOUNT = 1e15
SMALLEST_AMOUNT = 1e-30
LONGEST_TEXT = 10_000


def as_text(value: object) -> object:
    """A whole number as text, and anything else as it is."""
    if isinstance(value, float) and value.is_integer() and abs(value) <= LARGEST_AMOUNT:
        value = int(value)
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


def _within_reach(amount: float) -> float:
    if amount > LARGEST_AMOUNT:
        message = _(
            "{amount} is more than the solver can carry ({bound}). "
            "Use a larger unit, or null for a capacity or budget without limit."
        ).format(amount=f"{amount:g}", bound=f"{LARGEST_AMOUNT:g}")
    elif 0 < amount < SMALLEST_AMOUNT:
        message = _("{amount} is less than the solver can carry ({bound}). Use 0 or a smaller unit.")
        message = message.format(amount=f"{amount:g}", bound=f"{SMALLEST_AMOUNT:g}")
    else:
        return amount
    raise PydanticCustomError("magnitude", "{message}", {"message": message})


def _not_a_timestamp(value: object) -> object:
    # Pydantic would read 0 or "86400" as seconds since 1970.
    if isinstance(value, int | float) or (isinstance(value, str) and "-" not in value[1:]):
        raise PydanticKnownError("date_type")
    return value


_AS_TEXT = BeforeValidator(as_text, json_schema_input_type=str | int)

Text = Annotated[str, Field(max_length=LONGEST_TEXT), _AS_TEXT]
Id = Annotated[str, Field(min_length=1, max_length=LONGEST_TEXT), _AS_TEXT]
# Naming a road or a base twice in one list says no more than naming it once.
Ids = Annotated[list[Id], AfterValidator(lambda ids: list(dict.fromkeys(ids)))]
Amount = Annotated[float, Field(ge=0, allow_inf_nan=False, strict=True), AfterValidator(_within_reach)]
PositiveAmount = Annotated[float, Field(gt=0, allow_inf_nan=False, strict=True), AfterValidator(_within_reach)]
Share = Annotated[float, Field(ge=0, le=1, allow_inf_nan=False, strict=True)]
Seed = Annotated[int, Field(ge=0, lt=2**32, strict=True)]
Day = Annotated[date, BeforeValidator(_not_a_timestamp)]
Moment = Annotated[datetime, BeforeValidator(_not_a_timestamp)]


@cache
def _never_null(model: type[BaseModel]) -> frozenset[str]:
    return frozenset(
        field.alias or name
        for name, field in model.model_fields.items()
        if not field.is_required() and field.annotation is not Any and type(None) not in get_args(field.annotation)
    )


class Document(BaseModel):
    """Input that refuses unknown keys and does not change once read. Null for an optional field means its default."""

    model_config = ConfigDict(extra="forbid", frozen=True, serialize_by_alias=True)

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: object) -> object:
        if isinstance(data, dict) and any(value is None for value in data.values()):
            return {key: value for key, value in data.items() if value is not None or key not in _never_null(cls)}
        return data


def without_zone(moment: datetime) -> datetime:
    """A time with an offset as UTC, and any other as it is, so that the two compare."""
    try:
        return (moment.astimezone(UTC) if moment.tzinfo else moment).replace(tzinfo=None)
    except OverflowError:  # Within hours of the year 1 or 9999.
        return moment.replace(tzinfo=None)
