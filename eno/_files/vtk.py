"""Files for ParaView."""

from __future__ import annotations

import re
import shutil
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree
from xml.sax.saxutils import escape

import numpy as np

from .._core.drafts import check_replaceable, check_writable, drafting, naming, publish
from . import layout, need

if TYPE_CHECKING:
    from .result import Result


def save_vts(result: Result, path: Path) -> None:
    with drafting(path) as draft:
        _write(result, draft)


def save_pvd(result: Result, path: Path) -> None:
    """A .vts file for each frame, in a folder beside the list of them."""
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection, folder = ElementTree.SubElement(root, "Collection"), _folder_of(path)
    frames = {f"{index:05d}.vts": frame for index, frame in enumerate(layout.records(result))}
    check_pvd(path)
    with drafting(path) as draft:
        aside = folder / ".partial"
        shutil.rmtree(aside, ignore_errors=True)
        try:
            aside.mkdir(parents=True)
            for name, frame in frames.items():
                _write(frame, aside / name)
                entry = {"timestep": repr(frame.t), "file": f"{folder.name}/{name}"}
                ElementTree.SubElement(collection, "DataSet", entry)
            ElementTree.ElementTree(root).write(draft, "utf-8", xml_declaration=True)
            if path.exists():
                path.write_bytes(b"")  # so that no kill leaves it listing frames of two runs
            for name in frames:
                publish(aside / name, folder / name)
            for stale in (frame for frame in _frames_in(folder) if frame.name not in frames):
                stale.unlink()
        finally:
            shutil.rmtree(aside, ignore_errors=True)
            with suppress(OSError):
                folder.rmdir()  # if it is empty


def check_pvd(path: Path) -> None:
    check_writable(path)
    folder = _folder_of(path)
    if folder.is_dir():
        check_writable(folder / "00000.vts")
        with naming(folder):
            for frame in _frames_in(folder):
                check_replaceable(frame)
    elif folder.exists() or folder.is_symlink():
        raise NotADirectoryError(f"cannot write {path}: {folder} is not a folder")


def _folder_of(path: Path) -> Path:
    return path.with_name(f"{path.stem}_frames")


def _frames_in(folder: Path) -> list[Path]:
    return [path for path in folder.iterdir() if re.fullmatch(r"\d{5,}\.vts", path.name)]


def _write(result: Result, path: Path) -> None:
    grid, vtk = result.grid, need("pyevtk.vtk")

    def in_3d(array: np.ndarray) -> np.ndarray:
        return np.asfortranarray(array[(..., *[None] * (3 - grid._dims))])

    nodes = [in_3d(x) for x in grid.nodes] + [0 * in_3d(grid.nodes[0])] * (3 - grid._dims)
    fields: dict[str, Any] = {"solid": in_3d(grid.solid.astype(np.uint8))}
    fields |= {_as_xml(name): in_3d(result.fields[name]) for name in result.fields}
    if all(f"velocity_{axis}" in fields for axis in "xy"[: max(grid._dims, 2)]):
        still = np.zeros_like(fields["velocity_x"])
        fields.setdefault("velocity", tuple(fields.get(f"velocity_{x}", still) for x in "xyz"))
    extent = {"start": (0, 0, 0), "end": tuple(n - 1 for n in nodes[0].shape)}

    # pyevtk's gridToVTK puts the time inside the piece, where VTK does not look.
    file = vtk.VtkFile(str(path), vtk.VtkFileType("StructuredGrid", ""))
    with file.xml.stream:
        file.openGrid(**extent).openData("Field")
        file.xml.openElement("DataArray").addAttributes(
            Name="TimeValue", type="Float64", NumberOfTuples=1, format="ascii"
        ).addText(repr(float(result.t)))
        file.closeElement("DataArray")
        file.closeData("Field")
        file.openPiece(**extent).openElement("Points")
        file.addData("points", tuple(nodes))
        file.closeElement("Points")
        vectors = "velocity" if isinstance(fields.get("velocity"), tuple) else None
        file.openData("Cell", scalars=list(fields)[min(1, len(fields) - 1)], vectors=vectors)
        for name, values in fields.items():
            file.addData(name, values)
        file.closeData("Cell")
        file.closePiece()
        file.closeGrid()
        for values in (tuple(nodes), *fields.values()):
            file.appendData(values)
        file.save()


def _as_xml(name: str) -> str:
    """pyevtk writes names as they are, in ASCII."""
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    return escape(printable, {'"': "&quot;"}).encode("ascii", "xmlcharrefreplace").decode()
