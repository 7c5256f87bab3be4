import pytest

import eno
from eno._schemes.names import SCHEMES, as_scheme


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("weno5", "the nearest are fv-weno5, fd-weno5"),
        ("FV_ENO3", "the nearest are fv-eno3"),
        ("wendroff", "the nearest is lax-wendroff"),
        ("galerkin", f"there are {len(SCHEMES)}, such as fv-eno1"),
        ("", "such as"),
    ],
)
def test_a_long_list_gives_the_nearest_few(name, advice):
    with pytest.raises(ValueError, match=advice) as caught:
        as_scheme(name)
    assert len(str(caught.value)) < 120


def test_a_dropped_letter_finds_every_scheme():
    for name in SCHEMES:
        with pytest.raises(ValueError, match=f" {name}(,|$)"):
            as_scheme(name[:1] + name[2:])


def test_a_short_list_is_given_whole():
    with pytest.raises(ValueError, match=r"choose from js, z, smooth \(did you mean smooth\?\)"):
        eno.WENO(5, "smoth")
