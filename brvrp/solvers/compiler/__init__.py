"""What stands behind `solvers.jit`: with `solvers.reference`, all that depends on Numba's internals."""
