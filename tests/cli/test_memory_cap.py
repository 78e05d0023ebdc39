"""Under a memory cap, work is done or refused with the limit. Sanitizers cannot run under one."""

import resource
import subprocess

import numpy as np
import pytest

CAP_MIB = 400
CAPTURE = "capture --chip lm98501 --device virtual -o c.npy"
NOISE = "analyze n.raw --format u16le --bits 10 --test noise"


def capped(cli, words, kind=resource.RLIMIT_AS):
    return subprocess.run([cli.program, *words.split()], cwd=cli.folder, env=cli.env, text=True,
                          capture_output=True,
                          preexec_fn=lambda: resource.setrlimit(kind, (CAP_MIB << 20,) * 2))


def assert_refused(done):
    assert done.returncode == 2 and f"limit of {CAP_MIB} MiB" in done.stderr, done.stderr


@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
def test_capture(cli, kind):
    assert_refused(capped(cli, CAPTURE + " --lines 20000 --pixels 30000", kind))
    assert not list(cli.folder.iterdir())
    assert capped(cli, CAPTURE + " --lines 300 --pixels 30000", kind).returncode == 0


def test_noise_over_long_lines(cli):
    np.random.default_rng(1).normal(500, 2, 1 << 21).round().astype("<u2").tofile(
        cli.folder / "n.raw")
    assert_refused(capped(cli, NOISE + " --pixels 16777216"))
    assert capped(cli, NOISE + " --pixels 524288").returncode == 0


def test_huge_frames(cli):
    (cli.folder / "d.txt").write_text("v 4.0\nn 10 16000 16000\nd 1000\ni a.pgm\ni b.pgm\n"
                                      "b 1000 50\ni a.pgm\ni b.pgm\n")
    for name in "ab":
        with open(cli.folder / f"{name}.pgm", "wb") as image:
            image.write(b"P5 16000 16000 1023\n")
            image.truncate(image.tell() + 2 * 16000 ** 2)
    assert_refused(capped(cli, "analyze d.txt --test photon-transfer"))
