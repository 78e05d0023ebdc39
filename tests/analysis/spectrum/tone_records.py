"""Records of a tone, sound and misleading, each with the SINAD that a user is owed."""

import numpy as np

from converter import Converter


class Tone:
    """A part, a frequency and a record length, drawn from a seed."""

    def __init__(self, seed, **part):
        self.rng = rng = np.random.default_rng(seed)
        self.bits = int(rng.choice([8, 10, 12, 14, 16]))
        noise = rng.uniform(0.3, 1) * (1 if self.bits < 14 else 3)
        self.part = Converter(self.bits, seed, **{"noise": noise, **part})
        self.count = int(rng.choice([8192, 20000, 65536, 150000]))
        self.block = min(self.count, 65536)
        self.frequency = np.exp(rng.uniform(np.log(0.006), np.log(0.45)))
        self.amplitude = 2 ** (self.bits - 1) * rng.uniform(0.85, 0.96)
        self.middle = 2 ** (self.bits - 1) + rng.uniform(-1, 1)
        self.rms = np.sqrt(self.part.noise ** 2 + 1 / 12)
        self.angle = self.turn(self.frequency)
        self.wave = self.amplitude * np.sin(self.angle)

    def turn(self, frequency):
        return 2 * np.pi * (frequency * np.arange(self.count) + self.rng.random())

    def somewhere(self):
        return int(self.rng.integers(50, self.count - 1500))

    def convert(self, lsb):
        return self.part.convert(self.middle + lsb)

    def fit(self, codes):
        """SINAD by a sine fit at the known frequency."""
        basis = np.column_stack([np.cos(self.angle), np.sin(self.angle), np.ones(self.count)])
        (a, b, _), (squares,), *_ = np.linalg.lstsq(basis, codes, rcond=None)
        return 10 * np.log10((a * a + b * b) / 2 * self.count / squares)

    def with_signal(self, extra):
        """What reaches the input counts in SINAD."""
        codes = self.convert(self.wave + extra)
        return codes, self.fit(codes)

    def with_path(self, spoil):
        """What the capture path does is not the part's."""
        codes, sinad = self.with_signal(0)
        return spoil(codes.copy()), sinad

    def with_stimulus(self, wave):
        """Nor is what the source or a clamp does."""
        return self.convert(wave), self.with_signal(0)[1]

    def line(self, frequency, rms):
        return self.with_signal(rms * np.sqrt(2) * np.sin(self.turn(frequency)))


def exchange(codes, a, b, count):
    codes[a:a + count], codes[b:b + count] = codes[b:b + count].copy(), codes[a:a + count].copy()
    return codes


def overwrite(codes, at, values):
    codes[at:at + len(values)] = values
    return codes


def repeat(codes, at, count):
    return np.insert(codes, at, codes[at - count:at])


def stairs(tone):
    height = tone.rms * tone.rng.uniform(2.5, 12)
    # Steps of a power of two are what a converter's own unused bits give.
    height *= 1.2 if abs(np.log2(height) - round(np.log2(height))) < 0.1 else 1
    return tone.with_stimulus(np.round(tone.wave / height) * height)


def depth(tone):
    return max(tone.amplitude * tone.rng.uniform(0.005, 0.1), 8 * tone.rms, 5)


MISLEADING = {
    "a dropped sample": lambda t: t.with_path(lambda c: np.delete(c, t.somewhere())),
    "a repeated sample": lambda t: t.with_path(lambda c: repeat(c, t.somewhere(), 1)),
    "a dropped line": lambda t: t.with_path(
        lambda c: np.delete(c, t.somewhere() + np.arange(512))),
    "a repeated line": lambda t: t.with_path(lambda c: repeat(c, t.somewhere() + 512, 512)),
    "swapped lines": lambda t: t.with_path(
        lambda c: exchange(c, at := t.somewhere(), at + 512, 512)),
    "two swapped samples": lambda t: t.with_path(
        lambda c: exchange(c, at := t.somewhere(), at + 1, 1)),
    "swapped pairs": lambda t: t.with_path(lambda c: c.reshape(-1, 2)[:, ::-1].ravel()),
    "reversed fours": lambda t: t.with_path(lambda c: c.reshape(-1, 4)[:, ::-1].ravel()),
    "swapped halves of fours": lambda t: t.with_path(
        lambda c: c.reshape(-1, 2, 2)[:, ::-1].ravel()),
    "every sample twice": lambda t: t.with_path(lambda c: np.repeat(c, 2)),
    "one in 100 dropped": lambda t: t.with_path(lambda c: np.delete(c, np.s_[::100])),
    "one in 16 dropped": lambda t: t.with_path(lambda c: np.delete(c, np.s_[::16])),
    "stale samples": lambda t: t.with_path(
        lambda c: np.where(t.rng.random(t.count) < 0.01, np.roll(c, 1), c)),
    "a stalled bus": lambda t: t.with_path(
        lambda c: overwrite(c, at := t.somewhere(), [c[at]] * 40)),
    "zeros at the start": lambda t: t.with_path(lambda c: overwrite(c, 0, [0] * 3)),
    "wild samples at the start": lambda t: t.with_path(
        lambda c: overwrite(c, 0, t.rng.integers(0, 2 ** t.bits, 6))),
    "a ceiling": lambda t: t.with_path(lambda c: np.minimum(c, int(c.max() - depth(t)))),
    "a floor": lambda t: t.with_path(lambda c: np.maximum(c, int(c.min() + depth(t)))),
    "a clamp ahead of the noise": lambda t: t.with_stimulus(
        np.minimum(t.wave, t.amplitude - depth(t))),
    "a staircase": stairs,
    "a generator with a slow clock": lambda t: t.with_stimulus(t.amplitude * np.sin(
        t.angle - t.angle % (2 * np.pi * t.frequency * t.rng.uniform(0.4, 1.6)))),
    "hum under DC": lambda t: t.line(t.rng.uniform(0.7, 6) / t.block, 2 * t.rms),
    "drift": lambda t: t.with_signal(np.linspace(-4, 4, t.block)[np.arange(t.count) % t.block]
                                     * t.rms),
    "a line under the tone": lambda t: t.line(
        t.frequency + t.rng.uniform(1.5, 7) / t.block, 3 * t.rms),
    "amplitude modulation": lambda t: t.with_signal(
        np.sin(t.angle) * 5 * t.rms * np.sin(t.turn(t.rng.uniform(1, 6) / t.block))),
    "phase modulation": lambda t: t.with_signal(
        np.cos(t.angle) * 5 * t.rms * np.sin(t.turn(t.rng.uniform(1.5, 6) / t.block))),
    "a line near half the rate": lambda t: t.line(0.5 - t.rng.uniform(0.5, 4) / t.block, 4 * t.rms),
}

# Each takes a seed. None may be refused.
SOUND = {
    "plain": lambda seed: Tone(seed).with_signal(0),
    "no noise": lambda seed: Tone(seed, noise=0).with_signal(0),
    "DNL and a bow": lambda seed: Tone(seed, dnl=0.8, bow=3).with_signal(0),
    "wandering INL": lambda seed: Tone(seed, dnl=0.4, walks=True).with_signal(0),
    "missing codes": lambda seed: Tone(seed, missing=(100, 101, 128)).with_signal(0),
    "a distorted source": lambda seed: (t := Tone(seed)).with_signal(
        t.amplitude * (0.003 * np.sin(2 * t.angle + 1) + 0.002 * np.sin(3 * t.angle + 2))),
    "jitter": lambda seed: (t := Tone(seed)).with_signal(
        np.cos(t.angle) * t.rng.normal(0, min(3 * t.rms, 0.1 * t.amplitude * t.frequency),
                                       t.count)),
    "a spur": lambda seed: (t := Tone(seed)).line(t.rng.uniform(0.01, 0.49), 3 * t.rms),
    "faint hum": lambda seed: (t := Tone(seed)).line(t.rng.uniform(0.1, 3) / t.block, t.rms / 4),
    "odd and even apart": lambda seed: (t := Tone(seed)).with_signal(
        4 * t.rms * (-1) ** np.arange(t.count)),
    "unused bits": lambda seed: (c := (t := Tone(seed)).convert(t.wave) & ~3, t.fit(c)),
}
