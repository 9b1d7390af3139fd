"""The case: its schema, calendar and validation."""
