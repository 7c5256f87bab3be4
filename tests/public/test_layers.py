"""The order of the Cython's layers. import-linter holds that of the Python."""

import re
from pathlib import Path

SOURCE = Path(__file__).parents[2] / "src_pyx"
LAYERS = [
    {"core"},
    {"equations", "reconstruction"},
    {"riemann"},
    {"geometry"},
    {"boundary"},
    {"sweeps", "terms"},
    {"classic", "stepping"},
]


def test_a_kernel_cimports_only_from_its_own_folder_or_an_earlier_layer():
    rank = {folder: k for k, folders in enumerate(LAYERS) for folder in folders}
    folders = {path: path.relative_to(SOURCE).parts[0] for path in SOURCE.glob("*/**/*.p[xy][dx]")}
    homes = {path.stem: folder for path, folder in folders.items()}
    imports = [
        (path.name, name, homes[name] == folder or rank[homes[name]] < rank[folder])
        for path, folder in folders.items()
        for name in re.findall(r"from eno\._compiled\.(\w+) cimport", path.read_text())
    ]
    assert len(imports) > 100
    assert [(file, name) for file, name, is_allowed in imports if not is_allowed] == []
