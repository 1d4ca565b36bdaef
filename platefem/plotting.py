"""What every matplotlib figure of platefem shares."""

import io
import textwrap
import warnings

from matplotlib.figure import Figure

WIDTH = 8.0  # inches: a page
INK, FAIL = "#1f2933", "#c2412d"


class Picture(Figure):
    """A Figure that Jupyter shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        return rendered(self, "png")


def rendered(figure: Figure, kind: str) -> bytes:
    stream = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # A name may be in any script.
        figure.savefig(stream, format=kind, dpi=130, metadata={"Date": None} if kind == "svg" else None)
    return stream.getvalue()


def literal(name: str, width: int = 32) -> str:
    """A user's name for matplotlib, which would read $...$ as a formula and hide a label that starts with _."""
    short = textwrap.fill(" ".join(name.split()), width, max_lines=2, placeholder="…")
    return " " * short.startswith("_") + short.replace("$", r"\$")
