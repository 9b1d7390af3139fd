"""The water model as linear and quadratic programs."""
