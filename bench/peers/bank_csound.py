"""Plays hertz.csv at the levels of levels.csv with Csound's adsynt2, and prints the CPU seconds.

Arguments: the seconds to play. Each row of levels is one frame of 40 ms; the rows loop.
"""

import sys

import numpy as np
from timing import cpu_seconds

BLOCKS = 30  # of 64 samples, in a frame
levels = np.loadtxt("levels.csv", delimiter=",", ndmin=2)
rows, count = levels.shape
np.savetxt("hertz.txt", np.loadtxt("hertz.csv", delimiter=","))
np.savetxt("start.txt", levels[-1])
np.savetxt("slopes.txt", (levels - np.roll(levels, 1, axis=0)).ravel() / BLOCKS)


def play(seconds: float) -> float:
    with open("bank.csd", "w") as piece:
        piece.write(f"""<CsoundSynthesizer>
<CsInstruments>
sr = 48000
ksmps = 64
0dbfs = 1
giSine ftgen 0, 0, 4096, 10, 1
giHertz ftgen 0, 0, -{count}, -23, "hertz.txt"
giLevels ftgen 0, 0, -{count}, -23, "start.txt"
giSlopes ftgen 0, 0, -{count * rows}, -23, "slopes.txt"
instr 1
  kBlock init 0
  vaddv giLevels, giSlopes, {count}, 0, (int(kBlock / {BLOCKS}) % {rows}) * {count}
  kBlock += 1
  out adsynt2(1, 1, giSine, giHertz, giLevels, {count}, 0)
endin
</CsInstruments>
<CsScore>
i 1 0 {seconds}
</CsScore>
</CsoundSynthesizer>
""")
    return cpu_seconds(*"csound -d -m0 -W -f -o peer.wav bank.csd".split())


start_up = play(0.04)
print(play(float(sys.argv[1]) + 0.04) - start_up)
