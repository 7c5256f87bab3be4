import re
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[2] / "docs/command_line.md").read_text()
BLOCKS = [block.splitlines() for block in re.findall(r"```sh\n(.*?)```", PAGE, re.DOTALL)]


@pytest.mark.parametrize("lines", BLOCKS, ids=lambda lines: "-".join(lines[0].split()[1:3]))
def test_the_commands_of_the_manual_run(lines, shell):
    Path("hump.py").write_text(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1])
    for line in lines:
        status, out, err = shell(line.removeprefix("eno "))
        assert status == 0, err
        for name in re.findall(r"--(?:plot|to|animate|output) (\S+)", line):
            assert f"wrote {name}" in out
            assert Path(name).stat().st_size > 1000
