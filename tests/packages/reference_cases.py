"""Prints the reference cases as words and numbers, for test_reference.c.

A case is its name, its fields, and then `expect LOWER UPPER`, in which NaN
means infeasible. A field is its name, a count and as many numbers.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np

FOLDER = Path(__file__).parents[1] / "FastRate.Tests/Reference"
OBJECTIVES = ["sum-rate", "max-min", "proportional-fair", "energy-efficiency",
              "sum-energy-efficiency"]


def print_field(name: str, value: Any) -> None:
    numbers = np.ravel(value).astype(float).tolist()
    print(name, len(numbers), *numbers)


def print_case(problem: dict[str, Any], expected: dict[str, Any]) -> None:
    print(problem.pop("name").replace(" ", "-"))
    if "carriers" in problem:
        problem["gains"] = problem["carriers"]
        problem["carriers"] = len(problem["gains"])
    problem["links"] = np.shape(problem["gains"])[-1]
    problem["objective"] = OBJECTIVES.index(
        problem.get("objective", "sum-rate"))
    for budget in problem.pop("budgets", []):
        links = budget["links"]
        factors = budget.get("coefficients", [1] * len(links))
        print_field("budget", [budget["limit"], *links, *factors])
    for name, value in problem.items():
        print_field(name, value)
    print_field("expect", [expected.get(end, np.nan)
                           for end in ("lower", "upper")])


for file in ("cases.jsonl", "wider-cases.jsonl"):
    for line in (FOLDER / file).read_text().splitlines():
        print_case(**json.loads(line))
