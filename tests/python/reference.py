"""Reads the reference cases as keywords."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parents[1] / "FastRate.Tests/Reference"
Fields = dict[str, Any]


def reference_cases(file: str) -> Iterator[tuple[Fields, Fields]]:
    """Each problem, and what is expected of it."""
    for line in (FOLDER / file).read_text().splitlines():
        case = json.loads(line)
        yield ({re.sub("([A-Z])", r"_\1", name).lower(): value
                for name, value in case["problem"].items()}, case["expected"])
