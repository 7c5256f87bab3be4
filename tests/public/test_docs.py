import dataclasses
import re
from pathlib import Path

import gallery
import pytest
from matplotlib import pyplot

import eno

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
GENERATED = set(DOCS.glob("lessons/**/*.md"))  # by a build of the site
PAGES = [ROOT / "README.md", *sorted(set(DOCS.glob("**/*.md")) - GENERATED)]
EXAMPLES = gallery.examples()


def read(page):
    return page.read_text(encoding="utf-8")


def programs(page):
    """A block that does not import eno goes on from the one before it."""
    found = []
    for code in re.findall(r"```python\n(.*?)```", read(page), re.DOTALL):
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


def test_every_named_problem_is_listed():
    page = read(DOCS / "named_problems.md")
    assert [name for name in eno.problems.__all__ if f"`{name}`" not in page] == []


def test_every_named_problem_is_in_the_gallery():
    pages = "".join(map(read, DOCS.glob("gallery/*.md")))
    assert set(eno.problems.__all__) <= set(re.findall(r"eno\.problems\.(\w+)", pages))


def test_each_picture_of_the_gallery_has_its_code():
    assert set(DOCS.resolve().glob("images/gallery/*")) <= set(EXAMPLES)
    assert [path.name for path in EXAMPLES if not path.exists()] == []


def test_every_work_that_is_cited_is_in_the_bibliography():
    entries = " ".join(read(DOCS / "bibliography.md").split()).split(" - ")
    text = " ".join(word for page in PAGES for word in read(page).split())
    cited = set(
        re.findall(r"\b([A-Z][a-zA-Zà-ü]+)(?:'s| et al\.)? \(?(1[789]\d\d|20[0-2]\d)[),;]", text)
    )
    assert len(cited) > 50
    assert [
        (author, year)
        for author, year in sorted(cited)
        if not any(author in entry and f"({year})" in entry for entry in entries)
    ] == []


@pytest.mark.slow
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_draws_its_picture(path, tmp_path, monkeypatch):
    def first_steps(problem, scheme=None, *, save_at=()):
        """A whole run would take up to a minute."""
        step = eno.Simulation(problem, scheme).stable_dt()
        end = min(3 * step, problem.t_end)
        times = [end * t / problem.t_end for t in save_at]
        return solve(dataclasses.replace(problem, t_end=end), scheme, save_at=times)

    solve = eno.solve
    monkeypatch.setattr(eno, "solve", first_steps)
    monkeypatch.setattr(eno, "solve_steady", first_steps)
    gallery.draw(EXAMPLES[path], tmp_path / path.name)
    assert pyplot.imread(tmp_path / path.name)[..., :3].std() > 0.05  # it is not blank
