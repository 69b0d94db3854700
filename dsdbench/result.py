"""The module that pickles made by version 0.1.0 name."""

from dsdbench.results.mappings import CoreNumbers
from dsdbench.results.result import Result

__all__ = ["CoreNumbers", "Result"]
