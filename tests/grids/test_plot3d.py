import contextlib
import gzip
import tracemalloc
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import shared_grid, wavy_grid

import eno

X, Y = wavy_grid((6, 4)).nodes


def block_of(form, iblank=False, x=X, y=Y):
    """The coordinates and the flags, in the shape that the file gives them."""
    arrays = [x, y]
    if form == "flat":
        arrays = [a[:, :, None] for a in (x, y, 0 * x + 2)]
    elif form == "planes":  # x and z, twice along the first index
        arrays = [np.array([x, x]), np.array([0 * x, 0 * x - 1]), np.array([y, y])]
    return arrays + [np.ones(arrays[0].shape, dtype=int)] * iblank


def as_text(blocks, counted=True, real=repr):
    lines = [str(len(blocks))] * counted + [" ".join(str(n) for b in blocks for n in b[0].shape)]
    for array in (array for block in blocks for array in block):
        words = map(str if array.dtype == int else real, array.ravel("F").tolist())
        lines.append(" ".join(words))
    return "\n".join(lines).encode() + b"\n"


def as_binary(blocks, counted=True, order="<", width=8, marker=4):
    def packed(array):
        return array.astype(order + ("i4" if array.dtype == int else f"f{width}")).tobytes("F")

    sizes = np.array([n for block in blocks for n in block[0].shape])
    records = [packed(np.array([len(blocks)]))] * counted + [packed(sizes)]
    records += [b"".join(map(packed, block)) for block in blocks]
    ends = [
        len(record).to_bytes(marker, "big" if order == ">" else "little") if marker else b""
        for record in records
    ]
    return b"".join(end + record + end for end, record in zip(ends, records, strict=True))


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "grid.x").write_bytes(content)
        return eno.read_plot3d(tmp_path / "grid.x", **options)

    return read


def assert_is_the_grid(grid, tolerance=0.0):
    assert np.abs(np.array(grid.nodes) - [X, Y]).max() <= tolerance
    assert not grid.solid.any()


@pytest.mark.parametrize("form", ["2d", "flat", "planes"])
@pytest.mark.parametrize("counted", [True, False])
@pytest.mark.parametrize("iblank", [True, False])
def test_every_form_is_told_apart(read, form, counted, iblank):
    blocks = [block_of(form, iblank)]
    assert_is_the_grid(read(as_text(blocks, counted)))
    for order, width, marker in product("<>", (4, 8), (0, 4, 8)):
        grid = read(as_binary(blocks, counted, order, width, marker))
        assert_is_the_grid(grid, 1e-7 * (width == 4))


@pytest.mark.parametrize(
    "squares",
    [
        "3 2\n0 .27E+02 54 0 27 54\n0 0 0 1.0E+000 1.0D0 0.1+001\n",
        "\ufeff3 2\r\n-0.0 27 54 0 27 54\r\n1.0-300-0.00000-0.00000 3*1\r\n\x1a",
        "1\n3, 2*2\n0, 27, 54, 0, 27, 54, 0, 27, 54, 0, 27, 54,\n3*0 3*1 3*0. 3*1. 6*0 6*5\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_numbers_as_fortran_writes_them(read, squares, encoding):
    text = squares.removeprefix("\ufeff") if encoding == "utf-16" else squares
    assert read(text.encode(encoding)).volumes == pytest.approx(np.full((2, 1), 27))


@pytest.mark.parametrize("write", [as_text, as_binary])
def test_a_gzipped_file(read, write):
    packed = gzip.compress(write([block_of("planes")]))
    assert_is_the_grid(read(packed))
    for damaged in (packed[:-20], packed[:30] + bytes(40) + packed[70:]):
        with pytest.raises(ValueError, match="damaged gzip"):
            read(damaged)


def test_one_that_unpacks_without_end_is_refused(read):
    with pytest.raises(ValueError, match="unpack it first"):
        read(gzip.compress(bytes(2**20)) * 70)


@pytest.mark.parametrize("ending", [b"\n", b"\r\n", b"\r"])
@pytest.mark.parametrize(
    "title",
    [b"NACA 0012, 7 x 5\n", b"# by hand\n\n! 3 3\n", b"7 x 5 grid\n-----\n", b"Fl\xfcgel\n"],
)
def test_a_title_and_comments(read, title, ending):
    lines = as_text([block_of("2d")]).split(b"\n")
    lines[1] += b"  ! ni nj"
    lines.insert(3, b"% y")
    assert_is_the_grid(read((title + b"\n".join(lines)).replace(b"\n", ending)))


@pytest.mark.parametrize("separator", [b" ", b";", b"\t"])
def test_decimal_commas(read, separator):
    assert_is_the_grid(read(as_text([block_of("2d")]).replace(b".", b",").replace(b" ", separator)))


@pytest.mark.parametrize("iblank", [True, False])
def test_plane_by_plane(read, iblank):
    planes = [[X, Y, 0 * X + z] + [np.ones(X.shape, dtype=int)] * iblank for z in (0, 1)]
    arrays = [array for plane in planes for array in plane]
    assert_is_the_grid(read(b"7 5 2" + as_text([arrays], False).removeprefix(b"7 5")))
    assert_is_the_grid(
        read(np.int32([7, 5, 2]).tobytes() + as_binary([arrays], False, marker=0)[8:])
    )


@pytest.mark.parametrize("order", "<>")
def test_gfortrans_sub_records(read, order):
    def part(data, first=1, last=1):
        ends = (np.array(sign * len(data), order + "i4").tobytes() for sign in (first, last))
        return data.join(ends)

    data = as_binary([block_of("2d")], False, order, marker=0)
    parts = part(data[8:101], -1), part(data[101:300], -1, -1), part(data[300:], 1, -1)
    assert_is_the_grid(read(part(data[:8]) + b"".join(parts)))


def test_iblank_in_fixed_columns(read):
    flags = np.ones(X.size, dtype=int)
    flags[[1, 2, 9]] = -2, -100, -3
    columns = "".join(f"{flag:2d}" for flag in flags).encode()
    assert_is_the_grid(read(as_text([block_of("2d")]) + columns))


def test_blanked_nodes_make_their_cells_solid(read):
    block = block_of("2d", iblank=True)
    block[2][2, 0] = 0
    for content in (as_text([block]), as_binary([block], width=4, marker=0)):
        assert np.argwhere(read(content).solid).tolist() == [[1, 0], [2, 0]]


@pytest.mark.parametrize("write", [as_text, as_binary])
def test_several_blocks_need_a_choice(read, write):
    content = write([block_of("flat", x=X[:3], y=Y[:3]), block_of("flat")])
    assert_is_the_grid(read(content, block=1))
    with pytest.raises(
        ValueError, match=r"2 blocks; give block= .* 0 \(3 x 5 x 1\), 1 \(7 x 5 x 1\)"
    ):
        read(content)
    with pytest.raises(ValueError, match="no block 2"):
        read(content, block=2)


@pytest.mark.parametrize("write", [as_text, as_binary, lambda b: as_binary(b, order=">", marker=0)])
def test_truncated_and_3d_files_are_refused(read, write):
    with pytest.raises(ValueError, match=r"grid.x: it is truncated.* 7 x 5 x 1"):
        read(write([block_of("flat")])[:-120])
    with pytest.raises(ValueError, match="3 x 4 x 5 is a 3D grid"):
        read(write([list(np.indices((3, 4, 5), dtype=float))]))
    bent = block_of("flat")
    bent[2] = bent[0] ** 2
    with pytest.raises(ValueError, match="is a 3D grid"):
        read(write([bent]))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "does not begin with the sizes"),
        (b"-3 4\n1 2", "does not begin with the sizes"),
        (b"3 2\n0 1 2\nsecret", "line 3 has something other than numbers$"),
        (b"2 2\n0 1 0 1 0 0 1 nan", "NaN"),
        (b"1\n2000000000 2000000000 1\n0. 1.", "over the limit of 20,000,000"),
        (b"100000 100000\n20000000000*0.", "over the limit"),
        (b"4000 4000\n32000000*0.", "no area"),
        (np.array([1, 2 * 10**9, 2 * 10**9, 1, 0, 0], "<i4").tobytes(), "over the limit"),
    ],
)
def test_bad_files_are_refused_in_little_memory(read, content, message):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=message):
            read(content)
        assert tracemalloc.get_traced_memory()[1] < 2e6
    finally:
        tracemalloc.stop()


@given(st.sampled_from([as_text, as_binary]), st.integers(0, 600), st.binary(max_size=6))
def test_damage_gives_a_sound_grid_or_a_value_error(tmp_path_factory, write, at, damage):
    content, path = write([block_of("flat")]), tmp_path_factory.getbasetemp() / "damaged.x"
    path.write_bytes(content[:at] + damage + content[at + len(damage) :])
    with contextlib.suppress(ValueError):
        volumes = eno.read_plot3d(path).volumes
        assert ((volumes > 0) & np.isfinite(volumes)).all()


def test_nasas_ramp_grids():
    grid = eno.read_plot3d(shared_grid("ramp_noembed.fmt"))
    assert grid.shape == (72, 44)
    assert eno.read_plot3d(shared_grid("ramp_embed.fmt"), block=5).shape == (28, 28)
    with pytest.raises(ValueError, match="6 blocks"):
        eno.read_plot3d(shared_grid("ramp_embed.fmt"))
