"""Races one birook thread against Gecode on a folder of MiniZinc models, and checks that the answers agree.

Also measures plain MiniZinc models against the built-in problems, and how loading grows with size.
Needs minizinc and fzn-gecode. It fails if answers differ; a missed target is only shown as missed.
"""

import argparse
import sys
from pathlib import Path

from bench.minizinc import overhead, race
from bench.minizinc.solvers import Solver
from bench.page import Section
from bench.programs import ROOT, BenchError, Birook


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m bench.minizinc", description=__doc__)
    option = parser.add_argument
    option("folder", type=Path, nargs="?", help="of models and data; without it there is no race")
    option("--list", type=Path, help="the instances to run, such as bench/minizinc/public.txt")
    option("--per-model", type=int, default=2, help="without --list: data files a model (default: 2)")
    option("--first", action="store_true", help="without --list: find one solution, instead of counting")
    option("--seconds", type=float, default=10, help="the time limit of each run (default: 10)")
    option("--race-only", action="store_true", help="leave out the built-in problems and the loading")
    option("--birook", type=Path, help="the binary to measure; default: a fresh release build")
    option("--write", action="store_true", help="put the tables into docs/performance.md")
    return parser.parse_args()


def main() -> None:
    given = arguments()
    birook = Birook(given.birook.resolve()) if given.birook else Birook.build()
    solver = Solver.birook(birook)

    def report(part: str, section: Section) -> None:
        print(section.markdown(), end="\n\n", flush=True)
        if given.write:
            section.write(ROOT / "docs" / "performance.md", part)

    if given.folder:
        folder = given.folder.resolve()
        cases = (
            race.listed(folder, given.list)
            if given.list
            else race.discovered(folder, given.per_model, given.first)
        )
        report("minizinc-race", race.measure(cases, solver, Solver.gecode(), given.seconds))
    if not given.race_only:
        report("minizinc-overhead", overhead.measure(birook, solver))


if __name__ == "__main__":
    try:
        main()
    except (BenchError, OSError) as error:
        sys.exit(f"error: {error}")
