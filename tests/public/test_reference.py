"""The site, and the docstrings that its reference is made of."""

import shutil
import subprocess
import sys
from pathlib import Path

import eno

ROOT = Path(__file__).parents[2]
NAMES = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (eno, eno.classic, eno.problems, eno.riemann)
    for name in module.__all__
    if callable(getattr(module, name))
}


def test_the_site_builds_without_warnings_and_has_a_page_for_each_name(tmp_path):
    # The build writes the reference's pages among its sources, so it gets a copy of those.
    docs, site = tmp_path / "docs", tmp_path / "site"
    shutil.copytree(ROOT / "docs", docs, ignore=shutil.ignore_patterns("generated"))
    command = [sys.executable, "-P", "-m", "sphinx", "-W", "-q", docs, site]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    pages = {page.stem: page.read_text("utf-8") for page in site.glob("reference/generated/*.html")}
    assert [name for name in NAMES if f'id="{name}"' not in pages.get(name, "")] == []
