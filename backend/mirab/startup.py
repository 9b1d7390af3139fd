"""What makes Mirab's own processes start and end sooner."""

import atexit
import gc


def spare_the_collector() -> None:
    """Loading libraries makes a million objects that all stay, which the collector would search again and again."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
