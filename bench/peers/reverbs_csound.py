"""Loops source.wav into several of Csound's reverbsc, and prints the CPU seconds.

Arguments: the seconds to play, the number of reverbs, and their decay time.
"""

import sys

from csound import seconds_to_play

MEAN_DELAY = 0.068
seconds, count, decay = map(float, sys.argv[1:])
ORCHESTRA = f"""
instr 1
  gaLeft, gaRight diskin2 "source.wav", 1, 0, 1, 0, 1
endin
instr 2
  aLeft, aRight reverbsc gaLeft, gaRight, {10 ** (-3 * MEAN_DELAY / decay)}, 10000
  outs aLeft, aRight
endin
"""
print(seconds_to_play(ORCHESTRA, lambda length: [f"i 1 0 {length}"] + [f"i 2 0 {length}"] * int(count), seconds))
