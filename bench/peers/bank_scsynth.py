"""Plays hertz.csv at the levels of levels.csv in scsynth, offline, and prints the CPU seconds.

Arguments: the seconds to play. Each row of a table is one frame of 40 ms; the rows loop.
With one row of frequencies they are constants, which is SinOsc's fastest path.
"""

import struct
import sys

import numpy as np
from scsynth import Input, Synth, at, render

FRAME = 0.04
GROUP = 32  # partials a synth; a score entry must stay under 8 KB
hertz = np.loadtxt("hertz.csv", delimiter=",", ndmin=2)
levels = np.loadtxt("levels.csv", delimiter=",", ndmin=2)
count = levels.shape[1]
gliding = len(hertz) > 1


def group(first: int) -> Synth:
    synth = Synth(f"g{first}")
    unit = synth.unit
    level_buses = unit("In", 1, GROUP, first)[0]
    pitch_buses = unit("In", 1, GROUP, count + first)[0] if gliding else 0
    total: Input = 0.0
    for i in range(GROUP):
        pitch = unit("Ramp", 1, 1, (pitch_buses, i), FRAME) if gliding else hertz[0, first + i]
        level = unit("Ramp", 1, 1, (level_buses, i), FRAME)
        total = unit("MulAdd", 2, 1, unit("SinOsc", 2, 1, pitch, 0.0), level, total)
    unit("Out", 2, 0, 0.0, total)
    return synth


def buses(seconds: float, first: int, row: np.ndarray) -> bytes:
    arguments = struct.pack(">ii", first, count) + row.astype(">f4").tobytes()
    return at(seconds, "/c_setn", "ii" + "f" * count, arguments)


def play(seconds: float) -> float:
    score = [buses(0, count, hertz[0])] + [group(first).start() for first in range(0, count, GROUP)]
    for frame in range(round(seconds / FRAME)):
        # Ramp reads its input once a frame, so each value is set half a frame before.
        due = max(0, frame - 0.5) * FRAME
        score.append(buses(due, 0, levels[frame % len(levels)]))
        if gliding:
            score.append(buses(due, count, hertz[frame % len(hertz)]))
    return render([*score, buses(seconds, 0, levels[0])], channels=1, block=64)


start_up = play(FRAME)
print(play(float(sys.argv[1]) + FRAME) - start_up)
