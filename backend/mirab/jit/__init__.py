"""All that touches Numba: the decorators, their cache, and what relies on its internals."""
