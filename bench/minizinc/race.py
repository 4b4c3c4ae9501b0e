"""One birook thread against Gecode on other people's models."""

import re
import statistics
from dataclasses import dataclass
from pathlib import Path

from bench.minizinc.solvers import Run, Solver, objective
from bench.page import Section, check, table
from bench.programs import BenchError, log

# Shorter runs of Gecode mostly time its start.
LEAST_SECONDS = 1.0


@dataclass(frozen=True)
class Case:
    files: list[Path]
    data: list[str]
    first_only: bool

    @property
    def name(self) -> str:
        return " ".join([*(file.stem for file in self.files), *self.data])


def listed(folder: Path, listing: Path) -> list[Case]:
    """A line holds files under `folder`, any `name=value`, and `first` if not all solutions are wanted."""
    lines = [line.split("#")[0].split() for line in listing.read_text().splitlines()]
    return [
        Case(
            [folder / word for word in words if word.endswith("zn")],
            [word for word in words if "=" in word],
            "first" in words,
        )
        for words in lines
        if words
    ]


def discovered(folder: Path, per_model: int, first_only: bool) -> list[Case]:
    """Every model under `folder`, with the smallest data files at or below its own folder."""
    cases = []
    for model in sorted(folder.rglob("*.mzn")):
        if re.search(r"^\s*solve\b", model.read_text(errors="replace"), re.MULTILINE):
            data = sorted(model.parent.rglob("*.dzn"), key=lambda file: (file.stat().st_size, file))
            cases += [
                Case(files, [], first_only)
                for files in [[model, file] for file in data[:per_model]] or [[model]]
            ]
    return cases


def solve_item(flat: Path) -> str:
    return flat.read_text().rsplit("\nsolve", 1)[-1]


def answer(run: Run, flat: Path, first_only: bool) -> str | None:
    """`None` if the solver did not finish."""
    solutions = run.text.count("----------\n")
    goal = objective(solve_item(flat))
    if "=====UNSATISFIABLE=====" in run.text:
        return "unsatisfiable"
    if first_only and not goal:
        return "satisfiable" if solutions else None
    if "==========" not in run.text:
        return None
    if goal:
        values = re.findall(rf"^{re.escape(goal)} = (-?\d+);", run.text, re.MULTILINE)
        return f"optimum {values[-1] if values else goal}"
    return f"count {solutions}"


@dataclass(frozen=True)
class Outcome:
    case: Case
    ours: Run
    theirs: Run
    our_answer: str | None
    their_answer: str | None
    same_search: bool

    @property
    def speedup(self) -> float:
        return self.theirs.seconds / self.ours.seconds

    @property
    def is_timed(self) -> bool:
        """If birook did not finish, its time so far counts, which overstates the speed-up."""
        return self.same_search and self.their_answer is not None and self.theirs.seconds > LEAST_SECONDS

    def row(self) -> list[str]:
        def seconds(run: Run, given: str | None) -> str:
            return f"{run.seconds:.2f}" if given else f"over {run.seconds:.1f}"

        return [
            self.case.name,
            self.our_answer or self.their_answer or "unknown",
            "same" if self.same_search else "own",
            f"{self.theirs.statistic('nodes'):,}",
            f"{self.ours.statistic('nodes'):,}",
            seconds(self.theirs, self.their_answer),
            seconds(self.ours, self.our_answer),
            f"{'' if self.our_answer else 'under '}{self.speedup:.1f}" if self.is_timed else "",
        ]


def race(case: Case, birook: Solver, gecode: Solver, seconds: float) -> Outcome:
    runs, answers = [], []
    for solver in (gecode, birook):
        flat = solver.flatten(case.files, case.data)
        counts = not case.first_only and "satisfy" in solve_item(flat)
        runs.append(solver.run(flat, ["-a"] if counts else [], seconds))
        answers.append(answer(runs[-1], flat, case.first_only))
    same_search = "_search(" in solve_item(flat) and not re.search("replaced|ignored", runs[1].warnings)
    return Outcome(case, runs[1], runs[0], answers[1], answers[0], same_search)


def measure(cases: list[Case], birook: Solver, gecode: Solver, seconds: float) -> Section:
    outcomes, left_out = [], []
    for case in cases:
        try:
            outcomes.append(race(case, birook, gecode, seconds))
            log(" | ".join(outcomes[-1].row()))
        except BenchError as error:
            left_out.append(f"- {case.name} could not be run: {str(error).splitlines()[-1]}")
            log(left_out[-1])
    finished = [outcome for outcome in outcomes if outcome.our_answer and outcome.their_answer]
    for outcome in finished:
        if outcome.our_answer != outcome.their_answer:
            raise BenchError(f"{outcome.case.name}: {outcome.our_answer}, but Gecode: {outcome.their_answer}")

    # Finding one solution is no count, optimum or proof.
    agreed = {outcome.case.files[0] for outcome in finished if outcome.our_answer != "satisfiable"}
    verdicts = [check("Models with Gecode's count, optimum or unsatisfiable", len(agreed), "", least=25)]
    if speedups := [outcome.speedup for outcome in outcomes if outcome.is_timed]:
        verdicts += [
            check(
                f"Speed-up, geometric mean of {len(speedups)}",
                statistics.geometric_mean(speedups),
                "x",
                least=3,
            ),
            check("Least speed-up", min(speedups), "x", least=0.5),
        ]
    header = [
        "Instance",
        "Answer",
        "Search",
        "Gecode nodes",
        "birook nodes",
        "Gecode s",
        "birook s",
        "Speed-up",
    ]
    models = {case.files[0] for case in cases}
    summary = (
        f"Tried {len(cases)} instances of {len(models)} models, for at most {seconds:g} s each; both solvers "
        f"finished {len(finished)}. Times are CPU seconds of the whole process, without flattening. A "
        f"speed-up is given where both follow the same annotations and Gecode takes over {LEAST_SECONDS:g} s."
    )
    figures = table(header, [outcome.row() for outcome in outcomes], text_columns=3)
    return Section("\n\n".join(filter(None, [summary, figures, "\n".join(left_out)])), verdicts)
