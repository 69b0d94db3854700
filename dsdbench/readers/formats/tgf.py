"""The Trivial Graph Format: a line for each node, a line with #, and a line for each edge."""

from dsdbench.graph.edges import Edges
from dsdbench.readers.formats.listing import Listing
from dsdbench.readers.hints import Request
from dsdbench.readers.source import Source, fault


def recognise(source: Source) -> bool:
    """Whether distinct ids stand above a lone #, and edges between those ids below it."""
    if source.has_suffix(".tgf"):
        return True
    ids: set[bytes] = set()
    labels: set[bytes] = set()
    lines = filter(None, (line.split() for line in source.lines()))
    for words in lines:
        if words == [b"#"]:
            ends = next(lines, [])[:2]
            return len(ends) == 2 and ids >= set(ends) and not (labels and labels <= ids)
        # Far down, only a list of numbered nodes is worth following.
        unnumbered = len(ids) > 100 and not words[0].endswith(
            (b"%d" % len(ids), b"%d" % (len(ids) + 1))
        )
        if words[0] in ids or words[0][:1] in b"#%" or unnumbered:
            return False
        ids.add(words[0])
        labels.update(word for word in words[1:2] if word != words[0])
        if len(ids) == 100 and len(labels) > 1 and all(map(bytes.isdigit, labels)):
            return False
    return False


def read(source: Source, request: Request) -> Edges:
    graph, nodes = Listing(request), True
    for number, line in source.text_lines():
        words = line.strip().split(None, 1 if nodes else 2)
        if words == ["#"]:
            nodes = False
        elif words and nodes:
            graph.add_vertex(words[0], "".join(words[1:]))
        elif words[1:]:
            graph.add_edge(
                words[0], words[1], True, {"weight": words[2]} if words[2:] else {}, number
            )
        elif words:
            raise fault(number, "an edge needs two fields, and this row lacks one", line)
    return graph.edges()
