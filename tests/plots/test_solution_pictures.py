from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from matplotlib import animation, pyplot
from matplotlib.colors import BoundaryNorm, LogNorm, same_color
from matplotlib.figure import Figure
from PIL import Image

import eno
from eno._drivers.plotting import check_picture, save_picture


@cache
def tube(cells=20, scheme=None, **options):
    return eno.solve(eno.problems.sod(cells), scheme, save_at=[0, 0.1], **options)


@cache
def step():
    return eno.solve(replace(eno.problems.step(30), t_end=0.2), save_at=[0, 0.1])


def labels(*solutions, **options):
    ax = None
    for solution in solutions:
        ax = solution.plot(ax=ax, exact=False, **options)
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_several_fields_have_a_panel_each():
    fields = ["density", "Mach", "internal_energy", "sound_speed"]
    axes = tube().plot(fields)
    assert list(tube(30).plot(fields, ax=axes.reshape(2, 2))) == list(axes)
    for ax, field in zip(axes, fields, strict=True):
        assert ax.get_ylabel() == field.lower()
        assert np.array_equal(ax.lines[2].get_ydata(), tube(30)[field])
    assert [ax.get_legend() is None for ax in axes] == [False, True, True, True]
    first, second = step().plot(["density", "pressure"], norm=LogNorm())
    assert len(first.figure.axes) == 4
    assert second.collections[0].norm.vmax == np.nanmax(step()["pressure"])
    with pytest.raises(ValueError, match="as many axes as there are panels, 2, not 1"):
        tube().plot(fields[:2], ax=axes[0])
    with pytest.raises(ValueError, match="empty"):
        tube().plot([])


def test_runs_are_labelled_by_what_differs():
    hll = eno.FiniteVolume(eno.ENO(1), riemann="hll")
    assert labels(tube()) == ["fv-eno3, 20 cells"]
    assert labels(tube(), tube(30)) == ["20 cells", "30 cells"]
    assert labels(tube(), tube(20, "davis"), tube(20, hll)) == [
        "fv-eno3",
        "davis",
        "fv-eno1, riemann=hll",
    ]
    assert labels(tube(), tube(30, "davis")) == ["fv-eno3, 20 cells", "davis, 30 cells"]
    assert labels(*tube().frames) == ["t = 0", "t = 0.1"]
    assert labels(tube(cfl=0.2), tube(cfl=0.3)) == ["cfl = 0.2", "cfl = 0.3"]
    assert labels(tube(), tube()) == ["run 1", "run 2"]
    assert labels(tube(), tube(30), label="mine") == ["mine", "mine"]
    assert labels(tube(), eno.solve(replace(eno.problems.lax(20), t_end=0.2))) == ["sod", "lax"]


def test_titles_say_what_is_shared_and_the_users_stay():
    ax = tube().plot("pressure", ax=tube().plot())
    assert (ax.get_title(), ax.get_ylabel()) == ("t = 0.2", "density, pressure")
    assert tube().frames[1].plot(ax=ax).get_title() == ""
    ax = tube().plot(title="mine", xlim=(0.2, 0.9))
    ax.lines[-1].set_label("first")
    tube(30).plot(ax=ax)
    assert (ax.get_title(), ax.get_xlim()) == ("mine", (0.2, 0.9))
    assert ax.get_legend_handles_labels()[1] == ["exact", "first", "30 cells"]


def test_names_are_text():
    law = eno.LinearSystem(np.eye(2), variables=["$^$", r"_$\oops$"])
    solution = eno.solve(eno.Problem(law, eno.Grid((0, 1), cells=8), (1, 2), eno.Periodic(), 0))
    ax = solution.plot(solution.fields[1], ax=solution.plot())
    ax.figure.draw_without_rendering()
    assert len(ax.get_legend().get_texts()) == 2


def test_a_cut_follows_its_line():
    solution = eno.solve(replace(eno.problems.advection_2d((40, 50)), t_end=0))
    exact, cut = solution.plot(at=[(-0.5, -0.4), (0.1, 0.4), (0.1, 0.9)]).lines
    distance, values = cut.get_data()
    assert distance[0] + distance[-1] == pytest.approx(1.5)
    assert np.interp(1, distance, values) == pytest.approx(solution.sample("u", 0.1, 0.4), abs=1e-3)
    assert values == pytest.approx(exact.get_ydata(), abs=0.01)


def test_a_cut_shades_solids_and_leaves_a_gap_outside():
    ax = step().plot(at=[(-1, 0.1), (2, 0.1)])
    distance, values = ax.lines[0].get_data()
    assert np.array_equal(np.isfinite(values), (distance > 1) & (distance < 1.6))
    assert len(ax.patches) == 1
    for at, message in [
        ([(9, 9), (8, 8)], "no fluid"),
        ([(0, 0)] * 2, "no length"),
        ((0, 1), "two or more"),
    ]:
        with pytest.raises(ValueError, match=message):
            step().plot(at=at)


def test_keywords_of_a_profile():
    ax = tube().plot(yscale="log", exact=False, legend=False, figsize=(3, 2), ylim=(0.1, 2), c="r")
    assert (ax.get_yscale(), ax.get_ylim(), ax.get_xlim()) == ("log", (0.1, 2), (0, 1))
    assert ([line.get_color() for line in ax.lines], ax.get_legend()) == (["r"], None)
    assert ax.figure.get_size_inches().tolist() == [3, 2]
    assert tube().plot(exact={"ls": ":"}).lines[0].get_linestyle() == ":"
    assert tube().plot(xscale="log").get_xlim()[0] > 1e-4


@pytest.mark.parametrize("kind", ["color", "contour", "schlieren", "vectors"])
def test_keywords_of_a_picture(kind):
    assert len(step().plot(kind=kind, colorbar=False).figure.axes) == 1
    for norm in ("log", LogNorm(), BoundaryNorm([0.1, 1, 2, 3], 256)):
        ax = step().plot(kind=kind, norm=norm, colorbar={"label": "bar"}, xlim=(0, 1), aspect=2)
        assert (ax.figure.axes[1].get_ylabel(), ax.get_xlim(), ax.get_aspect()) == (
            "bar",
            (0, 1),
            2,
        )
    assert step().plot(kind=kind, clim=(0.5, 2)).collections[0].get_clim() == (0.5, 2)


def test_a_wrong_keyword_is_named_and_leaves_no_figure():
    with pytest.raises(TypeError, match="no keyword 'cmap'"):
        tube().plot(cmap="gray")
    with pytest.raises(TypeError, match="no keyword 'levels'"):
        step().animate(levels=3)
    with pytest.raises(ValueError, match="values above zero"):
        step().frames[0].plot("velocity_y", norm="log")
    assert not pyplot.get_fignums()


def test_a_film_keeps_one_scale_and_the_rest_of_the_figure(tmp_path):
    figure, (ax, other) = pyplot.subplots(2, dpi=30)
    marks = [one.plot([0, 1])[0] for one in (ax, other)]
    step().animate(ax=ax, norm="log", aspect=2).save(tmp_path / "a.gif")
    assert [one.lines[0] for one in (ax, other)] == marks
    assert (len(figure.axes), len(ax.collections), ax.get_title()) == (3, 3, "density at t = 0.2")
    assert ax.get_aspect() == 2
    every = [frame["density"] for frame in (*step().frames, step())]
    assert ax.collections[0].get_clim() == (np.nanmin(every), np.nanmax(every))
    assert isinstance(ax.collections[0].norm, LogNorm)


def test_a_film_of_profiles_keeps_its_limits_and_colours(tmp_path):
    film = tube().animate(["velocity", "pressure"], dpi=30, interval=200, repeat=False)
    axes = pyplot.gcf().axes
    limits = [ax.axis() for ax in axes]
    film.save(tmp_path / "a.gif")
    assert [ax.axis() for ax in axes] == limits
    assert limits[0][3] > tube()["velocity"].max()
    assert same_color([line.get_color() for line in axes[0].lines], ["0.2", "C0"])
    with Image.open(tmp_path / "a.gif") as gif:
        assert (gif.n_frames, gif.info["duration"]) == (3, 200)
    film.save(tmp_path / "a.html")
    assert (tmp_path / "a.html").read_text().count("data:image/png") == 3


def test_a_failed_write_leaves_the_earlier_file(tmp_path, monkeypatch):
    def stop(frame, total):
        if frame:
            raise KeyboardInterrupt

    def half_written(figure, path, **options):
        path.write_text("half")
        raise OSError("the disk is full")

    for name in ("a.gif", "a.png"):
        (tmp_path / name).write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        tube().animate(dpi=30).save(tmp_path / "a.gif", progress_callback=stop)
    monkeypatch.setattr(Figure, "savefig", half_written)
    with pytest.raises(OSError, match="full"):
        save_picture(tmp_path / "a.png")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"] * 2


def test_an_unusable_format_is_refused_first(tmp_path, monkeypatch):
    monkeypatch.setattr(animation.FFMpegWriter, "isAvailable", classmethod(lambda _: False))
    film = tube().animate()
    monkeypatch.setattr(Figure, "savefig", lambda *_, **__: 1 / 0)
    with pytest.raises(ValueError, match="needs the program ffmpeg"):
        film.save(tmp_path / "a.mp4")
    with pytest.raises(ValueError, match="film format 'txt'"):
        film.save(tmp_path / "a.txt")
    with pytest.raises(OSError, match="cannot write"):
        film.save(tmp_path / "missing" / "a.gif")
    with pytest.raises(ValueError, match="cannot write"):
        check_picture(tmp_path / "a.pgf")
    assert not list(tmp_path.iterdir())


def test_a_slider_steps_through_the_frames():
    slider, _, image = tube().interact("pressure", dpi=30).children
    seen = []
    for slider.value in (0, 1, 2, 0):
        seen.append(bytes(image.value))
    assert (slider.max, len(set(seen)), seen[0] == seen[-1]) == (2, 3, True)
    assert not pyplot.get_fignums()


def test_a_blast_is_drawn_from_its_start():
    start = eno.solve(replace(eno.problems.spherical_sedov(16), t_end=0))
    (line,) = start.plot().lines
    assert np.array_equal(line.get_ydata(), start["density"])


def test_a_norm_scales_a_profile():
    ax = tube().plot(norm=LogNorm(0.01, 3))
    assert (ax.get_yscale(), ax.get_ylim()) == ("log", (0.01, 3))
    tube().animate("velocity", ax=(ax := pyplot.subplots()[1]), norm="symlog", vmin=-1)
    assert (ax.get_yscale(), ax.get_ylim()[0]) == ("symlog", -1)
    assert ax.get_ylim()[1] > tube()["velocity"].max()


def test_the_studies_take_the_keywords_of_the_axes():
    ax = eno.convergence(eno.problems.sod, "davis", [10, 20]).plot(title="mine", legend=False)
    assert (ax.get_title(), ax.get_legend()) == ("mine", None)
    figure = eno.diagnostics(eno.problems.sod(10)).plot(xlim=(0, 1), figsize=(6, 2))
    assert ({ax.get_xlim() for ax in figure.axes}, figure.get_figwidth()) == ({(0, 1)}, 6)
