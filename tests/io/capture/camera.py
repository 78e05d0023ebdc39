"""A simulated camera, which writes an EMVA 1288 descriptor and its images."""

import struct
import zlib
from dataclasses import dataclass

import numpy as np


def write_png(path, codes):
    def chunk(kind, data):
        body = kind + data
        return struct.pack(">I", len(data)) + body + struct.pack(">I", zlib.crc32(body))
    rows = b"".join(b"\0" + row.tobytes() for row in codes.astype(">u2"))
    path.write_bytes(b"\x89PNG\r\n\x1a\n"
                     + chunk(b"IHDR", struct.pack(">IIBBBBB", *codes.shape[::-1], 16, 0, 0, 0, 0))
                     + chunk(b"IDAT", zlib.compress(rows, 0)) + chunk(b"IEND", b""))


@dataclass
class Camera:
    gain: float = 0.2
    read_noise: float = 18
    well: float = 15000
    dsnu: float = 14
    prnu: float = 0.012
    black: float = 80
    reach: float = 1.15  # of the well, at the last step
    bend: float = 0  # the share of the signal that is lost at the full well
    flicker: float = 0
    lamp_period: int = 0  # in rows, under a rolling shutter; 0 for whole frames
    shading: float = 0
    stuck: int | None = None  # the code of one pixel in 1024
    smoothing: float = 0  # the share of a pixel that comes from the one before
    one_dark: bool = False
    stack: int = 16
    shift: int = 0
    shape: tuple = (96, 128)

    def __post_init__(self):
        self.rng = np.random.default_rng(3)
        self.offsets = self.rng.normal(0, self.dsnu, self.shape)
        self.response = self.rng.normal(1, self.prnu, self.shape)
        self.response *= 1 - self.shading * np.linspace(-1, 1, self.shape[1]) ** 2

    def frame(self, electrons):
        rows = np.arange(self.shape[0])[:, None] / (self.lamp_period or np.inf)
        mean = electrons * self.response * (
            1 + self.flicker * np.sin(2 * np.pi * (self.rng.random() + rows)))
        charge = np.minimum(self.rng.poisson(mean), self.well)
        charge = charge * (1 - self.bend * charge / self.well)
        level = charge + self.offsets + self.rng.normal(0, self.read_noise, self.shape)
        level = level + self.smoothing * (np.roll(level, 1, axis=1) - level)
        codes = np.clip(np.round(self.black + self.gain * level), 0, 4095).astype(int)
        if self.stuck is not None:
            codes[16::32, 16::32] = self.stuck
        return codes << self.shift

    def write(self, folder, steps=30):
        (folder / "images").mkdir(exist_ok=True)
        lines = ["v 4.0", f"n 12 {self.shape[1]} {self.shape[0]}"]

        def add(head, electrons, count):
            lines.append(head)
            for _ in range(count):
                write_png(folder / f"images/{len(lines)}.png", self.frame(electrons))
                lines.append(f"i images\\{len(lines)}.png")
        self.light = np.linspace(0, self.reach * self.well, steps + 1)[1:]
        for step, electrons in enumerate(self.light, 1):
            add(f"b {step * 1000} {electrons * 1.7:.2f}", electrons, 2)
            if step == 1 or not self.one_dark:
                add(f"d {step * 1000}", 0, 2)
        if self.stack:
            add(f"b 12000 {self.well * 0.85}", self.well / 2, self.stack)
            add("d 12000", 0, self.stack)
        (folder / "data.txt").write_text("\n".join(lines) + "\n")
        return lines
