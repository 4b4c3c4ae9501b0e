"""One birook thread against Gecode, CP-SAT and the Langford enumerator."""

import sys
from dataclasses import dataclass
from statistics import geometric_mean, median

from bench import programs
from bench.page import Section, check, table
from bench.plot import ratio_plot
from bench.programs import Birook, Json, log, require_same, result, start

ENCODINGS = {"c": ("counts", "booleans"), "alldiff-c": ("distinct", "channel")}
COPY_DISTANCES = (1, 2, 4, 8)
TUNING_SECONDS = 0.1
# The least ratios to Gecode: L(3,14) under `c` and `alldiff-c`, the families' geometric mean, and the worst.
TARGETS = {"avx512": (50, 20, 20, 8), "avx2": (25, 12, 12, 5)}


@dataclass(frozen=True)
class Case:
    problem: str
    # The solutions to find; 0 for all.
    limit: int = 0
    # How many equivalent ways the Gecode peer has to post the side constraints.
    sides: int = 1

    def __str__(self) -> str:
        return self.problem + (f" --limit {self.limit}" if self.limit else "")


# An instance of each family that takes Gecode two seconds or more, and L(3,14).
CASES = {
    "langford3": Case("langford:3,14"),
    "langford2": Case("langford:2,12", limit=100_000),
    "sport": Case("sport:10", limit=200),
    "qg3": Case("qg3:9", sides=2),
    "qg4": Case("qg4:9", sides=2),
    "golomb": Case("golomb:10,56"),
    "magic": Case("magic:5", limit=1000),
    "queens": Case("queens:14"),
    "all-interval": Case("all-interval:14", sides=2),
    "costas": Case("costas:11", sides=2),
}


@dataclass(frozen=True)
class Heat:
    """One instance under one model. Gecode and birook searched the same tree."""

    fails: int
    gecode: float
    setting: str
    birook: dict[str, float]

    def ratio(self, simd: str) -> float:
        return self.gecode / self.birook[simd]


def fastest_gecode(case: Case, model: str) -> tuple[Json, str]:
    """Tries the postings, then the copy distances, on the start of the tree, and runs the best."""

    def search(setting: tuple[str, int, int], nodes: int) -> Json:
        return result(start(programs.gecode(), case.problem, *setting, case.limit, nodes))

    postings = [(encoding, side, 1) for encoding in ENCODINGS[model] for side in range(case.sides)]
    pilot = search(postings[0], 500)
    nodes = max(1, round(TUNING_SECONDS * pilot["nodes"] / pilot["seconds"]))
    encoding, side, _ = min(postings, key=lambda setting: search(setting, nodes)["seconds"])
    settings = [(encoding, side, distance) for distance in COPY_DISTANCES]
    best = min(settings, key=lambda setting: search(setting, nodes)["seconds"])
    return search(best, 0), "{} {} {}".format(*best)


def heat(birook: Birook, case: Case, model: str, simds: list[str]) -> tuple[Heat, Json]:
    theirs, setting = fastest_gecode(case, model)
    goal = ["--limit", case.limit] if case.limit else ["--all"]
    seconds = {}
    for simd in simds:
        # Short runs are the noisy ones, so they are repeated.
        times: list[float] = []
        while len(times) < 5 and sum(times) < 0.4:
            ours = birook.solve(case.problem, *goal, "--model", model, "--heuristic", "sd-pd", simd=simd)
            require_same(
                f"{case} under {model} against Gecode", ours, theirs, "complete", "solutions", "fails"
            )
            times.append(ours["seconds"])
        seconds[simd] = median(times)
    log(f"{case} {model}: Gecode {theirs['seconds']:.2f} s ({setting}), birook {seconds}")
    return Heat(theirs["fails"], theirs["seconds"], setting, seconds), theirs


def other_peers(case: Case, answer: Json, cpsat_seconds: float) -> list[str]:
    """The times of CP-SAT and of the enumerator, which search trees of their own."""
    name, sizes = case.problem.split(":")
    commands: dict[int, list[object]] = {}
    if cpsat_seconds > 0:
        commands[0] = [sys.executable, programs.PEERS / "cpsat.py", case.problem, case.limit, cpsat_seconds]
    if name == "langford" and not case.limit:
        commands[1] = [programs.enumerator(), *sizes.split(",")]
    cells = ["", ""]
    for column, command in commands.items():
        theirs = result(start(*command))
        if theirs["complete"]:
            require_same(f"{case} against {command[:2]}", answer, theirs, "solutions")
        cells[column] = f"{theirs['seconds']:.2f}" if theirs["complete"] else f"over {cpsat_seconds:g}"
    return cells


def verdicts(heats: dict[tuple[str, str], Heat], simds: list[str]) -> list[list[str]]:
    rows = []
    for simd in (simd for simd in simds if simd in TARGETS):
        langford, langford_alldiff, mean, worst = TARGETS[simd]
        for model, target in (("c", langford), ("alldiff-c", langford_alldiff)):
            if found := heats.get(("langford3", model)):
                rows.append(check(f"L(3,14), `{model}`, {simd}", found.ratio(simd), "×", least=target))
        ratios = {family: found.ratio(simd) for (family, model), found in heats.items() if model == "c"}
        slowest = min(ratios, key=lambda family: ratios[family])
        label = f"Geometric mean of {len(ratios)} families, `c`, {simd}"
        rows.append(check(label, geometric_mean(ratios.values()), "×", least=mean))
        rows.append(check(f"The worst family ({slowest}), {simd}", ratios[slowest], "×", least=worst))
    return rows


def measure(birook: Birook, families: list[str], simds: list[str], cpsat_seconds: float) -> Section:
    heats, rows = {}, []
    for family in families:
        case = CASES[family]
        for model in ENCODINGS:
            # Outside L(3,14), `alldiff-c` only shows whether Gecode has a faster model, so one set will do.
            timed = simds if model == "c" or family == "langford3" else simds[:1]
            found, answer = heat(birook, case, model, timed)
            heats[family, model] = found
            ours = [f"{found.birook[s]:.3f} ({found.ratio(s):.1f}×)" if s in timed else "" for s in simds]
            peers = other_peers(case, answer, cpsat_seconds) if model == "c" else ["", ""]
            rows.append([f"`{case}`", f"`{model}`", f"{found.fails:,}", f"{found.gecode:.2f}", *ours, *peers])
    header = [
        "Instance",
        "Model",
        "Fails",
        "Gecode, s",
        *(f"{simd}, s" for simd in simds),
        "CP-SAT, s",
        "By hand, s",
    ]
    ratios = {CASES[f].problem: {simd: heats[f, "c"].ratio(simd) for simd in simds} for f in families}
    text = table(header, rows, text_columns=2)
    return Section(text, verdicts(heats, simds), ratio_plot(ratios))


def against_enumerator(birook: Birook) -> Section:
    """birook at its own choice of model and heuristic, sampling included."""
    flags = ["--model", "auto", "--heuristic", "auto", "--strengthen", "--threads", "1"]
    ours, seconds = birook.timed("solve", "langford:3,17", *flags)
    theirs = result(start(programs.enumerator(), 3, 17))
    require_same("langford:3,17 against the enumerator", ours, theirs, "complete", "solutions")
    rows = [
        [f"birook (`auto` chose `{ours['model']}`, `{ours['heuristic']}`)", f"{seconds:.1f}"],
        ["Bit-mask enumerator", f"{theirs['seconds']:.1f}"],
    ]
    verdict = check("L(3,17), time over the enumerator's", seconds / theirs["seconds"], "×", most=2)
    return Section(
        table([f"Counting the {ours['solutions']:,} solutions of L(3,17)", "Seconds"], rows), [verdict]
    )
