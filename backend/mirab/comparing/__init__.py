"""Algorithms compared over several seeds, on systems and test problems."""
