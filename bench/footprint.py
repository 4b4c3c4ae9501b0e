"""Start-up time, and how the cost of a node and the memory grow with the matrix."""

import time
from statistics import median

from bench.page import Section, check, table
from bench.programs import Birook, peak_megabytes, result

# A usual instance and one ten times its size, whose matrix has a hundred times the cells.
PAIRS = (("queens:15", "queens:150"), ("langford:3,15", "langford:3,150"))
MATRIX_GROWTH = 100


def cost(birook: Birook, problem: str) -> tuple[float, float]:
    """Microseconds a node and peak megabytes, over at most two seconds of search."""
    process = birook.start("solve", problem, "--all", "--threads", 1, "--time-limit", "2s")
    megabytes = 0.0
    while process.poll() is None:
        megabytes = max(megabytes, peak_megabytes(process.pid))
        time.sleep(0.02)
    report = result(process)
    return 1e6 * report["seconds"] / report["nodes"], megabytes


def measure(birook: Birook) -> Section:
    startup = median(birook.timed("solve", "langford:2,4")[1] for _ in range(21))
    rows, verdicts = [], [check("`solve langford:2,4`, the whole process", 1000 * startup, " ms", most=50)]
    for pair in PAIRS:
        costs = {problem: cost(birook, problem) for problem in pair}
        rows += [
            [f"`{problem}`", f"{node:.2f}", f"{memory:.1f}"] for problem, (node, memory) in costs.items()
        ]
        for what, usual, large in zip(("Cost of a node", "Memory"), *costs.values(), strict=True):
            verdicts.append(
                check(f"{what}, `{pair[1]}` over `{pair[0]}`", large / usual, "×", most=MATRIX_GROWTH)
            )
    return Section(table(["Instance", "µs a node", "Peak MB"], rows), verdicts)
