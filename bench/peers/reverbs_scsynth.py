"""Loops source.wav into several of scsynth's FreeVerb2, and prints the CPU seconds.

Arguments: the seconds to play, the number of reverbs, and their decay time.
"""

import sys

from scsynth import Synth, seconds_to_play

MEAN_DELAY = 0.029
seconds, count, decay = map(float, sys.argv[1:])
room = (10 ** (-3 * MEAN_DELAY / decay) - 0.7) / 0.28
synth = Synth("reverbs")
source = synth.unit("PlayBuf", 2, 2, 0.0, 1.0, 1.0, 0.0, 1.0, 0.0)[0]
for _ in range(int(count)):
    reverb = synth.unit("FreeVerb2", 2, 2, (source, 0), (source, 1), 1.0, room, 0.5)[0]
    synth.unit("Out", 2, 0, 0.0, (reverb, 0), (reverb, 1))
print(seconds_to_play([synth], seconds, source=True))
