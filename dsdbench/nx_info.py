"""What NetworkX asks of every backend when it is imported. Imports nothing, to keep that quick."""

from typing import Any


def info() -> dict[str, Any]:
    return {
        "backend_name": "dsdbench",
        "project": "dsdbench",
        "package": "dsdbench",
        "short_summary": "Densest subgraphs, cores and trusses on parallel Numba kernels.",
        "functions": {
            **{name: {} for name in ("core_number", "k_core", "k_truss", "k_edge_subgraphs")},
            "densest_subgraph": {
                "additional_docs": "With method='fista', returns the exact optimum that FISTA "
                "approaches, whatever the number of iterations."
            },
        },
    }
