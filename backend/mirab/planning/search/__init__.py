"""The window search: a metaheuristic improves the controls, a few months at a time."""
