"""Results as Markdown, and their places in the docs."""

import os
import platform
import re
from dataclasses import dataclass
from pathlib import Path

from bench.programs import BenchError


def table(header: list[str], rows: list[list[str]], text_columns: int = 1) -> str:
    rule = ["---" if column < text_columns else "---:" for column in range(len(header))]
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, rule, *rows])


def check(
    what: str, value: float, unit: str, *, least: float | None = None, most: float | None = None
) -> list[str]:
    """A row that sets a figure beside its target."""
    met = (least is None or value >= least) and (most is None or value <= most)
    target = f"at least {least:g}{unit}" if least is not None else f"at most {most:g}{unit}"
    return [what, f"{value:.3g}{unit}", target, "yes" if met else "**no**"]


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    return f"{name[1] if name else platform.machine()}, {os.cpu_count()} cores"


@dataclass(frozen=True)
class Section:
    figures: str
    verdicts: list[list[str]]
    plot: str | None = None

    def markdown(self) -> str:
        targets = [table(["Target", "Measured", "Wanted", "Met"], self.verdicts)] if self.verdicts else []
        return "\n\n".join([self.figures, *targets, f"Measured on: {machine()}."])

    def write(self, page: Path, part: str) -> None:
        """Replaces what stands between the part's markers, or appends them. A plot goes beside the page."""
        begin, end = f"<!-- bench:{part} -->", f"<!-- /bench:{part} -->"
        body = self.markdown()
        if self.plot:
            (page.parent / f"{part}.svg").write_text(self.plot)
            body = f"![How many times as fast as Gecode one birook thread is]({part}.svg)\n\n{body}"
        text = page.read_text() if page.exists() else ""
        if begin not in text:
            text += f"\n{begin}\n{end}\n"
        before, rest = text.split(begin, 1)
        if end not in rest:
            raise BenchError(f"{page} has {begin} without {end}")
        page.write_text(f"{before}{begin}\n{body}\n{end}{rest.split(end, 1)[1]}")
