"""Options that several commands share come in groups: dataclasses whose fields are the options."""

import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of each parameter that is a group, and hand them to the command as one object."""
    parameters = _flattened(command)

    def wrapper(**given: Any) -> None:
        _called(command, given)

    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper


def _flattened(function: Callable[..., Any]) -> list[inspect.Parameter]:
    flat = []
    for parameter in inspect.signature(function).parameters.values():
        own = parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        flat += _flattened(parameter.annotation) if _is_group(parameter) else [own]
    return flat


def _called(function: Callable[..., Any], given: dict[str, Any]) -> Any:
    parameters = inspect.signature(function).parameters.items()
    return function(
        **{name: _called(each.annotation, given) if _is_group(each) else given[name] for name, each in parameters}
    )


def _is_group(parameter: inspect.Parameter) -> bool:
    return is_dataclass(parameter.annotation)
