"""JSON as text, whatever it holds."""

import json
import re
from collections import Counter
from decimal import Decimal
from typing import Any

from ualb.core.errors import InputError


def looks_like_json(text: str) -> bool:
    return bool(re.match(r'\s*(\{\s*"|\[\s*[{\[])', text))


def load_json(text: str, where: str) -> Any:
    """Parse with exact decimals, and refuse a repeated key, which would silently replace the first."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{where}: the key {key!r} appears twice in one object; rename or delete one")
        return found

    try:
        return json.loads(text, parse_float=Decimal, object_pairs_hook=without_repeats)
    except InputError:
        raise
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(f"{where}: not valid JSON ({error}); correct it or export it again") from error
