"""A case as a table of nodes and arcs, in MCM for each step: the one statement of the water model."""
