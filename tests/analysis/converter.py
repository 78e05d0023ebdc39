"""A converter whose truth is known, and the way to the analysis under test."""

import base64
import os
import subprocess
from collections import namedtuple
from pathlib import Path

import numpy as np
import pytest

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("AFE_BUILD_DIR", SOURCE / "build"))
CAPTURES = Path(os.environ.get("AFE_CAPTURES", SOURCE.parent / "shared/captures"))
GOLDEN = (3 - 5 ** 0.5) / 2

Curve = namedtuple("Curve", "x y marks")


class Figure(namedtuple("Figure", "value uncertainty verdict note")):
    def holds(self, truth):
        return abs(self.value - truth) <= self.uncertainty


class Result:
    def __init__(self, text):
        self.curves, self.warnings = {}, []
        for line in text.splitlines():
            kind, name, *rest = line.split("\t")
            if kind == "problem":
                self.problem = name
            elif kind == "warning":
                self.warnings.append(name)
            elif kind == "figure":
                setattr(self, name, Figure(float(rest[0]), float(rest[1]), *rest[2:]))
            else:
                x, y = (np.frombuffer(base64.b64decode(values)) for values in rest[:2])
                marks = {label: (float(at), float(level))
                         for label, at, level in (mark.rsplit(" ", 2) for mark in rest[2:])}
                self.curves[name] = Curve(x, y, marks)


def analyse(test, codes, env=None, **options):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    done = subprocess.run(
        [BUILD / "tests/analysis/probe", test, *flags], capture_output=True,
        input=np.asarray(codes).astype(np.uint16).tobytes(), env={**os.environ, **(env or {})})
    assert done.returncode == 0 and not done.stderr, done.stderr.decode()
    return Result(done.stdout.decode())


def capture(name):
    if not (CAPTURES / name).exists():
        pytest.skip(f"the measured capture {name} is not in {CAPTURES}")
    return CAPTURES / name


def arduino_codes(name):
    codes = np.loadtxt(capture(name), delimiter=",", skiprows=1, usecols=2)
    return codes[codes >= 0]


def best_fit(levels):
    k = np.arange(len(levels))
    return levels - np.polyval(np.polyfit(k, levels, 1), k)


class Converter:
    """Code k starts at transitions[k - 1], in LSB. `dnl` is the peak of a uniform DNL, which
    `walks` (each width is drawn) or does not (each transition is)."""

    def __init__(self, bits=10, seed=0, dnl=0.0, bow=0.0, noise=0.0, missing=(), walks=False):
        self.rng = np.random.default_rng(seed)
        self.bits, self.codes, self.noise = bits, 2 ** bits, noise
        errors = self.rng.uniform(-dnl, dnl, self.codes - 1)
        errors = np.cumsum(errors - errors.mean()) if walks else errors / 2
        x = np.linspace(-1, 1, self.codes - 1)
        self.transitions = np.arange(1, self.codes) + errors + bow * (x * x - 1) * 1.5
        for code in sorted(missing, reverse=True):
            self.transitions[code - 1] = self.transitions[code]
        self.levels = self.transitions / np.diff(self.transitions).mean()
        self.dnl = np.diff(self.levels) - 1
        self.inl = best_fit(self.levels)
        self.inl_end_point = self.levels - self.levels[0] - np.arange(self.codes - 1)
        self.ideal = not (dnl or bow or missing)

    def convert(self, lsb):
        if self.noise:
            lsb = lsb + self.noise * self.rng.standard_normal(np.shape(lsb), dtype=np.float32)
        if self.ideal:
            return np.clip(np.floor(lsb), 0, self.codes - 1).astype(np.int64)
        return np.searchsorted(self.transitions, lsb, side="right")

    def wave(self, shape, turns, swing=1.1, level=0.0):
        """`swing` and `level` are shares of the full scale."""
        if shape == "sine":
            unit = np.sin(2 * np.pi * turns)
        elif shape == "saw":
            unit = 2 * (turns % 1) - 1
        else:
            unit = 1 - 4 * np.abs(turns % 1 - 0.5)
        return self.convert(self.codes * (0.5 + level + swing / 2 * unit))

    def sine(self, count, frequency=GOLDEN, phase=0.1, **options):
        return self.wave("sine", phase + frequency * np.arange(count), **options)

    def ramp(self, count, passes=1, **options):
        """A triangle that starts at the bottom."""
        return self.wave("triangle", (np.arange(count) + 0.5) * passes / 2 / count, **options)

    def records(self, count, length, frequency):
        """Records of a sine, each from a phase of its own."""
        turns = self.rng.random((count, 1)) + frequency * np.arange(length)
        return self.wave("sine", turns.ravel())

    def extremes(self, end_point=False):
        inl = self.inl_end_point if end_point else self.inl
        return dict(dnl_min=self.dnl.min(), dnl_max=self.dnl.max(), inl_min=inl.min(),
                    inl_max=inl.max())
