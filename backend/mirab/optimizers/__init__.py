"""Minimisers over a box. They know nothing of water."""
