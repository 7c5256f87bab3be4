"""Files for other programs: VTK for ParaView, and CSV."""

from __future__ import annotations

import csv
import tempfile
from collections.abc import Callable
from itertools import repeat
from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree import ElementTree
from xml.sax.saxutils import escape

import numpy as np

from .._core.checks import one_of
from .._grids.base import AXES
from .._grids.cartesian import Grid
from . import drafting, layout, need, netcdf

if TYPE_CHECKING:
    from .result import Result


def saver(path: Path, ranks: int) -> Callable[[Result, Path], None]:
    """The function that writes this kind of file. It raises now if that could not work."""
    kind = one_of("kind of file", path.suffix, _SAVERS)
    if kind != ".nc" and ranks > 1:
        raise ValueError(f"several ranks write .nc files only; for {kind}, gather() or load it")
    for module in {".nc": ["h5py", "h5netcdf"], ".csv": []}.get(kind, ["pyevtk"]):
        need(module)
    return _SAVERS[kind]


def _save_csv(result: Result, path: Path) -> None:
    # A spreadsheet would take a name that starts so for a formula.
    names = ["'" * (name.lstrip()[0] in "=+-@") + name for name in result.fields]
    grid = result.grid
    places = dict(zip(AXES, grid.centers, strict=False))
    if not isinstance(grid, Grid):
        places |= dict(zip("ij", np.indices(grid.shape), strict=True))
    with drafting(path) as draft, draft.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["t", *places, *names])
        for frame in layout.records(result):
            columns = [x.ravel().tolist() for x in (*places.values(), *frame.fields.values())]
            writer.writerows(zip(repeat(frame.t), *columns))


def _save_vts(result: Result, path: Path) -> None:
    grid = result.grid

    def in_3d(array: np.ndarray) -> np.ndarray:
        return np.asfortranarray(array[(..., *[None] * (3 - grid._dims))])

    nodes = [in_3d(x) for x in grid.nodes] + [0 * in_3d(grid.nodes[0])] * (3 - grid._dims)
    fields: dict[str, object] = {"solid": in_3d(grid.solid.astype(np.uint8))}
    fields |= {_as_xml(name): in_3d(result.fields[name]) for name in result.fields}
    if all(f"velocity_{axis}" in result.fields for axis in "xy"[: max(grid._dims, 2)]):
        parts = [
            result.fields[f"velocity_{axis}"]
            if f"velocity_{axis}" in result.fields
            else 0 * grid.volumes
            for axis in "xyz"
        ]
        fields.setdefault("velocity", tuple(map(in_3d, parts)))
    with drafting(path) as draft, tempfile.TemporaryDirectory(dir=draft.parent) as folder:
        written = need("pyevtk.hl").gridToVTK(
            str(Path(folder, "grid")),
            *nodes,
            cellData=fields,
            fieldData={"TimeValue": np.array([result.t])},
        )
        Path(written).replace(draft)


def _as_xml(name: str) -> str:
    """pyevtk writes names as they are, in ASCII."""
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    return escape(printable, {'"': "&quot;"}).encode("ascii", "xmlcharrefreplace").decode()


def _save_pvd(result: Result, path: Path) -> None:
    """A .vts file for each frame, in a folder beside the list of them."""
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection, folder = (
        ElementTree.SubElement(root, "Collection"),
        path.with_name(f"{path.stem}_frames"),
    )
    with drafting(path) as draft:
        folder.mkdir(exist_ok=True)
        for index, frame in enumerate(layout.records(result)):
            name = f"{index:05d}.vts"
            _save_vts(frame, folder / name)
            ElementTree.SubElement(
                collection, "DataSet", timestep=repr(frame.t), file=f"{folder.name}/{name}"
            )
        ElementTree.ElementTree(root).write(draft, "utf-8", xml_declaration=True)


_SAVERS = {".nc": netcdf.save, ".vts": _save_vts, ".pvd": _save_pvd, ".csv": _save_csv}
