"""Remakes the pictures of the gallery and the tutorial, by running the code above each one.

Usage: python gallery.py [PICTURE...], such as sod or step. Without a name it makes them all.
"""

import io
import re
import sys
from pathlib import Path

from matplotlib import pyplot
from PIL import Image

import eno

DOCS = Path(__file__).parents[1]
BLOCK = re.compile(r"```(py|python)\n([^`]*)```(?:\n\n!\[[^]]*\]\(([^)]*)\))?")
WIDEST = 900  # pixels


def examples():
    """The code of each picture, by its path. The tutorial's blocks build on each other."""
    found = {}
    for page in [DOCS / "tutorial.md", *sorted(DOCS.glob("gallery/*.md"))]:
        program = ""
        for language, code, picture in BLOCK.findall(page.read_text(encoding="utf-8")):
            program = program + code if language == "python" else code
            if picture:
                found[(page.parent / picture).resolve()] = program
    return found


def draw(code, path):
    with pyplot.rc_context({"figure.figsize": (6, 3.2)}):
        exec(code, {"eno": eno, "pyplot": pyplot})
    figure, pixels = pyplot.gcf(), io.BytesIO()
    figure.savefig(pixels, dpi=min(80, WIDEST / figure.get_figwidth()), bbox_inches="tight")
    pyplot.close("all")
    # A palette makes the file a third of the size.
    Image.open(pixels).convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE).save(
        path, optimize=True
    )


def main(names):
    found = examples()
    if unknown := set(names) - {path.stem for path in found}:
        sys.exit(f"the gallery has no picture named {', '.join(sorted(unknown))}")
    for path, code in found.items():
        if not names or path.stem in names:
            print(path.stem, flush=True)
            draw(code, path)


if __name__ == "__main__":
    main(sys.argv[1:])
