"""`python -m dsdbench.building FILE`, which the package's build runs."""

import sys
import tempfile
from pathlib import Path

from dsdbench.building.linking import build

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as objects:
        build(Path(sys.argv[1]), Path(objects))
