"""Plays grains of source.wav with scsynth's GrainBuf, offline, and prints the CPU seconds.

Arguments: the seconds to play, grains a second, their length, and their lowest and highest rate.
With one rate, every grain comes from the start of the file's second second, and is centred.
"""

import sys

from scsynth import Synth, seconds_to_play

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
print(seconds_to_play([synth], duration, source=True))
