"""The site, and the docstrings that its reference is made of."""

import doctest
import inspect
import shutil
import subprocess
import sys
from functools import cached_property
from pathlib import Path

import pytest
from numpydoc import docscrape, validate

import eno
from eno._drivers.compare import Comparison
from eno._drivers.convergence import Convergence
from eno._drivers.diagnostics import Diagnostics
from eno._physics.equations.riemann_solution import RiemannSolution

ROOT = Path(__file__).parents[2]
MODULES = {module.__name__: module for module in (eno, eno.classic, eno.problems, eno.riemann)}
NAMES = {
    f"{prefix}.{name}": getattr(module, name)
    for prefix, module in MODULES.items()
    for name in module.__all__
    if callable(getattr(module, name))
}
RESULTS = {  # users get these from a function, and never name them
    f"{kind.__module__}.{kind.__name__}": kind
    for kind in (Comparison, Convergence, Diagnostics, RiemannSolution)
}
OBJECTS = NAMES | RESULTS


def members(classes):
    """Their public methods and properties. One that several inherit is listed once."""
    found = {}
    for prefix, kind in classes.items():
        for base in (base for base in kind.__mro__ if base.__module__.startswith("eno")):
            for name, value in vars(base).items():
                is_code = inspect.isroutine(value) or isinstance(value, property | cached_property)
                if is_code and name[0] != "_" and inspect.getattr_static(kind, name) is value:
                    found.setdefault(value, (f"{prefix}.{name}", getattr(kind, name)))
    return dict(found.values())


MEMBERS = members({name: value for name, value in OBJECTS.items() if inspect.isclass(value)})
EXAMPLES = {
    name: examples
    for name, value in (MODULES | OBJECTS | MEMBERS).items()
    if (examples := doctest.DocTestParser().get_doctest(value.__doc__ or "", {}, name, None, None))
    and examples.examples
}
# An extended summary, a section "See Also", and the summary's line, on which versions differ.
OPTIONAL = {"ES01", "SA01", "GL01"}


class Validator(validate.Validator):
    source_file_def_line = None  # from Python 3.13, it would be sought in the public module

    def __init__(self, obj_name):
        super().__init__(docscrape.get_doc_object((OBJECTS | MEMBERS)[obj_name]))

    @property
    def doc_all_parameters(self):
        if self.obj in (eno.Solution, *RESULTS.values()):
            return {name: (kind, text) for name, kind, text in self.doc["Attributes"]}
        return super().doc_all_parameters

    @property
    def signature_parameters(self):
        if self.obj is eno.CurvilinearGrid:  # its constructor only names the real ones
            return ()
        return tuple(name for name in super().signature_parameters if name[0] != "_")


@pytest.mark.parametrize("name", OBJECTS | MEMBERS)
def test_a_docstring_is_complete(name):
    excused = OPTIONAL if name in OBJECTS else OPTIONAL | {"EX01"}  # its class has an example
    errors = validate.validate(name, Validator)["errors"]
    faults = [f"{code}: {message}" for code, message in errors if code not in excused]
    assert not faults, "\n".join(faults)
    assert name in EXAMPLES or name in MEMBERS


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_gives_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    report = []
    failed, _ = doctest.DocTestRunner(verbose=False).run(EXAMPLES[name], out=report.append)
    assert not failed, "".join(report)


def test_the_site_builds_without_warnings_and_has_a_page_for_each_name(tmp_path):
    # The build writes the reference's pages among its sources, so it gets a copy of those.
    docs, site = tmp_path / "docs", tmp_path / "site"
    shutil.copytree(ROOT / "docs", docs, ignore=shutil.ignore_patterns("generated"))
    command = [sys.executable, "-P", "-m", "sphinx", "-W", "-q", docs, site]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    pages = {page.stem: page.read_text("utf-8") for page in site.glob("reference/generated/*.html")}
    assert [name for name in NAMES if f'id="{name}"' not in pages.get(name, "")] == []
    assert [name for name in RESULTS if f'id="{name}"' not in "".join(pages.values())] == []
