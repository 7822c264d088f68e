"""One measure beside its baseline."""

from dataclasses import dataclass


@dataclass
class Result:
    work: str
    ours: float
    baseline: str
    theirs: float
    at_most: float  # the target for ours / theirs
    unit: str = "s"
    ceiling: float = float("inf")  # a target for ours alone

    @property
    def holds(self) -> bool:
        return self.ours <= min(self.at_most * self.theirs, self.ceiling)

    def row(self) -> str:
        """A row of a Markdown table."""
        ratio = self.ours / self.theirs
        if self.at_most < 1:
            reached, target = f"{1 / ratio:.1f}x faster", f"{1 / self.at_most:.0f}x faster"
        else:
            reached, target = f"{ratio:.2f}x", f"at most {self.at_most:g}x"
        if self.ceiling < float("inf"):
            target += f", {self._measure(self.ceiling)}"
        verdict = "holds" if self.holds else "**misses**"
        cells = self.work, self._measure(self.ours), self.baseline, self._measure(self.theirs), reached, target, verdict
        return "| " + " | ".join(cells) + " |"

    def _measure(self, value: float) -> str:
        return f"{value:,.{0 if value >= 100 else 1 if value >= 1 else 2}f} {self.unit}"


HEADINGS = "| work | ours | baseline | baseline's | ratio | target | |\n|---|---|---|---|---|---|---|"
