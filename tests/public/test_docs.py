import re
import runpy
from pathlib import Path

import pytest

import eno

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def programs(page):
    """A block that does not import eno goes on from the one before it."""
    found = []
    for code in re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL):
        if found and not re.search(r"^import eno$", code, re.MULTILINE):
            found[-1] += code
        else:
            found.append(code)
    return found


BLOCKS = {
    f"{page.relative_to(ROOT).as_posix()}-{index}": code
    for page in PAGES
    for index, code in enumerate(programs(page))
}


@pytest.mark.parametrize("name", BLOCKS)
def test_code_in_the_docs_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    exec(BLOCKS[name], namespace)
    assert namespace["eno"] is eno


@pytest.mark.parametrize("name", ["step", "obstacle", "mach_reflection"])
def test_an_example_draws_its_picture(name, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.argv", [name, "30", str(tmp_path / "picture.png")])
    runpy.run_path(str(ROOT / f"docs/examples/{name}.py"))
    assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")


def test_every_named_problem_is_listed():
    page = (ROOT / "docs/named_problems.md").read_text()
    assert [name for name in eno.problems.__all__ if f"`{name}`" not in page] == []


@pytest.mark.slow
def test_the_gallery_draws_both_pictures(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.argv", ["gallery", "30", str(tmp_path)])
    runpy.run_path(str(ROOT / "docs/examples/gallery.py"))
    assert len(list(tmp_path.glob("gallery_*.png"))) == 2
