"""The Great Expectations suites, and their runner: a SQLite file in, a verdict out."""

from expectations.checks import Check, Failure, Result, Verdict
from expectations.runner import preload, validate_file
from expectations.suites import CHECKS

__all__ = ["CHECKS", "Check", "Failure", "Result", "Verdict", "preload", "validate_file"]
