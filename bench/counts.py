"""Checks birook's answers against the published ones, for every instance that is quick enough."""

import os
from dataclasses import dataclass

from bench.page import Section, table
from bench.programs import BenchError, Birook, log


@dataclass(frozen=True)
class Series:
    name: str
    source: str
    # In ascending order of size.
    answers: dict[str, int]
    field: str = "solutions"


def numbered(prefix: str, first: int, terms: str, factor: int = 1) -> dict[str, int]:
    return {f"{prefix}{size}": factor * int(term) for size, term in enumerate(terms.split(), first)}


SHORTEST_RULERS = numbered("golomb:", 4, "6 11 17 25 34 44 55 72 85 106 127")
OPTIMAL_RULERS = numbered("golomb:", 4, "1 2 4 5 1 1 1 2 1 1 1", factor=2)
PAIRINGS = "1 1 0 0 26 150 0 0 17792 108144 0 0 39809640 326721800"
TRIPLES = "3 5 0 0 0 0 0 0 13440 54947 249280 0"
QUEENS = "1 0 0 2 10 4 40 92 352 724 2680 14200 73712 365596 2279184 14772512 95815104 666090624"
COSTAS = "1 2 4 12 40 116 200 444 760 2160 4368 7852 12828 17252 19612 21104 18276 15096"
INTERVALS = "1 2 4 4 8 24 32 40 120 296 648 1328 3200 9912 25592 55920 143192 510696 1451296 3497344"
PUBLISHED = (
    Series("langford:2,M", "A014552, doubled", numbered("langford:2,", 3, PAIRINGS, factor=2)),
    Series("langford:3,M", "A059107, doubled", numbered("langford:3,", 9, TRIPLES, factor=2)),
    Series("queens:N", "A000170", numbered("queens:", 1, QUEENS)),
    Series("costas:N", "A008404", numbered("costas:", 1, COSTAS)),
    Series("all-interval:N", "A006967", numbered("all-interval:", 1, INTERVALS)),
    Series("latin:N", "A002860", numbered("latin:", 1, "1 2 12 576 161280 812851200")),
    Series("magic:N", "A006052", numbered("magic:", 3, "1 880 275305224")),
    Series("golomb:N", "A003022", SHORTEST_RULERS, field="objective"),
    Series(
        "golomb:N,L",
        "A036501, doubled",
        {f"{name},{length}": OPTIMAL_RULERS[name] for name, length in SHORTEST_RULERS.items()},
    ),
)


def check_series(birook: Birook, series: Series, seconds: float) -> list[str]:
    """The instances that were checked: all up to the first that is too long for every core together."""
    checked = []
    goal = ["--all"] if series.field == "solutions" else []
    for problem, published in series.answers.items():
        if goal and birook.run("estimate", problem)["cpu_seconds"] > seconds * (os.cpu_count() or 1):
            break
        report = birook.run("solve", problem, *goal, "--time-limit", seconds)
        if not report["complete"]:
            break
        if report[series.field] != published:
            raise BenchError(f"{problem}: got {report[series.field]}, and OEIS has {published}")
        log(f"{problem}: {published} in {report['seconds']:.2f} s")
        checked.append(problem)
    return checked


def measure(birook: Birook, seconds: float) -> Section:
    rows = []
    for series in PUBLISHED:
        checked = check_series(birook, series, seconds)
        largest = [f"`{checked[-1]}`", f"{series.answers[checked[-1]]:,}"] if checked else ["", ""]
        rows.append([f"`{series.name}`", series.source, *largest, str(len(checked))])
    header = ["Family", "OEIS", "Largest checked", "Its answer", "Instances that agree"]
    return Section(table(header, rows, text_columns=3), [])
