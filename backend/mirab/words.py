"""Numbers and lists as a reader sees them."""

import math
from collections.abc import Sequence


def number(value: float, digits: int = 4) -> str:
    """To so many significant digits, but with every digit before the point."""
    if value and not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits - 1}e}"
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0) if value else 0
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def percent(share: float) -> str:
    """Never rounded to 0% or 100%, which would claim too much."""
    if 0 < share < 0.00001:
        return "under 0.001%"
    if 0.9995 <= share < 1:
        return "over 99.9%"
    return f"{number(100 * share, 2 if share < 0.1 else 3)}%"


def count(amount: int, noun: str) -> str:
    plural = "studies" if noun == "study" else f"{noun}s"
    return f"{amount:,} {noun if amount == 1 else plural}"


def listed(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)
