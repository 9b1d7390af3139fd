"""The fast path for plain river trees: many scenarios in vector registers, and a rule's fitting."""
