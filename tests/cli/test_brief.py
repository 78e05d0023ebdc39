"""What `run` prints by default fits a screen of 80 × 24, and --full has the rest."""

import pytest


def screen_lines(text):
    return sum(max(len(line) - 1, 0) // 80 + 1 for line in text.splitlines())


@pytest.mark.parametrize("chip, keys, plan, code", [
    ("lm98501", "", "production", 0), ("lm9810", ":fault=stuck-bit", "production", 1),
    pytest.param("lm9820", ":fault=stuck-bit", "full", 1, marks=pytest.mark.long),
    pytest.param("lm9820", ":fault=bent-input,lab=typical", "production", 4,
                 marks=pytest.mark.long),
    pytest.param("lm9810", "", "full", 0, marks=pytest.mark.long)])
def test_one_screen(cli, chip, keys, plan, code):
    words = ("run", "--chip", chip, "--device", "virtual" + keys, "--serial", "A", "--plan", plan)
    brief = cli(*words, code=code)
    assert screen_lines(brief.stdout + brief.stderr) <= 22
    rows = [line for line in brief.stdout.splitlines() if line.startswith(" ")]
    assert len(rows) > 3 and max(map(len, rows)) <= 80
    assert ("Closest to a limit" if code == 0 else "What decided") in brief.stdout
    assert "Hits per code" not in brief.stdout

    full = cli(*words, "--full", code=code).stdout
    titles = {m["name"]: m["title"] for m in cli.json("measurements")}
    for measurement in cli.json("runs", "show", 2)["measurements"]:
        assert titles[measurement["name"]] in full
