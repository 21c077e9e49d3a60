"""The critical-difference diagram in LaTeX's own picture environment, which needs no package."""

from collections.abc import Iterator

from ualb.compare.reports.latex_text import ems, escaped
from ualb.compare.reports.rank_diagram import RankDiagram

_WIDTH, _LINE, _EM = 340, 10, 8  # In points.
_ANCHORS = {"left": "[l]", "center": "", "right": "[r]"}


def latex_picture(diagram: RankDiagram) -> Iterator[str]:
    def put(x: float, y: float, content: str) -> str:
        return rf"\put({x * _WIDTH:.1f},{(diagram.lines - y) * _LINE:.1f}){{{content}}}"

    size = f"({_WIDTH},{diagram.lines * _LINE:.0f})"
    yield rf"\noindent{{\scriptsize\setlength{{\unitlength}}{{1pt}}\begin{{picture}}{size}"
    for stroke in diagram.strokes:
        yield rf"\linethickness{{{2 if stroke.is_bar else 0.4}pt}}"
        direction, length = ("0,-1", stroke.down * _LINE) if stroke.down else ("1,0", stroke.across * _WIDTH)
        yield put(stroke.x, stroke.y, rf"\line({direction}){{{length:.1f}}}")
    for label in diagram.labels:
        text = _fitted(label.text, diagram.margin * _WIDTH / _EM) if label.is_name else label.text
        yield put(label.x, label.y, rf"\makebox(0,0){_ANCHORS[label.align]}{{{escaped(text)}}}")
    yield r"\end{picture}}\par"


def _fitted(name: str, room: float) -> str:
    """Names tend to differ at their ends, so the middle gives way."""
    kept, text = len(name) // 2, name
    while ems(text) > room and kept > 1:
        kept -= 1
        text = f"{name[:kept]}...{name[-kept:]}"
    return text
