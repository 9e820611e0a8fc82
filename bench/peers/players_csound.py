"""Plays source.wav at several speeds with Csound's diskin2, and prints the CPU seconds.

Arguments: the seconds to play, then each player's speed. The sinc has 32 points.
"""

import sys

from timing import cpu_seconds

speeds = sys.argv[2:]


def play(seconds: float) -> float:
    notes = "\n".join(f"i 1 0 {seconds} {speed}" for speed in speeds)
    with open("players.csd", "w") as piece:
        piece.write(f"""<CsoundSynthesizer>
<CsInstruments>
sr = 48000
ksmps = 256
nchnls = 2
0dbfs = 1
instr 1
  aLeft, aRight diskin2 "source.wav", p4, 0, 1, 0, 32
  outs aLeft, aRight
endin
</CsInstruments>
<CsScore>
{notes}
</CsScore>
</CsoundSynthesizer>
""")
    return cpu_seconds(*"csound -d -m0 -W -f -o peer.wav players.csd".split())


start_up = play(0.04)
print(play(float(sys.argv[1]) + 0.04) - start_up)
