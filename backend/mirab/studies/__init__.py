"""The decision tools. `orders` and `results` load no compiler; each other module computes one kind."""
