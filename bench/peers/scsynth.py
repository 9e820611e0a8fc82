"""Writes synth definitions and scores for scsynth, and plays them offline."""

import struct
from collections.abc import Iterable

from timing import cpu_seconds

Input = float | tuple[int, int]
"""A constant, or (unit, output)."""


def name(text: str) -> bytes:
    return struct.pack("B", len(text)) + text.encode()


def text(words: str) -> bytes:
    return words.encode() + bytes(4 - len(words) % 4)


def at(seconds: float, address: str, tags: str, arguments: bytes) -> bytes:
    """One entry of a score."""
    message = text(address) + text("," + tags) + arguments + bytes(-len(arguments) % 4)
    bundle = text("#bundle") + struct.pack(">Qi", int(seconds * 2**32), len(message)) + message
    return struct.pack(">i", len(bundle)) + bundle


class Synth:
    """A version 2 synth definition."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.constants: list[float] = []
        self.units: list[bytes] = []

    def unit(self, kind: str, rate: int, outputs: int, *inputs: Input) -> tuple[int, int]:
        code = name(kind) + struct.pack(">biih", rate, len(inputs), outputs, 0)
        for source in inputs:
            if not isinstance(source, tuple):
                self.constants.append(source)
                source = (-1, len(self.constants) - 1)
            code += struct.pack(">ii", *source)
        self.units.append(code + bytes([rate]) * outputs)
        return len(self.units) - 1, 0

    def start(self) -> bytes:
        """The entries of a score that define it and play it from the beginning."""
        head = b"SCgf" + struct.pack(">ih", 2, 1) + name(self.title)
        table = struct.pack(f">i{len(self.constants)}f", len(self.constants), *self.constants)
        code = head + table + struct.pack(">3i", 0, 0, len(self.units)) + b"".join(self.units) + bytes(2)
        return at(0, "/d_recv", "b", struct.pack(">i", len(code)) + code) + at(
            0, "/s_new", "si", text(self.title) + struct.pack(">i", -1)
        )


def render(score: Iterable[bytes], channels: int, block: int) -> float:
    """Plays into peer.wav, and returns the CPU seconds."""
    with open("score.osc", "wb") as file:
        file.writelines(score)
    options = f"-D 0 -R 0 -i 0 -o {channels} -z {block} -m 65536"
    return cpu_seconds(*f"scsynth {options} -N score.osc _ peer.wav 48000 WAV float".split())


def seconds_to_play(synths: list[Synth], seconds: float, *, source: bool) -> float:
    """Plays in stereo with blocks of 256, and returns the CPU seconds without start-up.

    With `source`, buffer 0 holds source.wav.
    """
    read = [at(0, "/b_allocRead", "is", struct.pack(">i", 0) + text("source.wav"))] if source else []

    def play(length: float) -> float:
        end = at(length, "/c_set", "ii", bytes(8))
        return render([*read, *(synth.start() for synth in synths), end], channels=2, block=256)

    start_up = play(0.001)
    return play(seconds) - start_up
