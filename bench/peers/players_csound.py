"""Plays source.wav at several speeds with Csound's diskin2, and prints the CPU seconds.

Arguments: the seconds to play, then each player's speed. The sinc has 32 points.
"""

import sys

from csound import seconds_to_play

seconds, *speeds = map(float, sys.argv[1:])
ORCHESTRA = """
instr 1
  aLeft, aRight diskin2 "source.wav", p4, 0, 1, 0, 32
  outs aLeft, aRight
endin
"""
print(seconds_to_play(ORCHESTRA, lambda length: [f"i 1 0 {length} {speed}" for speed in speeds], seconds))
