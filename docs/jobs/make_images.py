"""Draw the pictures of the worked jobs: `python docs/jobs/make_images.py [PAGE.md ...]`.

Each page saves its own figures. This runs its blocks in a temporary folder, and keeps a small copy of each PNG.
"""

import re
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

HERE = Path(__file__).resolve().parent
LARGEST = (900, 600)  # pixels
COLOURS = 256


def run_page(page: Path) -> None:
    """Save the page's case files in the current folder, and run its Python."""
    scope = {}
    for language, code in re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M):
        if language == "toml":
            Path(code.splitlines()[0].removeprefix("# ")).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(compile(code, page.name, "exec"), scope)


def keep_small(picture: Path) -> None:
    with Image.open(picture) as image:
        image.thumbnail(LARGEST, Image.Resampling.LANCZOS)
        small = image.convert("RGB").quantize(COLOURS, Image.Quantize.FASTOCTREE)
    small.save(HERE / "images" / picture.name, optimize=True)


if __name__ == "__main__":
    for page in [Path(name).resolve() for name in sys.argv[1:]] or sorted(HERE.glob("*.md")):
        with TemporaryDirectory() as folder, chdir(folder):
            run_page(page)
            for picture in Path().glob("*.png"):
                keep_small(picture)
