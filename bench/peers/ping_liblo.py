"""Prints the median seconds that a ping takes: to the port given, or else to an echo made with liblo."""

import os
import subprocess
import sys

if not os.path.exists("ping"):
    source = os.path.join(os.path.dirname(__file__), "ping_liblo.c")
    subprocess.run(["cc", "-O2", "-o", "ping", source, "-llo"], check=True)

if len(sys.argv) > 1:
    subprocess.run(["./ping", sys.argv[1]], check=True)
else:
    with subprocess.Popen(["./ping"], stdout=subprocess.PIPE, text=True) as echo:
        try:
            subprocess.run(["./ping", echo.stdout.readline().strip()], check=True)
        finally:
            echo.kill()
