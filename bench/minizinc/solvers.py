"""Flattens models for birook and for Gecode, and runs each on its own FlatZinc."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from bench.programs import BUILD, BenchError, Birook, output, start

CACHE = BUILD / "minizinc"
VARS, INTS = "array [int] of var int", "array [int] of int"

# The library that Debian ships for Gecode 6.2 predates MiniZinc's `fzn_` names, so every global would be
# decomposed, which would flatter birook. For each global: its parameters, and Gecode's native constraint
# with its parameters and arguments, where those differ.
GECODE_GLOBALS: dict[str, tuple[str, str, str, str]] = {
    "all_different_int": (f"{VARS}: x", "all_different_int", "", "x"),
    "inverse": (
        f"{VARS}: f, {VARS}: g",
        "inverse_offsets",
        f"{VARS}: f, int: a, {VARS}: g, int: b",
        "f, min(index_set(f)), g, min(index_set(g))",
    ),
    "table_int": (
        f"{VARS}: x, array [int, int] of int: t",
        "gecode_table_int",
        f"{VARS}: x, {INTS}: t",
        "x, array1d(t)",
    ),
    "circuit": (f"{VARS}: x", "gecode_circuit", f"int: first, {VARS}: x", "min(index_set(x)), x"),
    "count_eq": (f"{VARS}: x, var int: y, var int: n", "count", "", "x, y, n"),
    "global_cardinality": (f"{VARS}: x, {INTS}: v, {VARS}: n", "gecode_global_cardinality", "", "x, v, n"),
    "global_cardinality_closed": (
        f"{VARS}: x, {INTS}: v, {VARS}: n",
        "gecode_global_cardinality_closed",
        "",
        "x, v, n",
    ),
    "global_cardinality_low_up": (
        f"{VARS}: x, {INTS}: v, {INTS}: a, {INTS}: b",
        "global_cardinality_low_up",
        "",
        "x, v, a, b",
    ),
    "global_cardinality_low_up_closed": (
        f"{VARS}: x, {INTS}: v, {INTS}: a, {INTS}: b",
        "global_cardinality_low_up_closed",
        "",
        "x, v, a, b",
    ),
    "regular": (
        f"{VARS}: x, int: q, int: s, array [int, int] of int: d, int: start, set of int: final",
        "gecode_regular",
        f"{VARS}: x, int: q, int: s, {INTS}: d, int: start, set of int: final",
        "x, q, s, array1d(d), start, final",
    ),
    "lex_less_int": (f"{VARS}: x, {VARS}: y", "array_int_lt", "", "x, y"),
    "lex_lesseq_int": (f"{VARS}: x, {VARS}: y", "array_int_lq", "", "x, y"),
    "cumulative": (f"{VARS}: s, {VARS}: d, {VARS}: r, var int: b", "cumulatives", "", "s, d, r, b"),
}
# Some native names are taken in the standard library, so all are flattened under this prefix, which is
# then cut from the FlatZinc.
NATIVE = "native_"


@dataclass(frozen=True)
class Run:
    """What one solver printed, and what that cost."""

    text: str
    warnings: str
    seconds: float
    megabytes: float

    def statistic(self, name: str) -> int:
        found = re.findall(rf"%%%mzn-stat: {name}=(\d+)", self.text)
        return int(found[-1]) if found else 0


def measure(*command: object) -> Run:
    """Runs a program to its end. The seconds are those of the CPU, in all its threads."""
    with tempfile.TemporaryFile("w+") as text, tempfile.TemporaryFile("w+") as warnings:
        process = subprocess.Popen([str(word) for word in command], stdout=text, stderr=warnings)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        text.seek(0)
        warnings.seek(0)
        if process.returncode != 0:
            raise BenchError(f"{command[0]} failed: {warnings.read().strip()[:300]}")
        return Run(text.read(), warnings.read(), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000)


def objective(flat: str) -> str | None:
    found = re.search(r"(?:min|max)imize (\S+?)\s*;\s*\Z", flat)
    return found[1] if found else None


def with_objective_shown(flat: str) -> str:
    """Gecode has no statistic for the objective, so its variable must be printed."""
    declaration = rf"^(var [^:]+: {re.escape(objective(flat) or '')})\b(?!.*output_var)"
    return re.sub(declaration, r"\1 :: output_var", flat, flags=re.MULTILINE) if objective(flat) else flat


@dataclass(frozen=True)
class Solver:
    configuration: Path
    library: Path
    command: tuple[object, ...]

    @staticmethod
    def birook(birook: Birook) -> "Solver":
        output(start(birook.path, "minizinc", "install", "--dir", CACHE))
        return Solver(CACHE / "birook.msc", CACHE / "birook-library", (birook.path, "minizinc", "run"))

    @staticmethod
    def gecode() -> "Solver":
        library = CACHE / "gecode-library"
        library.mkdir(parents=True, exist_ok=True)
        installed = Path(json.loads(output(start("minizinc", "--config-dirs")))["mznStdlibDir"]) / "gecode"
        for builtins in installed.glob("redefinitions*.mzn"):
            shutil.copy(builtins, library)
        for name, (parameters, native, its_parameters, arguments) in GECODE_GLOBALS.items():
            (library / f"fzn_{name}.mzn").write_text(
                f"predicate {NATIVE}{native}({its_parameters or parameters});\n"
                f"predicate fzn_{name}({parameters}) = {NATIVE}{native}({arguments});\n"
            )
        fields = {"id": "bench.gecode", "name": "peer", "version": "6", "executable": "fzn-gecode"}
        (CACHE / "gecode.msc").write_text(json.dumps(fields | {"mznlib": str(library)}))
        return Solver(CACHE / "gecode.msc", library, ("fzn-gecode",))

    def flatten(self, files: list[Path], data: list[str]) -> Path:
        """The FlatZinc, which is kept for as long as the model, the data and the library stay the same."""
        sources = [*files, *sorted(self.library.iterdir())]
        digest = hashlib.sha256(repr(([source.read_bytes() for source in sources], data)).encode())
        flat = CACHE / f"{files[0].stem}-{digest.hexdigest()[:16]}.fzn"
        if not flat.exists():
            flags = ["--output-mode", "dzn", "--no-output-ozn", "--output-to-stdout"]
            definitions = [f"-D{definition}" for definition in data]
            text = output(
                start("minizinc", "-c", "--solver", self.configuration, *flags, *files, *definitions)
            )
            flat.write_text(with_objective_shown(text.replace(f"constraint {NATIVE}", "constraint ")))
        return flat

    def run(self, flat: Path, flags: list[str], seconds: float) -> Run:
        return measure(*self.command, "-s", "-p", 1, "-t", round(seconds * 1000), *flags, flat)
