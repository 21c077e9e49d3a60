"""Checks on the values that restrictions are built from."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from ualb.core.errors import InputError
from ualb.core.exact import Number, exact, shown


def filled(values: Mapping[Any, Any]) -> dict[str, Any]:
    """By task name, and without the blanks, which restrict nothing."""
    if not isinstance(values, Mapping):
        raise InputError(f"a restriction takes a dict from tasks to values, not {type(values).__name__}")
    return {str(task): value for task, value in values.items() if value is not None and value != ""}


def amount(value: Number, what: str) -> Fraction:
    if (number := exact(value, what)) < 0:
        raise InputError(f"{what} is {shown(number)}, but cannot be negative")
    return number


def amounts(values: Mapping[Any, Number | None], what: str) -> dict[str, Fraction]:
    """Numbers from zero up. Zeros say no more than blanks, and are left out like them."""
    found = {task: amount(value, f"{what} of task {task!r}") for task, value in filled(values).items()}
    return {task: number for task, number in found.items() if number}


def count(value: Any, what: str, most: int, least: int = 1) -> int:
    if (number := exact(value, what)).denominator != 1 or not least <= number <= most:
        raise InputError(f"{what} must be a whole number from {least} to {most:,}, not {shown(number)}")
    return int(number)
