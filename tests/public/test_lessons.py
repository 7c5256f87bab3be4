"""The lessons run, their answers hold, and their pages show what they print and draw."""

import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import jupytext
import nbformat
import pytest

DOCS = Path(__file__).parents[2] / "docs"
course = SimpleNamespace(**runpy.run_path(str(DOCS / "course.py")))
each_lesson = pytest.mark.parametrize("lesson", course.LESSONS, ids=lambda path: path.stem)


def words_and_numbers(text, number=float):
    """Without a comparison's last column, which is a time."""
    if "seconds" in text:
        text = re.sub(r"(?m) +\d+\.\d{3}$", "", text)
    return [number(x) if re.fullmatch(r"-?\d[\d.e+-]*", x) else x for x in text.split()]


def commands(lesson):
    blocks = re.findall(r"(?s)```sh\n(.*?)```", course.page(lesson))
    return [shlex.split(line) for line in "".join(blocks).replace("\\\n", "").splitlines()]


@each_lesson
def test_a_lesson_runs_and_gives_what_its_page_shows(lesson):
    """The answers are assertions in the lesson. `python docs/course.py` records it afresh."""
    for number, (text, figures) in enumerate(course.run(lesson)):
        shown, pictures = course.recorded(lesson, number)
        expected = words_and_numbers(shown, lambda x: pytest.approx(float(x), rel=0.01))
        assert words_and_numbers(text) == expected
        assert len(figures) == len(pictures)


@each_lesson
def test_each_exercise_has_an_answer_that_is_computed(lesson):
    exercises, answers = course.page(lesson).split("## Exercises")[1].split("## Answers")
    asked = re.findall(r"(?m)^(\d+)\. ", exercises)
    answered = dict(re.findall(r"(?s)<summary>Answer (\d+)</summary>(.*?)</details>", answers))
    assert len(asked) >= 3
    assert asked == list(answered)
    assert all(re.search(r"(?m)^ *assert ", answer) for answer in answered.values())


@each_lesson
def test_a_lesson_is_a_notebook_that_the_course_lists(lesson):
    notebook = nbformat.reads(jupytext.writes(jupytext.read(lesson), "ipynb"), as_version=4)
    nbformat.validate(notebook)
    assert {cell.cell_type for cell in notebook.cells} == {"markdown", "code"}
    assert notebook.cells[0].source.startswith(f"# {int(lesson.name[:2])}. ")
    assert f"(lessons/{lesson.name})" in (DOCS / "teaching.md").read_text(encoding="utf-8")


@pytest.mark.slow
@each_lesson
def test_a_lesson_draws_its_pictures(lesson, tmp_path):
    course.record(lesson, tmp_path)
    made, kept = (sorted((top / lesson.stem).iterdir()) for top in (tmp_path, course.OUTPUT))
    assert [path.name for path in made] == [path.name for path in kept]


@pytest.mark.slow
@each_lesson
def test_the_shell_commands_of_a_lesson_write_their_pictures(lesson, tmp_path):
    assert commands(lesson)
    for words in commands(lesson):
        command = [sys.executable, "-P", "-m", *words]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        assert all((tmp_path / word).exists() for word in words if word.endswith((".png", ".gif")))
