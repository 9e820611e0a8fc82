"""Plays grains of source.wav with scsynth's GrainBuf, offline, and prints the CPU seconds.

Arguments: the seconds to play, grains a second, their length, and their lowest and highest rate.
With one rate, every grain comes from the start of the file's second second, and is centred.
"""

import struct
import sys

from scsynth import Synth, at, render, text

CUBIC = 4
HANN = -1
FILE_SECONDS = 16
duration, density, size, low, high = map(float, sys.argv[1:])

synth = Synth("grains")
trigger = synth.unit("Impulse", 2, 1, density, 0.0)
rate, position, pan = low, 1 / FILE_SECONDS, 0.0
if high > low:
    rate = synth.unit("TExpRand", 2, 1, low, high, trigger)
    position = synth.unit("TRand", 2, 1, 0.0, 1 - size * high / FILE_SECONDS, trigger)
    pan = synth.unit("TRand", 2, 1, -1.0, 1.0, trigger)
grains = synth.unit("GrainBuf", 2, 2, trigger, size, 0.0, rate, position, CUBIC, pan, HANN, 512.0)[0]
synth.unit("Out", 2, 0, 0.0, (grains, 0), (grains, 1))


def play(seconds: float) -> float:
    read = at(0, "/b_allocRead", "is", struct.pack(">i", 0) + text("source.wav"))
    return render([read, synth.start(), at(seconds, "/c_set", "ii", bytes(8))], channels=2, block=256)


start_up = play(0.001)
print(play(duration) - start_up)
