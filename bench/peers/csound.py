"""Plays an orchestra in Csound, offline and in stereo, with blocks of 256."""

from collections.abc import Callable

from timing import cpu_seconds


def seconds_to_play(orchestra: str, score: Callable[[float], list[str]], seconds: float) -> float:
    """Plays into peer.wav, and returns the CPU seconds without start-up. A score is made for a length."""

    def play(length: float) -> float:
        notes = "\n".join(score(length))
        with open("piece.csd", "w") as piece:
            piece.write(f"""<CsoundSynthesizer>
<CsInstruments>
sr = 48000
ksmps = 256
nchnls = 2
0dbfs = 1
{orchestra}
</CsInstruments>
<CsScore>
{notes}
</CsScore>
</CsoundSynthesizer>
""")
        return cpu_seconds(*"csound -d -m0 -W -f -o peer.wav piece.csd".split())

    start_up = play(0.04)
    return play(seconds + 0.04) - start_up
