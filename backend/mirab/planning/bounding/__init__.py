"""A proven bound for an objective with power in it. docs/hydropower.md has the proof."""
