"""The CPU seconds that another program takes."""

import os
import subprocess
import sys


def cpu_seconds(*command: object) -> float:
    with open("peer.log", "wb") as log:
        child = subprocess.Popen(
            [str(word) for word in command], stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        with open("peer.log", errors="replace") as log:
            sys.exit(f"{command[0]} failed:\n{log.read()}")
    return usage.ru_utime + usage.ru_stime
