"""Gray-Scott as the textbook has it, in doubles. Prints the last grid of start.txt's run.

Arguments: states, feed, kill, steps, wrap or dead.
"""

import sys

import numpy as np

states, feed, kill, steps = map(float, sys.argv[1:5])
start = np.loadtxt("start.txt")
v = np.where(start > 0, (start + 0.5) / (2 * states), 0)
u = 1 - v


def laplacian(plane: np.ndarray, beyond: float) -> np.ndarray:
    if sys.argv[5] == "wrap":
        wide = np.pad(plane, 1, "wrap")
    else:
        wide = np.pad(plane, 1, constant_values=beyond)
    return wide[:-2, 1:-1] + wide[2:, 1:-1] + wide[1:-1, :-2] + wide[1:-1, 2:] - 4 * plane


for _ in range(int(steps)):
    u, v = (
        u + 0.2097 * laplacian(u, 1) - u * v**2 + feed * (1 - u),
        v + 0.105 * laplacian(v, 0) + u * v**2 - (feed + kill) * v,
    )
np.savetxt(sys.stdout, np.minimum(v * 2 * states, states - 1), "%d")
