"""How it is discretised: finite volumes, finite differences, Riemann solvers and steppers."""
