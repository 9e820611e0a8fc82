"""Plays saws with Csound's vco2, each through its own svfilter, and prints the CPU seconds.

Arguments: the seconds to play, each saw's level, the cutoff as a multiple of its pitch, the Q, then the pitches.
"""

import sys

from csound import seconds_to_play

seconds, level, multiple, q, *pitches = map(float, sys.argv[1:])
ORCHESTRA = f"""
instr 1
  aSaw vco2 {level}, p4
  aLow, aHigh, aBand svfilter aSaw, {multiple} * p4, {q}
  outs aLow, aLow
endin
"""
print(seconds_to_play(ORCHESTRA, lambda length: [f"i 1 0 {length} {pitch}" for pitch in pitches], seconds))
