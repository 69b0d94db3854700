"""Passing on to a Python caller what was decided, and how to decide otherwise."""

import logging
import os
import re
import sys
from collections.abc import Iterable

from dsdbench.spelling import in_python
from dsdbench.text import one_line

log = logging.getLogger("dsdbench")

_told: set[tuple[object, int, str]] = set()
_OURS = os.path.dirname(__file__) + os.sep
_MOST = 10_000  # that are remembered


def tell(notes: Iterable[str]) -> None:
    """Log each kind of note once for each line of the caller's, so that a loop is quiet."""
    frame = sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(_OURS):
        frame = frame.f_back
    if len(_told) > _MOST:
        _told.clear()
    for note in notes:
        key = frame.f_code, frame.f_lineno, re.sub(r"\d[\d,]*|s\b", "", note)
        if key not in _told:
            _told.add(key)
            log.warning(one_line(in_python(note)))
