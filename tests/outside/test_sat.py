"""CaDiCaL reads the lab's DIMACS, and agrees with birook on satisfiability."""

import re
import subprocess

import pytest

from harness import PATIENCE, require

PERMUTATION = ["ne", "c", "ne-c-ne", "alldiff-c", "dual-ne"]
INJECTION = ["ne", "c", "c1", "c2", "c3", "c2-ne", "dual-ne"]
PROBLEMS = [
    (["langford:2,4"], PERMUTATION, True),
    (["langford:2,5"], PERMUTATION, False),
    (["queens:3"], PERMUTATION, False),
    (["queens:6"], PERMUTATION, True),
    (["magic:3"], PERMUTATION, True),
    (["qg3:4"], ["ne", "c"], True),
    (["qg3:5"], ["ne", "c"], False),
    (["golomb:4,6"], INJECTION[:-1], True),
    (["golomb:5,10"], INJECTION[:-1], False),
    (["--domains", "1,2 1,2 1,2 3..5 3..5"], PERMUTATION, False),
    (["--domains", "1,2 1,2 1,2"], PERMUTATION, False),
    (["--domains", "1,2 1,2 1,2", "--values", "5"], INJECTION, False),
    (["--domains", "1,2 1,2 1..5", "--constraint", "even(x1 + x3)"], INJECTION, True),
]


def cadical(dimacs):
    """The true Booleans of a model, or None if there is no model."""
    command = [require("cadical"), "-q", "--strict"]
    result = subprocess.run(
        command, input=dimacs, capture_output=True, text=True, check=False, timeout=PATIENCE
    )
    assert result.returncode in (10, 20), result.stdout + result.stderr
    lines = [line for line in result.stdout.splitlines() if line.startswith("v ")]
    return {word for line in lines for word in line.split()} if result.returncode == 10 else None


@pytest.mark.parametrize("encoding", ["direct", "support"])
@pytest.mark.parametrize(
    ("problem", "models", "satisfiable"), PROBLEMS, ids=[" ".join(p[0]) for p in PROBLEMS]
)
def test_cadical_agrees(birook, problem, models, satisfiable, encoding):
    for model in models:
        flags = ["lab", "cnf", *problem, "--model", model, "--encoding", encoding]
        assert (cadical(birook.run(*flags)) is not None) == satisfiable, model
        [ours] = birook.json(*flags, "--solve")
        assert ours["status"] == ("satisfiable" if satisfiable else "unsatisfiable"), model


def test_the_comments_turn_a_model_into_a_solution(birook):
    dimacs = birook.run("lab", "cnf", "queens:8")
    true = cadical(dimacs)
    meanings = re.findall(r"^c (\d+) x(\d+)=(\d+)$", dimacs, re.MULTILINE)
    queens = [(int(row), int(column)) for boolean, row, column in meanings if boolean in true]
    lines = zip(*[(row, column, row + column, row - column) for row, column in queens], strict=True)
    assert [len(set(taken)) for taken in lines] == [len(queens)] * 4 == [8] * 4
