"""Blends a.wav and b.wav into peer.wav with scipy.signal, and prints the CPU seconds.

Arguments: the window, the hops that a row lasts, and the cells of the mask's first row. Each row is
the one before, moved down by a cell.
"""

import sys
import time

import numpy as np
from scipy import signal
from scipy.io import wavfile

window, hops, *first = map(int, sys.argv[1:])
framing = {"window": "hann", "nperseg": window, "nfft": 2 * window}

def blend() -> float:
    began = time.process_time()
    rate, a = wavfile.read("a.wav")
    rate, b = wavfile.read("b.wav")
    one, other = (signal.stft(sound, **framing)[2] for sound in (a, b))
    band = np.arange(window + 1) * len(first) // (window + 1)
    row = np.maximum(0, np.arange(one.shape[1]) - 1) // hops
    rows = np.array([np.roll(first, -step)[band] for step in range(len(first))], np.float32)
    mask = rows[row % len(first)].T
    sound = signal.istft(one + mask * (other - one), **framing)[1]
    wavfile.write("peer.wav", rate, sound[: len(a)])
    return time.process_time() - began


# The first run also pays for loading and for fresh memory.
print(min(blend() for _ in range(3)))
