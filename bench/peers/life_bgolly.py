"""Steps a rule in bgolly from start.u16, and prints the CPU seconds.

Arguments: side, generations, torus or plane, rule. The torus is our job, and its cells go to peer.u16.
The plane is QuickLife's best case, and another job, so it has no cells to compare.
"""

import re
import sys

import numpy as np
from timing import cpu_seconds

side, generations = map(int, sys.argv[1:3])
torus = sys.argv[3] == "torus"
rule = sys.argv[4]
algorithm = "Larger than Life" if rule.startswith("R") else "QuickLife"

cells = np.fromfile("start.u16", "<u2").reshape(side, side)
with open("soup.rle", "w") as soup:
    soup.write(f"#CXRLE Pos={-side // 2},{-side // 2}\n")
    soup.write(f"x = {side}, y = {side}, rule = {rule}{f':T{side},{side}' * torus}\n")
    for row in np.frombuffer(b"bo", np.uint8)[cells]:
        soup.write(re.sub("(.{64})", "\\1\n", row.tobytes().decode()) + "$\n")
    soup.write("!\n")


def run(steps: int) -> float:
    return cpu_seconds("bgolly", "-a", algorithm, *f"-q -q -m {steps} -o end.rle soup.rle".split())


start_up = run(0)
print(run(generations) - start_up)

if torus:
    # The ash of a soup touches all four edges, so the file's box is the whole torus.
    with open("end.rle") as end:
        body = "".join(line.strip() for line in end if line[0] not in "#x")
    cells[:] = x = y = 0
    for count, kind in re.findall(r"(\d*)([bo$])", body):
        length = int(count or 1)
        if kind == "$":
            x, y = 0, y + length
        else:
            cells[y, x : x + length] = kind == "o"
            x += length
    cells.tofile("peer.u16")
