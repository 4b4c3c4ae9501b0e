"""pdflatex compiles the tables of `sweep` and `reproduce`, alone and inside a document."""

import pytest

from harness import require, run

HOSTILE_NAME = "a_b&c%d#e$f{g}^~\\input x é∀🙂.fzn"
COMMANDS = {
    "reproduce": ["reproduce", "--max-fails", "1000"],
    "sweep": ["sweep", "langford:3,9..12", "--model", "c,alldiff-c", "--heuristic", "sd-pd,sd2-d"],
    "unfinished": ["sweep", "queens:6", "queens:40", "--time-limit", "200ms"],
    "names": ["sweep", HOSTILE_NAME],
}


@pytest.mark.parametrize("name", COMMANDS)
def test_the_tables_compile(birook, name, tmp_path):
    (tmp_path / HOSTILE_NAME).write_text("var 1..3: x :: output_var;\nsolve satisfy;\n")
    code = 3 if name == "unfinished" else 0
    (tmp_path / "tables.tex").write_text(
        birook.run(*COMMANDS[name], "--format", "latex", cwd=tmp_path, code=code)
    )
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\begin{document}\input{tables}\typeout{the paper goes on}\end{document}"
    )
    for job in ("tables", "paper"):
        flags = ["-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape"]
        log = run(require("pdflatex"), *flags, job, cwd=tmp_path, errors="replace")
        assert (tmp_path / f"{job}.pdf").stat().st_size > 0
        assert ("the paper goes on" in log) == (job == "paper")
        assert "Overfull" not in log, log
