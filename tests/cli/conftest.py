import shlex
import sys

import pytest

from eno._cli import main


@pytest.fixture
def shell(capsys, tmp_path, monkeypatch):
    """Runs an `eno` command in an empty folder, and gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


@pytest.fixture
def drawn(monkeypatch):
    """The figures that the commands would have saved."""
    from matplotlib import pyplot

    figures = []
    monkeypatch.setattr(
        "eno._drivers.plotting.save_picture",
        lambda path, figure: figures.append(figure or pyplot.gcf()),
    )
    return figures
