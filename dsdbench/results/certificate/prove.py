"""Writing the proof that a density is ρ*. The file is described in `verify`."""

import json
import math

import numpy as np

from dsdbench.algorithms.exact import densest_component
from dsdbench.engine.flow import Split, balance
from dsdbench.engine.passes import Rule, peel
from dsdbench.engine.subgraph import Subgraph
from dsdbench.errors import InputError
from dsdbench.files import StrPath, atomic
from dsdbench.graph.csr import Graph, network_of
from dsdbench.results.result import Result


def write_certificate(graph: Graph, result: Result, path: StrPath, threads: int) -> None:
    """Prune to the ⌈ρ*⌉-core, noting the passes, and split that core's edges by one more flow."""
    rounds, units, shares = np.zeros(graph.num_vertices, np.uint32), 2, []
    if graph.num_edges:
        trace = peel(Subgraph.of(network_of(graph)), Rule(math.ceil(result.density) - 1), threads)
        rounds, core = trace.removal_passes(), trace.survivors(threads)
        _, order = densest_component(core, np.ones(core.size, np.bool_))
        flow = balance(Split.even(core), result.density, order)
        if not flow.fits:
            raise InputError(f"{result.density} is not the greatest density, so it has no proof")
        tails, places = core.arcs()
        units = flow.split.units
        shares = flow.split.share[places[tails < core.lists.adjacent[places]]].tolist()
    proof = {
        "format": "dsdbench-certificate",
        "version": 1,
        "loops": graph.loops,
        "repeats": graph.repeats,
        "density": str(result.density),
        "vertices": result.vertices,
        "rounds": rounds.tolist(),
        "units": units,
        "shares": shares,
    }
    with atomic(path) as stream:
        stream.write(json.dumps(proof, separators=(",", ":")).encode() + b"\n")
