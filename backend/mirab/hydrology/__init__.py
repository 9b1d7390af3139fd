"""Statistics of flows and supplies."""
