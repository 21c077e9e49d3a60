"""Tell a formula's true zero from the 0 that programs such as XlsxWriter store in place of every result."""

import ast
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any

from openpyxl.utils import range_boundaries

Values = Mapping[tuple[int, int], float | None]  # By row and column. None is unknown, and an empty cell is absent.

_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS: dict[str, Callable[[list[float]], float]] = {"SUM": sum, "MIN": min, "MAX": max}
_LONGEST = 200
_LARGEST_RANGE = 1000


def is_zero(formula: object, values: Values) -> bool | None:
    """Whether plain arithmetic on the sheet's own cells comes to zero. None for any other formula."""
    if not isinstance(formula, str) or not re.fullmatch(rf"=[A-Z\d$:+\-*/(),. ]{{1,{_LONGEST}}}", formula):
        return None
    source = re.sub(r"\b[A-Z]{1,3}\d+(:[A-Z]{1,3}\d+)?\b", r"'\g<0>'", formula[1:].replace("$", "").strip())
    try:
        return abs(_number(ast.parse(source, mode="eval").body, values)) < 1e-9
    except (SyntaxError, ValueError, LookupError, ArithmeticError):
        return None


def _number(node: ast.expr, values: Values) -> float:
    match node:
        case ast.Constant(value=int() | float() as value):
            return value
        case ast.Constant(value=str() as reference) if ":" not in reference:
            return sum(_cells(reference, values))
        case ast.UnaryOp(op=sign, operand=operand):
            return _OPERATORS[type(sign)](_number(operand, values))
        case ast.BinOp(left=left, op=sign, right=right):
            return _OPERATORS[type(sign)](_number(left, values), _number(right, values))
        case ast.Call(func=ast.Name(id=name), args=arguments):
            return _FUNCTIONS[name]([number for argument in arguments for number in _numbers(argument, values)])
    raise ValueError(node)


def _numbers(node: ast.expr, values: Values) -> list[float]:
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return _cells(node.value, values)
    return [_number(node, values)]


def _cells(reference: str, values: Values) -> list[float]:
    bounds: Any = range_boundaries(reference)
    left, top, right, bottom = bounds
    if (right - left + 1) * (bottom - top + 1) > _LARGEST_RANGE:
        raise ValueError(reference)
    places = [(row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)]
    found = [values[place] for place in places if place in values]
    if None in found:
        raise ValueError(reference)
    return [value for value in found if value is not None]
