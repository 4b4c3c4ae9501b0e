"""Measures birook against its peers and its targets, and checks that all answers agree.

Needs Linux, a C and a C++ compiler, Gecode (libgecode-dev) and, for CP-SAT, the Python package ortools.
Run it on an idle machine. It fails if answers differ; a missed target is only shown as missed.
"""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from bench import counts, estimates, footprint, live_page, race, scaling, solutions
from bench.page import Section
from bench.programs import ROOT, BenchError, Birook, log

SPEED_PARTS = ["race", "enumerator", "scaling", "footprint", "live-page", "solutions"]
PAGES = dict.fromkeys(SPEED_PARTS, "performance.md") | {"estimates": "estimates.md", "counts": "problems.md"}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m bench", description=__doc__)
    option = parser.add_argument
    option("--part", nargs="+", choices=list(PAGES), default=SPEED_PARTS, help="default: those of speed")
    option("--family", nargs="+", choices=list(race.CASES), default=list(race.CASES), help="of the race")
    option(
        "--simd", nargs="+", choices=["avx512", "avx2", "scalar"], help="of the race; default: all that work"
    )
    option("--cpsat-seconds", type=float, default=5, help="CP-SAT's time limit; 0 leaves it out (default: 5)")
    option("--jobs", type=int, default=1, help="instances that the estimates part runs side by side")
    option("--count-seconds", type=float, default=60, help="counts: leave out those estimated to take longer")
    option("--birook", type=Path, help="the binary to measure; default: a fresh release build")
    option("--write", action="store_true", help="put the tables and the plot into the pages under docs/")
    return parser.parse_args()


def main() -> None:
    given = arguments()
    birook = Birook(given.birook.resolve()) if given.birook else Birook.build()
    parts: dict[str, Callable[[], Section]] = {
        "race": lambda: race.measure(
            birook, given.family, given.simd or birook.instruction_sets(), given.cpsat_seconds
        ),
        "enumerator": lambda: race.against_enumerator(birook),
        "scaling": lambda: scaling.measure(birook),
        "footprint": lambda: footprint.measure(birook),
        "live-page": lambda: live_page.measure(birook),
        "solutions": lambda: solutions.measure(birook),
        "estimates": lambda: estimates.measure(birook, max(1, given.jobs)),
        "counts": lambda: counts.measure(birook, given.count_seconds),
    }
    for part in given.part:
        log(f"measuring: {part}")
        section = parts[part]()
        print(section.markdown(), end="\n\n", flush=True)
        if given.write:
            section.write(ROOT / "docs" / PAGES[part], part)


if __name__ == "__main__":
    try:
        main()
    except BenchError as error:
        sys.exit(f"error: {error}")
