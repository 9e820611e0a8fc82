"""Plays source.wav at several speeds with scsynth's cubic PlayBuf, and prints the CPU seconds.

Arguments: the seconds to play, then each player's speed.
"""

import sys

from scsynth import Synth, seconds_to_play

seconds, *speeds = map(float, sys.argv[1:])
synth = Synth("players")
for speed in speeds:
    player = synth.unit("PlayBuf", 2, 2, 0.0, speed * 44100 / 48000, 1.0, 0.0, 1.0, 0.0)[0]
    synth.unit("Out", 2, 0, 0.0, (player, 0), (player, 1))
print(seconds_to_play([synth], seconds, source=True))
