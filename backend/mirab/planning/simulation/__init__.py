"""The water model run forward, month by month, under a set of controls."""
