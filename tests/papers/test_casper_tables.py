"""Tables A and B of Casper (1990): errors of the point values at the cell centres."""

import pytest

import eno

STEPPERS = {3: "rk3", 4: "rk4-casper"}

# cells along x: {order: (Linf, L1)}. A's L1 entries at 32 are printed with two digits swapped.
TABLE_A = {
    8: {3: (1.559e-1, 3.890e-1), 4: (8.764e-2, 2.078e-1)},
    16: {3: (2.331e-2, 5.678e-2), 4: (1.021e-2, 1.605e-2)},
    32: {3: (3.002e-3, 7.267e-3), 4: (1.239e-3, 1.746e-3)},
    64: {3: (3.749e-4, 9.130e-4), 4: (1.390e-4, 1.237e-4)},
    128: {3: (4.666e-5, 1.142e-4), 4: (1.544e-5, 8.658e-6)},
}
TABLE_B = {
    8: {3: (3.765e-2, 4.938e-2), 4: (2.632e-2, 3.010e-2)},
    16: {3: (9.549e-3, 8.661e-3), 4: (4.373e-3, 3.834e-3)},
    32: {3: (2.111e-3, 1.237e-3), 4: (4.192e-4, 3.245e-4)},
    64: {3: (4.264e-4, 1.844e-4), 4: (4.374e-5, 2.497e-5)},
    128: {3: (8.988e-5, 2.783e-5), 4: (4.361e-6, 1.968e-6)},
}


def errors(make_problem, nx, order, cfl):
    ny = nx * 3 // 2
    solution = eno.solve(
        make_problem((nx, ny)),
        eno.FiniteVolume(eno.ENO(order, bias=1)),
        stepper=STEPPERS[order],
        dt=cfl / (nx / 2 + ny / 2),
    )
    return tuple(solution.error(norm, pointwise=True) for norm in ("linf", "l1"))


@pytest.mark.parametrize("order", [3, 4])
@pytest.mark.parametrize("nx", TABLE_A)
def test_table_a(nx, order):
    found = errors(eno.problems.advection_2d, nx, order, 2 / 3)
    assert found == pytest.approx(TABLE_A[nx][order], rel=0.01)


@pytest.mark.parametrize("order", [3, 4])
@pytest.mark.parametrize("nx", TABLE_B)
def test_table_b(nx, order):
    found = errors(eno.problems.burgers_2d, nx, order, 3 / 4)
    assert found == pytest.approx(TABLE_B[nx][order], rel=0.01)
