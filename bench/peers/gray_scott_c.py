"""Builds gray_scott.c for this processor, and runs it with the same arguments."""

import os
import subprocess
import sys

source = os.path.join(os.path.dirname(__file__), "gray_scott.c")
subprocess.run(["cc", "-O3", "-march=native", "-o", "gray_scott", source], check=True)
subprocess.run(["./gray_scott", *sys.argv[1:]], check=True)
