"""`chips FILE --check`, on the shipped files and on the slips that authors make."""

import re
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
SHIPPED = sorted((SOURCE / "data/chips").glob("*.chip"))


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_a_shipped_file_passes(cli, path):
    found = cli.json("chips", path, "--check")
    assert found["problems"] == [] and found["modes"] > 0


def test_the_manuals_example_passes(cli):
    manual = (SOURCE / "docs/adding-a-chip.md").read_text()
    blocks = re.findall(r"```ini\n(.*?)```", manual, re.S)
    for count in 1, 2:
        (cli.folder / "tiny12.chip").write_text("\n".join(blocks[:count]))
        assert "no problem" in cli("chips", "tiny12.chip", "--check").stdout


@pytest.mark.parametrize("chip, old, new, problems", [
    # CDSCLK2 resets the multiplexer at every clock.
    ("ad9826", "CDSCLK2=000000000001", "CDSCLK2=000100010001",
     ["[timing]: Channel green is never", "[timing]: Channel blue is never",
      "[timing]: Channel red is never"]),
    ("ad9826", "select=red-green|red-blue|green-blue", "select=red-green|red-blue",
     ["[timing]: A cycle of 3 samples does not fit a sequence of 2"]),
    ("ad9826", "sample2=9 7:0 15:8;11", "sample2=4 7:0 15:8;11",
     ["[timing]: sample1 and sample2 read the same value"]),
    ("ad9826", "ADCCLK=1100\n", "ADCCLK=1\n", ["[timing one-channel]: The pulses of ADCCLK"]),
    ("wm8196", "VSMP=110000000000", "VSMP=0",
     ["[timing]: VSMP never", "[timing]: Channel green", "[timing]: Channel blue",
      "[timing mono]: VSMP never", "[timing nibbles]: VSMP never",
      "[timing nibbles]: Channel green", "[timing nibbles]: Channel blue",
      "[timing mono-nibbles]: VSMP never"]),
    ("wm8196", "when=mode4=on;output=nibbles", "when=mode4=on",
     ["[timing mode4]: No mode selects"]),
    ("ad9945", "[sequence only]", "[channel spare]\ngain=gain\n[sequence only]",
     ["[channel spare]: This channel is never sampled"]),
    ("ad9945", "out_of_reach=The bench does not blank.", "", ["[field blank_level]: Nothing uses"]),
    ("ad9945", "[model]", "[limit inl_max]\ntypical=4\n[model]", ["[limit inl_max]: No test"]),
    ("lm9810", "[model]", "[limit clamp_error]\ntypical=1\n[model]",
     ["[limit clamp_error]: No test"]),
])
def test_a_slip_is_reported(cli, chip, old, new, problems):
    text = (SOURCE / f"data/chips/{chip}.chip").read_text()
    assert old in text
    # The limits take most of the time.
    text = re.sub(r"\[limit [^[]*", "", text).replace(old, new)
    (cli.folder / "mine.chip").write_text(text)
    done = cli("chips", "mine.chip", "--check", code=2)
    assert len(done.stderr.splitlines()) == len(problems), done.stderr
    assert all(problem in done.stderr for problem in problems), done.stderr


def check(cli, chip, old, new, code):
    text = (SOURCE / f"data/chips/{chip}.chip").read_text()
    assert old in text
    (cli.folder / "mine.chip").write_text(text.replace(old, new))
    return cli("chips", "mine.chip", "--check", code=code)


@pytest.mark.parametrize("chip, old, new", [
    ("ad9945", "[model]", "[limit spur_rms]\nhigh=1\norigin=derived\n[model]"),
    ("ad9945", "[model]", "[limit prnu]\nhigh=1\norigin=derived\n[model]"),
    # One mode cannot take the rated clock.
    ("ad9945", "[model]", "[timing slow]\nwhen=blank_level=1\nclock_max_mhz=20\n[model]"),
])
def test_a_sound_file_is_not_blamed(cli, chip, old, new):
    assert "no problem" in check(cli, chip, old, new, 0).stdout


@pytest.mark.long
@pytest.mark.parametrize("old, new, channels, words", [
    ("select=select=green", "select=select=red", ["green"], "set-up"),
    ("_offset=-200mV", "_offset=0mV", ["red", "green", "blue"], "more gain or an offset"),
])
def test_a_channel_that_a_test_cannot_measure_is_named_once(cli, old, new, channels, words):
    lines = check(cli, "ad9826", old, new, 2).stderr.splitlines()
    assert [re.search(r"\[channel (\w+)\]", line)[1] for line in lines] == channels
    assert all("“linearity”" in line and words in line for line in lines)


def test_it_needs_a_chip(cli):
    assert "--check needs" in cli("chips", "--check", code=2).stderr
