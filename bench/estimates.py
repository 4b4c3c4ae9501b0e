"""How well `estimate`, the time left and `auto` do on searches of ten seconds or more.

Costs are CPU times, so that instances can run side by side.
"""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import product
from statistics import geometric_mean

from bench.page import Section, check, table
from bench.programs import BenchError, Birook, Json, log, require_same

# Each takes one thread at least ten seconds under `auto`, and not much more.
INSTANCES = (
    "langford:3,18",
    "langford:3,18 --break-symmetry",
    "langford:2,15 --break-symmetry",
    "queens:16",
    "all-interval:17 --break-symmetry",
    "costas:14 --break-symmetry",
    "costas:14 --break-symmetry --strengthen",
    "qg3:10",
    "qg4:10",
    "golomb:11,72",
    "golomb:11,73",
    "latin:7 --break-symmetry",
)
MODELS = ("c", "alldiff-c")
HEURISTICS = ("static", "sd-p", "sd-d", "sd-pd", "sd2-p", "sd2-d", "sd2-pd")
# A fixed choice is run in full only if it is estimated at less than this share of auto's time.
WORTH_RUNNING = 0.95


@dataclass(frozen=True)
class Outcome:
    instance: str
    choice: str
    seconds: float
    # Each of these is a ratio to the true figure.
    nodes: float
    core_seconds: float
    time_left: float
    # The share of the run's time that `estimate` took.
    estimate_share: float
    best_choice: str
    auto_over_best: float

    def row(self) -> list[str]:
        names = [f"`{name}`" for name in (self.instance, self.choice, self.best_choice)]
        ratios = [f"{r:.2f}×" for r in (self.nodes, self.core_seconds, self.time_left, self.auto_over_best)]
        return [*names, f"{self.seconds:.1f}", f"{self.estimate_share:.1%}", *ratios]


def flags(model: str, heuristic: str) -> list[str]:
    return ["--model", model, "--heuristic", heuristic]


def watched_run(birook: Birook, problem: list[str]) -> tuple[Json, float, float]:
    """Runs `auto` on one worker. Gives the report, the sampling time, and the time left at a quarter."""
    with birook.cluster(1) as cluster:
        access = ("--access", cluster.access)
        job, sampling = birook.costed(
            "submit", *problem, "--all", *flags("auto", "auto"), "--detach", *access
        )
        reports: list[Json] = []
        while not reports or reports[-1]["state"] == "running":
            time.sleep(0.4)
            reports.append(birook.run("status", job["job"], *access))
    if not reports[-1]["complete"]:
        raise BenchError(f"{problem} did not finish: {reports[-1]}")
    total = reports[-1]["seconds"]
    quarter = min(reports, key=lambda report: abs(report["seconds"] - total / 4))
    predicted = quarter["seconds_left"]["estimate"] if quarter["seconds_left"] else 0
    return reports[-1], sampling, predicted / (total - quarter["seconds"])


def study(birook: Birook, instance: str) -> Outcome:
    problem = instance.split()
    report, sampling, time_left = watched_run(birook, problem)
    choice, seconds = (report["model"], report["heuristic"]), report["cpu_seconds"]
    estimate, estimate_seconds = birook.costed("estimate", *problem, *flags(*choice))

    # Timed samples under another seed screen the fixed choices. Running them all would take hours.
    def screen(fixed: tuple[str, str]) -> float:
        return float(birook.run("estimate", *problem, *flags(*fixed), "--seed", 1)["cpu_seconds"])

    screened = {fixed: screen(fixed) for fixed in product(MODELS, HEURISTICS)}
    rival = min(screened, key=lambda fixed: screened[fixed])
    best, best_seconds = choice, seconds
    if rival != choice and screened[rival] < WORTH_RUNNING * estimate["cpu_seconds"]:
        other = birook.solve(*problem, "--all", *flags(*rival))
        require_same(instance, report, other, "solutions")
        if other["cpu_seconds"] < seconds:
            best, best_seconds = rival, other["cpu_seconds"]
    outcome = Outcome(
        instance=instance,
        choice=" ".join(choice),
        seconds=seconds,
        nodes=estimate["nodes"] / report["nodes"],
        core_seconds=estimate["cpu_seconds"] / seconds,
        time_left=time_left,
        estimate_share=estimate_seconds / seconds,
        best_choice=" ".join(best),
        auto_over_best=(sampling + seconds) / best_seconds,
    )
    log(str(outcome))
    return outcome


def measure(birook: Birook, jobs: int) -> Section:
    with ThreadPoolExecutor(jobs) as pool:
        outcomes = list(pool.map(lambda instance: study(birook, instance), INSTANCES))

    def close(*ratios: float) -> bool:
        return all(0.5 <= ratio <= 2 for ratio in ratios)

    header = ["Instance", "`auto` chose", "Best fixed choice", "Run, s", "Cost of `estimate`"]
    header += ["Estimated nodes", "Estimated time", "Time left at a quarter", "`auto` over best"]
    close_estimates = sum(close(o.nodes, o.core_seconds) for o in outcomes)
    verdicts = [
        check("The shortest run", min(o.seconds for o in outcomes), " s", least=10),
        check("The largest cost of `estimate`", 100 * max(o.estimate_share for o in outcomes), "%", most=10),
        check("Estimates of nodes and time within a factor of 2", close_estimates, "", least=10),
        check("Times left within a factor of 2", sum(close(o.time_left) for o in outcomes), "", least=10),
        check(
            "`auto` over best, geometric mean",
            geometric_mean(o.auto_over_best for o in outcomes),
            "×",
            most=1.5,
        ),
    ]
    return Section(table(header, [outcome.row() for outcome in outcomes], text_columns=3), verdicts)
