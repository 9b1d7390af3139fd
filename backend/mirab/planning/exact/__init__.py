"""The best plan, and the bound that every other plan is measured against."""
