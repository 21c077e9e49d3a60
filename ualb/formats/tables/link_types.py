"""Links as project planners write them: 1FS, 2FS+0 days, 3SS+5 mins."""

import re
from collections.abc import Callable, Sequence

from ualb.core.errors import InputError
from ualb.formats.tables.headers import words

# In English, German, French and Spanish.
_KINDS = {
    "finish-to-start": ("FS", "EA", "FD", "FC"),
    "start-to-start": ("SS", "AA", "DD", "CC"),
    "finish-to-finish": ("FF", "EE"),
    "start-to-finish": ("SF", "AE", "DF", "CF"),
}
_KIND_OF = {code: kind for kind, codes in _KINDS.items() for code in codes}
_CODE = "|".join(_KIND_OF)
_LAG = rf" ?(?P<lag>[-+−] ?(?P<amount>\d+(?:\.\d+|,\d+(?![\d,;]| ?(?:{_CODE})\b))?) ?(?:%|[^\W\d]+\b\??)?)"
_LINK = re.compile(rf"(?<=\S):? ?(?P<open>\()?(?P<code>{_CODE})(?!\w)(?:{_LAG})?(?(open)\))", re.IGNORECASE)


def without_link_types(text: str, find: Callable[[str], str | None]) -> str:
    """Drop the marks of plain precedence, and refuse any other link by its name."""

    def dropped(link: re.Match[str]) -> str:
        before = text[max(0, link.start() - 200) : link.start()]
        names = [re.split(marks, before)[-1].strip() for marks in (r"[,;\n]", r"[\s,;\[(]")]
        name = next((name for name in names if find(name)), None)
        if name is None or find(name + link[0]):
            return link[0]
        written = f"{name}{link[0]}".strip()
        if (kind := _KIND_OF[link["code"].upper()]) != "finish-to-start":
            raise InputError(
                f"{written!r} is a {kind} link ({link['code']}), and a line has only finish-to-start ones; "
                f"write {name} if that task must be finished first, or else delete the link"
            )
        if (link["amount"] or "").strip("0.,"):
            raise InputError(
                f"{written!r} has a lag of {link['lag'].strip()}, which a line cannot honour; "
                f"write {name} if only the order matters"
            )
        return ""

    return _LINK.sub(dropped, text)


def column_fault(title: str, cells: Sequence[str]) -> str:
    """Why a column of link types or of lags cannot be left unused, if it is one."""
    values, plain = {text.upper() for text in cells if words(text)}, words(re.sub(r"[(\[].*", "", title))
    # A column that is merely called Type may hold SS for stainless steel.
    is_typed = re.fullmatch(r"(link|relation\w*)( type)?", plain) or (plain == "type" and "FS" in values)
    if is_typed and (others := sorted(values & {"SS", "FF", "SF"})):
        return (
            f"the column {title!r} has a {_KIND_OF[others[0]]} link ({others[0]}), and a line has only "
            "finish-to-start ones; write FS if the earlier task must be finished first, or else delete the link"
        )
    if re.fullmatch(r"(link )?lag( time)?", plain) and any(re.search("[1-9]", text) for text in values):
        return f"the column {title!r} has a lag, which a line cannot honour; delete it if only the order matters"
    return ""
