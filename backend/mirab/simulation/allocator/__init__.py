"""The step allocator: each step of any network as a small program, whose aims come in a strict order."""
