"""Steps that go wrong on a file that asks for it. Workers import them from here."""

import os
import signal
import time

from ingest.batch.steps import parse_whole


def parse_or_fail(data, name):
    if name == "crash.txt":
        os.kill(os.getpid(), signal.SIGKILL)
    if name == "hang.txt":
        time.sleep(600)
    if name == "bug.txt":
        raise KeyError("invented")
    return parse_whole(data, name)
