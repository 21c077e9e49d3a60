"""The arcs of a Graphviz graph in the DOT language."""

import re
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from ualb.core.errors import InputError
from ualb.core.instance import check_size
from ualb.formats.tables.cells import Cell, one_line, text_cell
from ualb.formats.tables.grid.arrows import NumberedArc

_SKIPPED = r"\s+|//[^\n]*|\#[^\n]*|/\*.*?\*/"
_TOKEN = re.compile(
    rf"""(?P<skipped>{_SKIPPED})|"(?P<quoted>(?:[^"\\]|\\.)*+)"|<(?P<html>(?:[^<>]|<[^<>]*>)*+)>"""
    r"|(?P<plain>[\w.]+|-[\d.]+)|(?P<mark>->|--|.)",
    re.DOTALL,
)
_START = re.compile(rf'(?:{_SKIPPED})*+(strict\s+)?(di)?graph\b\s*("[^"]*"|[\w.]+)?(?:{_SKIPPED})*+\{{', re.I | re.S)
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_DEEPEST = 50


class _Token(NamedTuple):
    kind: str  # "name", or else the keyword or mark itself.
    text: str
    line: int


def looks_like_dot(text: str) -> bool:
    return bool(_START.match(text))


def dot_arcs(text: str, where: str) -> list[NumberedArc]:
    return _Parser(text, where).graph()


def _tokens(text: str) -> Iterator[_Token]:
    line = 1
    for found in _TOKEN.finditer(text):
        kind = found.lastgroup or ""
        if kind == "mark" or (kind == "plain" and found[0].lower() in _KEYWORDS):
            yield _Token(found[0].lower(), found[0], line)
        elif kind != "skipped":
            yield _Token("name", found[kind].replace('\\"', '"').replace("\\\n", "").replace("\\n", " "), line)
        line += found[0].count("\n")
        if found[0] == "/":  # A comment that is never closed; the parser stops here.
            break
    yield _Token("end", "the end of the file", line)


class _Parser:
    def __init__(self, text: str, where: str) -> None:
        self._where, self._tokens = where, _tokens(text)
        self._next = next(self._tokens)
        self._arcs: list[NumberedArc] = []
        self._labels: dict[str, str] = {}
        self._subgraphs: dict[str, list[str]] = {}

    def graph(self) -> list[NumberedArc]:
        self._take("strict")
        if not self._take("digraph"):
            raise self._error("this graph is undirected; write digraph, and its arcs as a -> b")
        self._take("name")
        nodes = set(self._block(0))
        if self._next.kind not in ("end", ";") or (self._take(";") and self._next.kind != "end"):
            raise self._error("more follows the graph; keep one graph in the file")
        for node, label in self._labels.items():
            if label != node and label in nodes:
                raise self._error(f"node {node!r} is labelled as another node, {label!r}; name each node as its task")
        return self._arcs

    def _block(self, depth: int) -> list[str]:
        """The nodes between two braces."""
        if depth > _DEEPEST:
            raise self._error("the braces are nested too deeply; remove some")
        self._expect("{")
        nodes: dict[str, None] = {}
        while not self._take("}"):
            if kind := self._take("graph", "node", "edge"):
                self._attributes(of_arcs=kind.kind == "edge")
            elif not self._take(";", ","):
                nodes |= dict.fromkeys(self._statement(depth))
        return list(nodes)

    def _statement(self, depth: int) -> list[str]:
        earlier = self._operand(depth)
        if self._take("="):
            self._expect("name")
            return []
        nodes, has_arcs = list(earlier), False
        while arrow := self._take("->"):
            later, has_arcs = self._operand(depth), True
            check_size(self._where, 1, len(self._arcs) + len(earlier) * len(later))
            self._arcs += [(arrow.line, _cell(before), _cell(after)) for before, after in product(earlier, later)]
            nodes += later
            earlier = later
        if self._next.kind == "--":
            raise self._error("an arc written -- has no direction; write a -> b")
        label = self._attributes(of_arcs=has_arcs).get("label")
        if label and not has_arcs:
            self._labels |= dict.fromkeys(nodes, label)
        return nodes

    def _operand(self, depth: int) -> list[str]:
        if self._take("subgraph") and (name := self._take("name")):
            members = self._subgraphs.setdefault(name.text, [])
            members += self._block(depth + 1) if self._next.kind == "{" else []
            return list(members)
        if self._next.kind == "{":
            return self._block(depth + 1)
        nodes = [self._node()]
        while self._take(",") and self._next.kind == "name":
            nodes.append(self._node())
        return nodes

    def _node(self) -> str:
        name = self._expect("name").text
        while self._take("+"):
            name += self._expect("name").text
        while self._take(":"):  # A port only says where the arrow is drawn.
            self._expect("name")
        return name

    def _attributes(self, of_arcs: bool) -> dict[str, str]:
        found = {}
        while self._take("["):
            while not self._take("]"):
                key = self._expect("name").text
                found[key] = self._node() if self._take("=") else ""
                self._take(",", ";")
        if of_arcs and found.get("dir", "forward") != "forward":
            raise self._error(f"dir={found['dir']} leaves the direction in doubt; write each arc as before -> after")
        if of_arcs and "invis" in found.get("style", ""):
            raise self._error("an invisible arc may only serve the drawing; delete it, or its style=invis")
        return found

    def _take(self, *kinds: str) -> _Token | None:
        if self._next.kind not in kinds:
            return None
        taken, self._next = self._next, next(self._tokens)
        return taken

    def _expect(self, kind: str) -> _Token:
        if token := self._take(kind):
            return token
        raise self._error(f"expected a {kind} but found {self._next.text[:40]!r}; put quotes around names with marks")

    def _error(self, problem: str) -> InputError:
        return InputError(f"{self._where}, line {self._next.line}: {problem}")


def _cell(node: str) -> Cell:
    name = one_line(text_cell(node))
    return Cell(name, items=(name,))
