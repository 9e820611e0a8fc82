"""Steps the extended voter model in NumPy from start.u16 to peer.u16, and prints the CPU seconds.

Arguments: side, generations, and each colour's chance to stay. It uses its own fastest random bits.
"""

import sys
import time

import numpy as np

side, generations = map(int, sys.argv[1:3])
keep = np.round(np.array(sys.argv[3:], float) * 2**14).astype(np.uint16)
source = np.random.SFC64(1)
ROWS = 64  # at a time, so that they stay in the cache


def pick(clear: np.ndarray, chosen: np.ndarray, bit: np.ndarray) -> np.ndarray:
    """Without a branch, and so several times faster than numpy.where."""
    return clear ^ ((clear ^ chosen) * bit)


cells = np.fromfile("start.u16", "<u2").reshape(side, side).astype(np.uint8)
began = time.process_time()
for _ in range(generations):
    padded = np.pad(cells, 1, "wrap")
    for top in range(0, side, ROWS):
        near = padded[top : top + ROWS + 2]
        own = near[1:-1, 1:-1]
        bits = source.random_raw(own.size // 4).view(np.uint16).reshape(own.shape)
        low = bits.astype(np.uint8)
        first = low & 1
        neighbour = pick(
            pick(near[:-2, 1:-1], near[1:-1, 2:], first),
            pick(near[2:, 1:-1], near[1:-1, :-2], first),
            low >> 1 & 1,
        )
        cells[top : top + ROWS] = pick(neighbour, own, (bits >> 2 < keep.take(own)).view(np.uint8))
print(time.process_time() - began)
cells.astype("<u2").tofile("peer.u16")
