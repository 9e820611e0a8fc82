"""Steps the hodge podge machine in NumPy from start.u16 to peer.u16, and prints the CPU seconds.

Arguments: side, generations, states, k1, k2, g.
"""

import sys
import time

import numpy as np

side, generations, states, k1, k2, g = map(int, sys.argv[1:])
top = states - 1
narrow = np.uint8 if states <= 256 else np.uint16


def around(padded: np.ndarray) -> np.ndarray:
    tall = padded[:-2] + padded[1:-1]
    tall += padded[2:]
    total = tall[:, :-2] + tall[:, 1:-1]
    total += tall[:, 2:]
    return total


cells = np.fromfile("start.u16", "<u2").reshape(side, side).astype(narrow)
began = time.process_time()
for _ in range(generations):
    padded = np.pad(cells, 1, "wrap")
    ill = padded == top
    sick = (padded > 0) ^ ill
    sick_around = around(sick.view(np.uint8))
    sums = around(padded.astype(np.uint16, copy=False))
    worse = np.divide(sums, np.maximum(sick_around, 1), dtype=np.float32).astype(np.uint16)
    worse += np.uint16(g)
    new = sick_around // np.uint8(k1) + around(ill.view(np.uint8)) // np.uint8(k2)
    new *= cells == 0
    cells = np.minimum(worse, top, out=worse).astype(narrow, copy=False)
    cells *= sick[1:-1, 1:-1]
    cells += new
print(time.process_time() - began)
cells.astype("<u2").tofile("peer.u16")
