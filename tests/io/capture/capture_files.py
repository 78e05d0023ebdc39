"""What the tests of capture files share."""

import json
import subprocess

import numpy as np


class Files:
    """Writes files into a scratch folder, and reads them through dump-capture."""

    def __init__(self, cli, build_dir):
        self.folder = cli.folder
        self.env = cli.env
        self.program = build_dir / "tests/io/capture/dump-capture"

    def path(self, content, name):
        if not isinstance(content, (str, bytes)):
            return content
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def read(self, content, name="capture.csv", **options):
        """`content` is text, bytes or a path. Options are those of `analyze`, with 10 bits."""
        options.setdefault("bits", "" if "chip" in options else 10)
        words = [f"{key.replace('_', '-')}={value}" for key, value in options.items()]
        done = subprocess.run(
            [self.program, self.path(content, name), *words],
            cwd=self.folder,
            env=self.env,
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert done.returncode == 0 and not done.stderr, done.stderr
        return json.loads(done.stdout)

    def expect(self, content, samples, warning=None, **options):
        """The file gives exactly `samples`, in their shape, and no warning but `warning`."""
        got = self.read(content, **options)
        samples = np.atleast_2d(samples)
        assert got["error"] is None, got["error"]
        assert got["samples"] == samples.ravel().tolist(), got["samples"][:20]
        assert got["lines"] == len(samples)
        assert warning in got["warnings"] if warning else got["warnings"] == "", got["warnings"]
        return got

    def refuse(self, content, option, *words, **options):
        """The file is refused with `words`, and `option` is named as the one that settles it."""
        got = self.read(content, **options)
        assert got["error"], got["samples"][:20]
        for word in words:
            assert word in got["error"], got["error"]
        assert got["option"] == option, got["error"]
        return got


def noise(shape, level=500, rms=3, seed=1):
    return np.random.default_rng(seed).normal(level, rms, shape).round().astype(int)


def sine(count, bits=10, amplitude=0.45, cycles_per_sample=0.01237):
    wave = 0.5 + amplitude * np.sin(2 * np.pi * cycles_per_sample * np.arange(count))
    return np.clip(np.floor(wave * 2**bits), 0, 2**bits - 1).astype(int)


def rows(pattern, codes, head="", end="\n"):
    """One row for each code `c`, with its index `i`, a time `t` and a voltage `v`."""
    return head + "".join(
        pattern.format(c=c, i=i, t=i * 1e-3, v=None if isinstance(c, str) else c / 310) + end
        for i, c in enumerate(codes)
    )


def table(array, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in array)
