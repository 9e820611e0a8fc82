"""Plays saws with scsynth's Saw, each through its own RLPF, and prints the CPU seconds.

Arguments: the seconds to play, each saw's level, the cutoff as a multiple of its pitch, the Q, then the pitches.
"""

import sys

from scsynth import Synth, seconds_to_play

seconds, level, multiple, q, *pitches = map(float, sys.argv[1:])


def voice(pitch: float) -> Synth:
    synth = Synth(f"v{pitch}")
    low = synth.unit("RLPF", 2, 1, synth.unit("Saw", 2, 1, pitch), multiple * pitch, 1 / q)
    # Saw spans half of full scale.
    scaled = synth.unit("MulAdd", 2, 1, low, 2 * level, 0.0)
    synth.unit("Out", 2, 0, 0.0, scaled, scaled)
    return synth


print(seconds_to_play([voice(pitch) for pitch in pitches], seconds, source=False))
