"""Writes the parsers' output for the invented samples to extracted/, as `tariffdb ingest` names it."""

import shutil
import tempfile
from pathlib import Path

from tariffdb.refresh import ingest
from tariffdb.samples import FILINGS, FOLDER

EXTRACTED = Path(__file__).resolve().parents[1] / "extracted"

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        ingest([FOLDER / filing for filing in FILINGS], Path(scratch, "tariffs.db"))
        for filing in FILINGS:
            for stale in EXTRACTED.glob(f"{filing.name}.*"):
                stale.unlink()
        shutil.copytree(Path(scratch, "extracted"), EXTRACTED, dirs_exist_ok=True)
