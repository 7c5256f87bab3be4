import re
import runpy
from pathlib import Path

import pytest

import eno

ROOT = Path(__file__).parents[1]
BLOCKS = {
    f"{page.name}-{index}": code
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    for index, code in enumerate(re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL))
}


@pytest.mark.parametrize("name", BLOCKS)
def test_code_in_the_docs_runs(name):
    namespace = {}
    exec(BLOCKS[name], namespace)
    assert namespace["eno"] is eno


@pytest.mark.parametrize("name", ["step", "obstacle", "mach_reflection"])
def test_an_example_draws_its_picture(name, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.argv", [name, "30", str(tmp_path / "picture.png")])
    runpy.run_path(str(ROOT / f"docs/examples/{name}.py"))
    assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")


def test_every_named_problem_is_listed():
    page = (ROOT / "docs/problems.md").read_text()
    assert [name for name in eno.problems.__all__ if f"`{name}`" not in page] == []
