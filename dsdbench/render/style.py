"""How every figure looks, and saving one so that the same data gives the same bytes."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import matplotlib
import matplotlib.style
from matplotlib import font_manager
from matplotlib.figure import Figure

from dsdbench.files import atomic

# Okabe and Ito's colours, which the colour-blind can tell apart; markers do so in grey print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#7F7F7F")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*", "<", ">", "h")

_WIDE_FONTS = ("Noto Sans CJK SC", "Noto Sans", "Arial Unicode MS", "Microsoft YaHei")
_UNDATED: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#DDDDDD",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "figure.constrained_layout.use": True,
    "pdf.fonttype": 42,
    "svg.hashsalt": "dsdbench",
    "text.parse_math": False,  # a $ in a name is a $
}


@contextmanager
def styled() -> Iterator[None]:
    """Make and save figures inside this, whatever the user's own settings are."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    fonts = ["DejaVu Sans", *(name for name in _WIDE_FONTS if name in installed)]
    style = matplotlib.style.context(["default", _STYLE | {"font.family": fonts}])
    with style, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
        yield


class Picture(Figure):
    """A figure that shows itself in a notebook, whether or not pyplot is in use."""

    def _repr_png_(self) -> bytes:
        with styled():
            render(self, stream := io.BytesIO(), "png", 100)
        return stream.getvalue()


def look(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def render(figure: Figure, stream: IO[bytes], kind: str, dpi: int = 200) -> None:
    figure.savefig(stream, format=kind, dpi=dpi, metadata=_UNDATED.get(kind))


def save(figure: Figure, path: Path) -> None:
    with atomic(path) as stream:
        render(figure, stream, path.suffix[1:].lower())
