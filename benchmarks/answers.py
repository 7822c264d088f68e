"""Lookups, quotes and a month of calls, on the samples."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import Command, peak_megabytes, python, run, seconds, tariffdb
from benchmarks.results import Result
from benchmarks.workloads import write_calls

_DICT_READER = """
import csv, sys
with open(sys.argv[1], newline="") as file:
    for row in csv.DictReader(file):
        pass
"""


def answers(scratch: Path) -> Iterator[Result]:
    database, samples = scratch / "demo" / "tariffs.db", scratch / "demo" / "samples"
    run(tariffdb("demo", "--no-serve", "--db", database))
    importing = seconds(python("import sqlmodel"), 7)
    for name, subject in (("lookup", "LCT15"), ("quote", str(samples / "order.toml"))):
        taken = seconds(tariffdb(name, subject, "--db", database), 7)
        yield Result(f"`{name}`, whole process", taken, "`import sqlmodel`", importing, 2)

    def usage(calls: Path) -> Command:
        return tariffdb("usage", samples / "usage-order.toml", calls, "--db", database)

    many, few = write_calls(scratch / "many.csv", 1_000_000), write_calls(scratch / "few.csv", 100_000)
    reading = seconds(python(_DICT_READER, many), 3)
    yield Result("`usage`, a million calls by time of day", seconds(usage(many), 3), "`csv.DictReader`", reading, 8)
    yield Result("its peak memory", peak_megabytes(usage(many)), "100,000 calls", peak_megabytes(usage(few)), 1.2, "MB")
