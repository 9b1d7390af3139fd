"""The window search: a metaheuristic improves the controls, a few steps at a time."""
