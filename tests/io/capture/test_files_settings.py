"""Chip files, plans and profiles as a Windows editor saves them."""

import pytest

ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-be"]
BOARD = ["--chip", "lm98501", "--device", "virtual"]


@pytest.fixture(params=["chip", "plan", "profile"])
def sample(request, cli, source_dir):
    """A file's text, a key in it, and a function that saves and shows it."""
    if request.param == "profile":
        cli("profile", "save", *BOARD, "-o", "a.profile")
    path, key, command = {
        "chip": (source_dir / "data/chips/lm98501.chip", "output_delay_ns", ["chips"]),
        "plan": (source_dir / "data/plans/production.plan", "summary", ["plans"]),
        "profile": (cli.folder / "a.profile", "gain0", ["profile", "load", *BOARD]),
    }[request.param]

    def show(data, code=0):
        (cli.folder / f"b{path.suffix}").write_bytes(data)
        return cli(*command, f"./b{path.suffix}", "--json", code=code)

    return path.read_text(), key, show


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_saved_on_windows(sample, encoding):
    text, _, show = sample
    plain = show(text.encode()).stdout
    assert plain and show(text.replace("\n", "\r\n").encode(encoding)).stdout == plain


def test_misspelt_key(sample):
    text, key, show = sample
    wrong = key[:2] + key[1:]
    assert wrong in show(text.replace(f"\n{key}", f"\n{wrong}", 1).encode("utf-16"), code=2).stderr
