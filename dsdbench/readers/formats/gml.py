"""GML, by NetworkX."""

import re

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges
from dsdbench.readers.formats.listing import Listing
from dsdbench.readers.hints import Request
from dsdbench.readers.source import Source

_START = re.compile(rb'((Creator|Version)\s+("[^"]*"|\S+)\s+)*graph\s*\[\s*(\]|\w+\s+[-\d"\[])')


def recognise(source: Source) -> bool:
    return bool(_START.match(b"\n".join(source.content)))


def read(source: Source, request: Request) -> Edges:
    import networkx as nx

    text = "\n".join(line for _, line in source.text_lines())
    if not re.search(r"\bmultigraph\s+1", text):  # or NetworkX refuses a repeated edge
        text = re.sub(r'(?m)((?:^|")\s*graph\s*\[)', r"\1 multigraph 1 ", text, count=1)
    # NetworkX would read 1e-3 as 1, and then a key named e.
    text = re.sub(
        r'("[^"]*")|(?<=\s)([-+]?\d+)(?=[eE][-+]?\d+\s)', lambda x: x[1] or f"{x[2]}.", text
    )
    # VOSviewer has keys like weight<Total link strength>.
    text = re.sub(
        r'("[^"]*")|(?<=\w)<([^>"\n]*)>', lambda x: x[1] or re.sub(r"(?a)\W|^", "_", x[2]), text
    )
    try:
        graph = nx.parse_gml(text, label=None)
    except Exception as error:  # NetworkX lets many kinds through on bad input
        raise InputError(f"not valid GML: {' '.join(str(error).split())[:200]}") from None
    listing = Listing(request)
    for node, data in graph.nodes(data=True):
        listing.add_vertex(str(node), str(data.get("label", node)), data.get("bipartite"))
    for u, v, data in graph.edges(data=True):
        listing.add_edge(str(u), str(v), graph.is_directed(), data)
    return listing.edges()
