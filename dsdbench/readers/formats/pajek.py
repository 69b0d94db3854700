"""Pajek: networks, each with its vertices and its arcs, edges or matrix, among other objects."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.readers.formats.listing import Listing
from dsdbench.readers.hints import Request, choose
from dsdbench.readers.source import Source, fault
from dsdbench.readers.weights.written import is_number

_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_OTHER_OBJECTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_SIZES = re.compile(r"\*vertices\s+([0-9]{1,7})(?:\s+([0-9]{1,7}))?\s*(%.*)?", re.IGNORECASE)
_LABEL = re.compile(r'\S+\s+(?:"([^"]*)"|(\S+))')


@dataclass
class _Section:
    line: int
    heading: str
    rows: list[tuple[int, str]] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return re.split(r"[\s:]", self.heading.lower())[0]


@dataclass
class _Network:
    name: str
    sections: list[_Section] = field(default_factory=list)  # the vertices first


def recognise(source: Source) -> bool:
    content = source.content
    if not content or content[0][:1] != b"*":
        return False
    headings = [line.decode(errors="replace").lower() for line in content if line[:1] == b"*"]
    listed = content[1:2] and content[1].split()[0] == b"1"
    linked = any(heading.startswith(_LINKS) for heading in headings)
    return any(map(_SIZES.fullmatch, headings[:3])) and bool(
        listed or linked or not source.sample[1]
    )


def read(source: Source, request: Request) -> Edges:
    networks = [network for network in _networks(source) if network.sections]
    names = [network.name for network in networks]
    vertices, *links = networks[choose(names, request.hints.network, "network", "network")].sections
    if not (sizes := _SIZES.fullmatch(vertices.heading)):
        raise fault(vertices.line, "expected *Vertices and their number", vertices.heading)
    n, left = int(sizes[1]), int(sizes[2] or 0)
    if n > 100_000 + len(vertices.rows) + 100 * sum(len(x) for s in links for _, x in s.rows) // 4:
        raise InputError(f"the file promises {n:,} vertices, which is absurd for its size")
    graph = Listing(request)
    for v in range(1, n + 1):
        graph.add_vertex(str(v), side=v > left if 0 < left < n else None)
    for number, row in vertices.rows:
        label = _LABEL.match(row)
        graph.add_vertex(_vertex(row.split()[0], n, number, row), label and (label[1] or label[2]))
    for section in links:
        if section.kind == "*matrix":
            _add_matrix(graph, section, n, left if left < n else 0)
        else:
            _add_links(graph, section, n)
    return graph.edges("1", "the network has two modes" if 0 < left < n else None)


def _sections(source: Source) -> list[_Section]:
    sections: list[_Section] = []
    for number, line in source.text_lines():
        if (row := line.strip())[:1] == "*":
            sections.append(_Section(number, row))
        elif row[:1] not in "%#":
            if not sections:
                raise fault(number, "a Pajek file starts with *Network or *Vertices", row)
            sections[-1].rows.append((number, row))
    return sections


def _networks(source: Source) -> Iterator[_Network]:
    network, previous = _Network(""), ""
    for section in _sections(source):
        kind, own = section.kind, previous not in _OTHER_OBJECTS  # those have a *Vertices too
        if kind == "*network" or (kind == "*vertices" and own and network.sections):
            yield network
            network = _Network(section.heading[8:].strip(' \t"') if kind == "*network" else "")
        if kind in _LINKS or (kind == "*vertices" and own):
            network.sections.append(section)
        elif kind not in ("*network", "*vertices", "*description", *_OTHER_OBJECTS) and (
            section.rows or kind != "*end"
        ):
            raise fault(section.line, "this Pajek section is not supported", section.heading)
        previous = kind
    yield network


def _vertex(word: str, n: int, number: int, row: str) -> str:
    if not (re.fullmatch("[0-9]{1,10}", word) and 1 <= int(word) <= n):
        raise fault(number, f"a vertex must be a number from 1 to {n:,}", row)
    return word.lstrip("0")


def _add_links(graph: Listing, section: _Section, n: int) -> None:
    listed, directed = section.kind.endswith("list"), section.kind.startswith("*arcs")
    for number, row in section.rows:
        words = re.sub(r"^\d+:", "", row).split()  # the number of a relation may lead
        if len(words) < 2 - listed:
            raise fault(number, "an edge needs two fields, and this row lacks one", row)
        u, *others = (_vertex(word, n, number, row) for word in words[: None if listed else 2])
        # What follows the ends is a value, unless it starts the times or the style of the line.
        valued = not listed and words[2:] and not re.fullmatch(r"\[.*|[a-zA-Z][a-z12]?", words[2])
        for v in others:
            graph.add_edge(u, v, directed, {"weight": words[2]} if valued else {}, number)


def _add_matrix(graph: Listing, section: _Section, n: int, left: int) -> None:
    """With two modes, its rows are the first `left` vertices and its columns the rest."""
    height, width, count = left or n, n - left, 0
    entries: dict[tuple[int, int], tuple[str, int]] = {}
    for number, row in section.rows:
        for word in row.split():
            if word != "0" and (not is_number(word) or re.search(r"[eE][-+]?\d{9}", word)):
                raise fault(number, "a matrix holds only numbers", word)
            if word != "0" and float(word.replace(",", ".")) and width:
                entries[count // width + 1, count % width + left + 1] = word, number
            count += 1
    if count != height * width:
        raise InputError(
            f"line {section.line}: the matrix must have {height * width:,} entries, not {count:,}"
        )
    values = {ends: Decimal(word.replace(",", ".")) for ends, (word, _) in entries.items()}
    symmetric = all(values.get((v, u)) == value for (u, v), value in values.items())
    for (u, v), (word, number) in entries.items():
        if u <= v or not symmetric:
            graph.add_edge(
                str(u), str(v), not symmetric, {"weight": word} if word != "1" else {}, number
            )
