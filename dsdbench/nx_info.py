"""What NetworkX asks of every backend when it is imported. Imports nothing, to keep that quick."""

from typing import Any


def info() -> dict[str, Any]:
    return {
        "backend_name": "dsdbench",
        "project": "dsdbench",
        "package": "dsdbench",
        "short_summary": "Densest subgraphs and core numbers on parallel Numba kernels.",
        "functions": {
            "core_number": {},
            "densest_subgraph": {
                "additional_docs": "With method='fista', returns the exact optimum that FISTA "
                "approaches, whatever the number of iterations."
            },
        },
    }
