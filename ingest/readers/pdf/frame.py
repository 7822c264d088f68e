"""From a PDF's own coordinates to those of the page as a person holds it."""

from dataclasses import dataclass
from typing import Any

from ingest.model import Box


@dataclass(frozen=True)
class Frame:
    """The page's visible area, turned clockwise by `turns` quarters so that its text is upright."""

    area: Box  # least x, least y, greatest x, greatest y, with y growing upward
    turns: int

    @property
    def size(self) -> tuple[float, float]:
        width, height = self.area[2] - self.area[0], self.area[3] - self.area[1]
        return (height, width) if self.turns % 2 else (width, height)

    def point(self, x: Any, y: Any) -> tuple[Any, Any]:
        """Takes two numbers or two arrays."""
        x0, y0, x1, y1 = self.area
        match self.turns:
            case 0:
                return x - x0, y1 - y
            case 1:
                return y - y0, x - x0
            case 2:
                return x1 - x, y - y0
            case _:
                return y1 - y, x1 - x

    def box(self, box: Box) -> Box:
        (x0, y0), (x1, y1) = self.point(box[0], box[1]), self.point(box[2], box[3])
        return min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)

    def box_from(self, other: "Frame", box: Box) -> Box:
        """A box of the same page held another way."""
        width, height = other.size
        for _ in range((self.turns - other.turns) % 4):
            box, width, height = (height - box[3], box[0], height - box[1], box[2]), height, width
        return round(box[0], 1), round(box[1], 1), round(box[2], 1), round(box[3], 1)
