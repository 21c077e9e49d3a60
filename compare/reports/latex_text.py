"""Any text as LaTeX that compiles on every engine, and an estimate of its width."""

import re
import unicodedata

from ualb.views.sections import printable

# \ualbtext{encoding}{first character}{text}{stand-in} sets the text if the document can, and else its ASCII stand-in.
TEXT_MACRO = r"""\providecommand{\ualbtext}[4]{{\def\shown{#4}%
  \ifdefined\Umathcode \iffontchar\font`#2 \def\shown{#3}\fi
  \else \ifcsname T@#1\endcsname \ifcsname u8:\detokenize{#2}\endcsname
    \def\shown{\fontencoding{#1}\selectfont #3}\fi\fi\fi\shown}}"""

_ESCAPES = {
    **{char: "\\" + char for char in "&%$#_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},  # Harmless, except at the start of a row.
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "\n": " ",
}
_SIGNS = {"<=": r"$\leq$", ">=": r"$\geq$"}
_ROMANISED = dict(
    zip(
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюяєіїґў",
        re.split(" ", "a b v g d e yo zh z i j k l m n o p r s t u f kh ts ch sh shch ' y ' e yu ya ye i yi g w"),
        strict=True,
    )
)
_ENCODINGS = {"T1": "[\u00a1-\u017f\u2010-\u2027\u20ac]", "T2A": "[\u0400-\u04ff]", "LGR": "[\u0386-\u03ce]"}
_RUSSIAN_WORD_OR_CHARACTER = re.compile("[А-яЁё]+|.", re.DOTALL)
_PLACES_TO_BREAK = (r"(?<= )", r"(?<=[:/\\])", r"(?<=[-_.,=])", r"(?<=.)")


def escaped(text: str, room: float = float("inf")) -> str:
    """A word wider than `room` ems gets places where a line may break."""
    sign = _SIGNS.get(text[:2], "")
    pieces = _pieces(unicodedata.normalize("NFC", printable(text[2 if sign else 0 :])), room)
    parts = ["".join(map(_escape, _RUSSIAN_WORD_OR_CHARACTER.findall(piece))) for piece in pieces]
    joined = "".join(part if part.endswith(" ") else part + r"\allowbreak{}" for part in parts[:-1]) + parts[-1]
    return sign + re.sub("-(?=-)", "-{}", joined)  # Two hyphens would become a dash.


def ems(text: str) -> float:
    """About the width in Computer Modern, and rather more than less."""
    return sum(map(_ems, text))


def _ems(char: str) -> float:
    if not char.isascii():
        return max(1 if char.isupper() else 0.65, ems(_stand_in(char)))
    if char in " .,:;'/ijlftr":
        return 0.5 if char == "/" else 0.36
    return 1 if char in "MW" else 0.82 if char.isupper() or char in "mw%<>=+&#@" else 0.53


def _pieces(text: str, room: float, level: int = 0) -> list[str]:
    if ems(text) <= room or level == len(_PLACES_TO_BREAK):
        return [text]
    parts = filter(None, re.split(_PLACES_TO_BREAK[level], text))
    return [piece for part in parts for piece in _pieces(part, room, level + 1)]


def _escape(unit: str) -> str:
    if unit.isascii():
        return "".join(_ESCAPES.get(char, char) for char in unit)
    encoding = next((name for name, pattern in _ENCODINGS.items() if re.match(pattern, unit)), "none")
    return rf"\ualbtext{{{encoding}}}{{{unit[0]}}}{{{unit}}}{{{_escape(''.join(map(_stand_in, unit)))}}}"


def _stand_in(char: str) -> str:
    if latin := _ROMANISED.get(char.lower()):
        return latin.capitalize() if char.isupper() else latin
    return f"[U+{ord(char):04X}]"
