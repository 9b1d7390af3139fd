"""What the release wrote."""

import gzip
import json
from pathlib import Path

FIXTURES = Path(__file__).parent / "fixtures"


def unpacked(name):
    return gzip.decompress((FIXTURES / f"{name}.gz").read_bytes())


def document(name):
    return json.loads(unpacked(f"{name}.json"))
