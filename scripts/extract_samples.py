"""Writes the parsers' output for the invented samples to extracted/."""

from pathlib import Path

from ingest.model.codec import document_to_json
from ingest.parse import parse_bytes

ROOT = Path(__file__).resolve().parents[1]


def extracted_samples() -> dict[Path, bytes]:
    samples = ROOT / "tariffdb" / "samples"
    sources = sorted([*samples.glob("tariffs/*"), *samples.glob("revisions/*")])
    return {
        ROOT / "extracted" / f"{source.name}.json": document_to_json(parse_bytes(source.read_bytes(), source.name))
        for source in sources
    }


if __name__ == "__main__":
    for path, data in extracted_samples().items():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(data)
