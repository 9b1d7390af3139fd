"""From a case to an audited plan."""
