"""The lessons as pages of the site.

Each script in lessons/ is the only source of its page. The site's build does not run it, but shows
what it printed and drew when it was last recorded:

    python docs/course.py [LESSON.py ...]
"""

import io
import re
import sys
from contextlib import redirect_stdout
from pathlib import Path
from unittest import mock

import jupytext

FOLDER = Path(__file__).parent / "lessons"
LESSONS = sorted(FOLDER.glob("[0-9]*.py"))
OUTPUT, PAGES = FOLDER / "output", FOLDER / "pages"
ANSWER = re.compile(r"(?ms)^\*\*(\d+)\.\*\* (.*?)(?=^\*\*\d+\.\*\* |\Z)")


def run(lesson):
    """Yield the text and the figures of each code cell in turn, as a notebook would show them."""
    from matplotlib import pyplot

    namespace = {"__name__": "__main__"}
    for cell in jupytext.read(lesson).cells:
        if cell.cell_type == "code":
            with redirect_stdout(io.StringIO()) as text, mock.patch.object(pyplot, "show"):
                exec(compile(cell.source, f"a cell of {lesson.name}", "exec"), namespace)
            yield text.getvalue(), [pyplot.figure(number) for number in pyplot.get_fignums()]
            pyplot.close("all")


def record(lesson, folder=OUTPUT):
    """Run a lesson, and keep its output in files that are numbered by cell."""
    from PIL import Image

    results = list(run(lesson))
    folder = folder / lesson.stem
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.iterdir():
        old.unlink()
    for number, (text, figures) in enumerate(results):
        if text:
            (folder / f"{number}.txt").write_text(text, encoding="utf-8")
        for index, figure in enumerate(figures):
            figure.savefig(png := io.BytesIO(), dpi=80, bbox_inches="tight")
            small = Image.open(png).convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE)
            small.save(folder / f"{number}_{index}.png", optimize=True)


def recorded(lesson, number):
    """The text of a code cell, and the paths of its pictures."""
    folder = OUTPUT / lesson.stem
    text = "".join(path.read_text(encoding="utf-8") for path in folder.glob(f"{number}.txt"))
    return text, sorted(folder.glob(f"{number}_*.png"))


def page(lesson):
    """The lesson in MyST, with its output, and with the answers folded away."""
    parts, number = [], 0
    for cell in jupytext.read(lesson).cells:
        if cell.cell_type == "markdown":
            parts.append(cell.source)
            continue
        text, pictures = recorded(lesson, number)
        number += 1
        if cell.source != "pyplot.show()":
            parts.append(f"```py\n{cell.source}\n```")
        if text:
            parts.append(f"```text\n{text}```")
        for picture in pictures:
            parts.append(f"![The code's picture](../output/{lesson.stem}/{picture.name})")
    body, answers = "\n\n".join(parts).split("## Answers\n")
    folded = ANSWER.sub(r"<details><summary>Answer \1</summary>\n\n\2\n\n</details>\n", answers)
    return (
        f"{body}## Answers\n\n{folded}\n"
        f"Download this lesson as a {{download}}`notebook <{lesson.stem}.ipynb>` "
        f"or as a {{download}}`script <../{lesson.name}>`.\n"
    )


def write_pages(app):
    PAGES.mkdir(exist_ok=True)
    for old in PAGES.iterdir():
        old.unlink()
    for lesson in LESSONS:
        (PAGES / f"{lesson.stem}.md").write_text(page(lesson), encoding="utf-8")
        notebook = jupytext.read(lesson)
        notebook.metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        jupytext.write(notebook, PAGES / f"{lesson.stem}.ipynb")


def link_to_pages(app, name, source):
    """The course's table links to the scripts, for readers of the repository."""
    if name == "teaching":
        source[0] = re.sub(r"\(lessons/(\w+)\.py\)", r"(lessons/pages/\1.md)", source[0])


def setup(app):
    app.connect("source-read", link_to_pages)
    app.connect("builder-inited", write_pages)
    return {"parallel_read_safe": True}


if __name__ == "__main__":
    import matplotlib

    matplotlib.use("agg")
    for path in map(Path, sys.argv[1:] or LESSONS):
        record(path)
