"""birook with the real MiniZinc, as its front end and as its solver."""

import os
import re
import signal
import subprocess

import pytest

from harness import PATIENCE, ROOT, require, run, until

CHAIN = ROOT / "examples" / "square-chain.mzn"
CHAIN_OF_15 = "8 - 1 - 15 - 10 - 6 - 3 - 13 - 12 - 4 - 5 - 11 - 14 - 2 - 7 - 9"
# Any order is a solution, and no search proves one best in a lifetime.
ENDLESS = """array [1..40] of var 1..40: p; constraint all_different(p);
solve :: int_search(p, input_order, indomain_min)
  maximize sum (i in 1..39) (abs(p[i] - p[i + 1]) * (i mod 7));"""


@pytest.fixture
def minizinc(birook, tmp_path, monkeypatch):
    """The words that run MiniZinc with birook, installed into a home folder of the test's own."""
    monkeypatch.setenv("HOME", str(tmp_path / "home é"))
    birook.run("minizinc", "install")
    return [require("minizinc"), "--solver", "birook"]


@pytest.fixture
def model(tmp_path):
    def write(text, name="model.mzn"):
        (tmp_path / name).write_text(f'include "globals.mzn";\n{text}\n')
        return tmp_path / name

    return write


def refusal(binary, *arguments, code=2, **environment):
    words = [binary, "solve", *arguments]
    result = subprocess.run(words, capture_output=True, text=True, check=False, env=os.environ | environment)
    assert result.returncode == code, result.stderr
    return result.stderr


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("array [-1..3] of var int: s; constraint circuit(s);", 24),
        ("array [2..4] of var -3..9: f; array [-3..-1] of var int: g; constraint inverse(f, g);", 6),
        ("array [0..4] of var 0..4: p; constraint inverse(p, p);", 26),
        ("array [1..0] of var 1..2: e; constraint inverse(e, e) /\\ circuit(e) /\\ all_different(e);", 1),
        ("array [1..2, 1..0] of var bool: none; var bool: b;", 2),
        ("var 1..4: p; var 1..4: q; constraint table([q, p, q], [|1, 2, 1|2, 2, 3|4, 1, 4|]);", 2),
        ("array [1..2] of var bool: b; constraint table(b, [|true, false|false, false|]);", 2),
        ("var 1..3: p; var int: u = p * p; var int: v = 2 * p; constraint all_different([u, v]);", 2),
        ("array [1..3] of var 0..2: x; constraint alldifferent_except_0(x);", 13),
        ("array [1..4] of var 1..3: x; constraint global_cardinality(x, [1, 2], [2, 1]);", 12),
        ("array [1..3] of var 1..3: x; constraint global_cardinality_closed(x, [1, 3], [0, 1], [2, 3]);", 7),
        ("array [1..3] of var 1..2: x; var 1..2: y; constraint count(x, y) = 2 /\\ count(x, 1) > 1;", 3),
        ("array [0..4] of var 1..2: x; constraint regular(x, 2, 2, [|1, 2|1, 0|], 1, {1, 2});", 13),
        ("array [1..3] of var 1..3: x; constraint max(x) - min(x) = 1;", 12),
        ("var set of 1..4: s; var set of 1..4: t; constraint card(s) = 2 /\\ t subset s;", 24),
        (
            "var 1..3: p; var 1..3: q; var bool: b; constraint b <-> all_different([p, q, 2]); constraint b;",
            2,
        ),
        ("var 1..3: p; constraint let { var 0..5: slack } in p + slack >= 3;", 3),
        ("var 1..2: p; constraint p > 2;", 0),
    ],
)
def test_counts(birook, minizinc, model, text, count):
    path = model(f"{text} solve satisfy;")
    assert birook.json("solve", path, "--all")["solutions"] == count
    printed = run(*minizinc, path, "-a", "--non-unique")
    assert printed.count("----------") == count
    assert printed.endswith("==========\n" if count else "=====UNSATISFIABLE=====\n")


def test_solve_prints_through_the_output_item(birook):
    assert f"\n{CHAIN_OF_15}\n" in birook.run("solve", CHAIN, "-D", "n=15")


def test_the_dual_view_applies(birook):
    primal, both = (
        birook.json("solve", CHAIN, "-Dn=25", "--all", "--heuristic", name) for name in ("sd-p", "sd2-pd")
    )
    assert primal["solutions"] == both["solutions"] == 10
    assert primal["fails"] != both["fails"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "latin-1", "utf-16"])
def test_files_as_people_save_them(birook, tmp_path, encoding):
    folder = tmp_path / "mes modèles"
    folder.mkdir()
    (folder / "goal.mzn").write_text("solve maximize x;")
    files = {"É.MZN": '% café\ninclude "goal.mzn";\nint: n;\nvar 1..n: x;\n', "d 1.DZN": "% été\nn = 7;\n"}
    for name, text in files.items():
        (folder / name).write_text(text, encoding=encoding, newline="\r\n")
    assert birook.json("solve", *files, cwd=folder)["objective"] == 7


def test_refusals_name_the_cause(binary, model):
    require("minizinc")
    broken = model("var 1..3: x\nsolve satisfy;")
    assert f"{broken}:3" in refusal(binary, broken)
    assert "`speed` is a float" in refusal(binary, model("var 0.0..1.0: speed; solve satisfy;"))
    assert "`mine`" in refusal(binary, model("predicate mine(var int: x); var 1..3: x; constraint mine(x);"))
    assert "apt install minizinc" in refusal(binary, CHAIN, code=1, PATH="")


def test_standard_flags(minizinc):
    def chains(*flags):
        return run(*minizinc, CHAIN, "-D", "n=25", *flags)

    first, three, every = chains(), chains("-n", 3, "-r", 7, "-f"), chains("-a", "-p", 2)
    assert [text.count("----------") for text in (first, three, every)] == [1, 3, 10]
    assert three.startswith(first) and every.startswith(three)
    assert "=====" not in three
    assert chains("-n", 11) == every
    statistics = chains("-a", "-s", "-v", "--formulation", "alldiff", "--heuristic", "sd-p")
    for name in ("nodes", "failures", "solveTime", "peakDepth"):
        assert f"%%%mzn-stat: {name}=" in statistics


def test_optimisation_prints_the_best_or_each_improvement(minizinc, model):
    path = model("var 1..4: x; solve :: int_search([x], input_order, indomain_min) maximize x;")
    assert run(*minizinc, path) == "x = 4;\n----------\n==========\n"
    assert re.findall(r"\d", run(*minizinc, path, "-a", "-p", 1)) == list("1234")


def test_a_time_limit_gives_the_best_so_far(minizinc, model):
    printed = run(*minizinc, model(ENDLESS), "--solver-time-limit", 3000, "-p", 1)
    assert printed.endswith("----------\n")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_gives_the_best_so_far(binary, birook, minizinc, model, cluster, tmp_path, stop):
    cluster.worker("a")
    run(*minizinc, "-c", model(ENDLESS), "--fzn", tmp_path / "flat.fzn")
    words = [binary, "minizinc", "run", "--access", cluster.access, tmp_path / "flat.fzn"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        try:
            until(lambda: any(job["solution"] for job in birook.json("jobs")), "there is a solution")
        finally:
            process.send_signal(stop)
        printed, _ = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0
    assert printed.startswith("p = array1d(1..40, [") and printed.endswith("----------\n")


def test_a_cluster_gives_the_same_solutions_and_fails(birook, minizinc, cluster):
    cluster.worker("a")
    cluster.worker("b")
    arguments = [CHAIN, "-D", "n=25"]
    assert run(*minizinc, *arguments, "-a", "--access", cluster.access) == run(*minizinc, *arguments, "-a")
    alone = birook.json("solve", *arguments, "--all", "--threads", 1)
    assert birook.status(1)["fails"] == alone["fails"]

    job = birook.submit(CHAIN, "-D", "n=15")
    assert CHAIN_OF_15 in birook.run("watch", job)


def test_a_model_in_the_current_folder_draws_no_warning(binary, model):
    path = model("var 1..2: a; solve satisfy;")
    ran = subprocess.run(
        [binary, "solve", path.name], cwd=path.parent, capture_output=True, text=True, check=True
    )
    assert "Warning" not in ran.stderr
