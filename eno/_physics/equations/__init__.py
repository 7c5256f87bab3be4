"""The conservation laws: for each, its variables, its fields and its kernels."""
