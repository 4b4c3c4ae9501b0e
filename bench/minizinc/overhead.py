"""What it costs to state a problem in MiniZinc, and how loading grows with a model."""

import json
from pathlib import Path

from bench.minizinc.solvers import Run, Solver
from bench.minizinc.solvers import measure as run_once
from bench.page import Section, check, table
from bench.programs import BenchError, Birook, require_same

MODELS = Path(__file__).resolve().parent / "models"
TWINS = [
    ("langford:3,15", "langford", ["copies=3", "n=15"]),
    ("queens:13", "queens", ["n=13"]),
    ("queens:13", "queens-pairs", ["n=13"]),
]
# Each block of the model has 130 variables.
BLOCKS = [10, 100]


def fastest(*command: object) -> Run:
    return min((run_once(*command) for _ in range(3)), key=lambda run: run.seconds)


def measure(birook: Birook, solver: Solver) -> Section:
    def solve(*arguments: object) -> Run:
        return fastest(birook.path, "solve", *arguments, "--threads", 1, "--json")

    rows, verdicts = [], []
    for problem, model, data in TWINS:
        built_in, plain = solve(problem), solve(solver.flatten([MODELS / f"{model}.mzn"], data), "--all")
        require_same(model, json.loads(plain.text), json.loads(built_in.text), "solutions", "fails")
        rows.append([f"{model}.mzn", problem, f"{built_in.seconds:.2f}", f"{plain.seconds:.2f}"])
        verdicts.append(check(f"{model}.mzn over {problem}", plain.seconds / built_in.seconds, "x", most=1.5))
    twins = table(["Model", "Built-in problem", "Built-in s", "MiniZinc s"], rows, text_columns=2)

    loads = [solve(solver.flatten([MODELS / "blocks.mzn"], [f"blocks={blocks}"])) for blocks in BLOCKS]
    if any(json.loads(load.text)["status"] != "satisfiable" for load in loads):
        raise BenchError("blocks.mzn has a solution, and birook found none")
    rows = [
        [f"{130 * blocks:,}", f"{load.seconds:.3f}", f"{load.megabytes:.0f}"]
        for blocks, load in zip(BLOCKS, loads, strict=True)
    ]
    growth = table(["Variables of blocks.mzn", "CPU s to the first solution", "Peak MB"], rows)
    verdicts += [
        check("Time for ten times the model", loads[1].seconds / loads[0].seconds, "x", most=10),
        check("Memory for ten times the model", loads[1].megabytes / loads[0].megabytes, "x", most=10),
    ]
    return Section(f"{twins}\n\n{growth}", verdicts)
