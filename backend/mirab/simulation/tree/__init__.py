"""The fast path for plain river trees: many scenarios in vector registers, a rule's fitting, and the window search."""
