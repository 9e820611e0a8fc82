"""Plays hertz.csv at the levels of levels.csv in scsynth, offline, and prints the CPU seconds.

Arguments: the seconds to play. Each row of a table is one frame of 40 ms; the rows loop.
With one row of frequencies they are constants, which is SinOsc's fastest path.
"""

import struct
import sys

import numpy as np
from timing import cpu_seconds

FRAME = 0.04
GROUP = 32  # partials a synth; a score entry must stay under 8 KB
hertz = np.loadtxt("hertz.csv", delimiter=",", ndmin=2)
levels = np.loadtxt("levels.csv", delimiter=",", ndmin=2)
count = levels.shape[1]
gliding = len(hertz) > 1


def name(text: str) -> bytes:
    return struct.pack("B", len(text)) + text.encode()


def definition(first: int) -> bytes:
    """A version 2 synth definition. An input is a float constant, or (unit, output)."""
    constants: list[float] = []
    units: list[bytes] = []

    def unit(kind: str, rate: int, outputs: int, *inputs: float | tuple[int, int]) -> tuple[int, int]:
        code = name(kind) + struct.pack(">biih", rate, len(inputs), outputs, 0)
        for source in inputs:
            if not isinstance(source, tuple):
                constants.append(source)
                source = (-1, len(constants) - 1)
            code += struct.pack(">ii", *source)
        units.append(code + bytes([rate]) * outputs)
        return len(units) - 1, 0

    level_buses = unit("In", 1, GROUP, first)[0]
    pitch_buses = unit("In", 1, GROUP, count + first)[0] if gliding else 0
    total: float | tuple[int, int] = 0.0
    for i in range(GROUP):
        pitch = unit("Ramp", 1, 1, (pitch_buses, i), FRAME) if gliding else hertz[0, first + i]
        level = unit("Ramp", 1, 1, (level_buses, i), FRAME)
        total = unit("MulAdd", 2, 1, unit("SinOsc", 2, 1, pitch, 0.0), level, total)
    unit("Out", 2, 0, 0.0, total)
    head = b"SCgf" + struct.pack(">ih", 2, 1) + name(f"g{first}")
    table = struct.pack(f">i{len(constants)}f", len(constants), *constants)
    return head + table + struct.pack(">3i", 0, 0, len(units)) + b"".join(units) + bytes(2)


def text(words: str) -> bytes:
    return words.encode() + bytes(4 - len(words) % 4)


def at(seconds: float, address: str, tags: str, arguments: bytes) -> bytes:
    message = text(address) + text("," + tags) + arguments + bytes(-len(arguments) % 4)
    bundle = text("#bundle") + struct.pack(">Qi", int(seconds * 2**32), len(message)) + message
    return struct.pack(">i", len(bundle)) + bundle


def buses(seconds: float, first: int, row: np.ndarray) -> bytes:
    arguments = struct.pack(">ii", first, count) + row.astype(">f4").tobytes()
    return at(seconds, "/c_setn", "ii" + "f" * count, arguments)


def play(seconds: float) -> float:
    with open("score.osc", "wb") as score:
        score.write(buses(0, count, hertz[0]))
        for first in range(0, count, GROUP):
            code = definition(first)
            score.write(at(0, "/d_recv", "b", struct.pack(">i", len(code)) + code))
            score.write(at(0, "/s_new", "si", text(f"g{first}") + struct.pack(">i", -1)))
        for frame in range(round(seconds / FRAME)):
            # Ramp reads its input once a frame, so each value is set half a frame before.
            due = max(0, frame - 0.5) * FRAME
            score.write(buses(due, 0, levels[frame % len(levels)]))
            if gliding:
                score.write(buses(due, count, hertz[frame % len(hertz)]))
        score.write(buses(seconds, 0, levels[0]))
    return cpu_seconds(
        *"scsynth -D 0 -R 0 -i 0 -o 1 -z 64 -m 65536 -N score.osc _ peer.wav 48000 WAV float".split()
    )


start_up = play(FRAME)
print(play(float(sys.argv[1]) + FRAME) - start_up)
