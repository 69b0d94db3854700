"""Numba's settings. While the user has chosen none, they are known without importing it."""

import os
import sys
from typing import Any

# Those that change the machine code, and their defaults.
_OF_THE_CODE = {
    "BOUNDSCHECK": None,
    "OPT": 3,
    "LOOP_VECTORIZE": 1,
    "SLP_VECTORIZE": 0,
    "DEBUGINFO_DEFAULT": 0,
    "CPU_NAME": None,
    "CPU_FEATURES": None,
}
_FOLDER = "NUMBA_CACHE_DIR"
_VARIABLES = {name for name in os.environ if name.startswith("NUMBA_")} - {_FOLDER}
if _VARIABLES or os.path.exists(".numba_config.yaml"):
    import numba  # noqa: F401  # which alone knows how to read them


def _setting(name: str, default: Any) -> Any:
    return getattr(sys.modules.get("numba.core.config"), name, default)


DISABLED = bool(_setting("DISABLE_JIT", False))  # then every kernel is interpreted


def cache_folder() -> str:
    """Empty if none was chosen."""
    return _setting("CACHE_DIR", os.environ.get(_FOLDER, ""))


def unusual() -> dict[str, Any]:
    """The settings that make the machine code other than it would be."""
    found = {name: _setting(name, default) for name, default in _OF_THE_CODE.items()}
    found["ENABLE_AVX"] = os.environ.get("NUMBA_ENABLE_AVX")  # its default varies by processor
    return {name: value for name, value in found.items() if value != _OF_THE_CODE.get(name)}
