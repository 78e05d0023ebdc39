"""afebench-cli runs gauge, against a published study and against least squares."""

import numpy as np
import pytest
from logbook import measured
from scipy import stats

# The worked example of AIAG's Measurement Systems Analysis, 4th edition: part, appraiser, trial.
AIAG = np.array([
    [29, 41, 64, 8, 25, 7, 4, -11, -15],
    [-56, -68, -58, -47, -122, -68, -138, -113, -96],
    [134, 117, 127, 119, 94, 134, 88, 109, 67],
    [47, 50, 64, 1, 103, 20, 14, 20, 11],
    [-80, -92, -84, -56, -120, -128, -146, -107, -145],
    [2, -11, -21, -20, 22, 6, -29, -67, -49],
    [59, 75, 66, 47, 55, 83, 2, 1, 21],
    [-31, -20, -17, -63, 8, -34, -46, -56, -49],
    [226, 199, 201, 180, 212, 219, 177, 145, 187],
    [-136, -125, -131, -168, -162, -150, -149, -177, -216]]).reshape(10, 3, 3) / 100
COMPONENTS = ("repeatability", "reproducibility", "gauge", "part")


def add_study(log, values, by="station", name="offset", limit=None, **columns):
    """NaN is a run that was not made."""
    for (part, appraiser, _), value in np.ndenumerate(values):
        if not np.isnan(value):
            log.add(f"P{part}", "pass", [measured(name, value, **limit or {"low": -4, "high": 4})],
                    **{by: "ABC"[appraiser]}, **columns)


def study(cli, *words):
    gauge = cli.json("runs", "gauge", "L1", *words)
    return gauge, gauge["measurements"][0]


def deviations(result):
    return [result[component]["deviation"] for component in COMPONENTS]


@pytest.mark.parametrize("by", ["station", "operator"])
def test_the_published_example(cli, log, by):
    add_study(log, AIAG, by)
    gauge, result = study(cli)
    assert (gauge["by"], gauge["appraisers"], gauge["parts"], gauge["runs"], gauge["warnings"]) == (
        by, ["A", "B", "C"], 10, 90, [])
    assert deviations(result) == pytest.approx([0.199933, 0.226838, 0.302373, 1.042327], abs=2e-6)
    assert result["interaction_p"] == pytest.approx(0.974, abs=5e-4)
    assert result["gauge"]["share"] == pytest.approx(6 * 0.302373 / 8, rel=1e-5)
    assert (result["rating"], result["note"]) == ("marginal", "A reads 0.4447 LSB higher than C.")
    table = cli("runs", "gauge", "-o", "g.html").stdout
    assert "15.0 % 17.0 % 22.7 % Marginal" in " ".join(table.split())
    assert "22.7 %" in (cli.folder / "g.html").read_text()


@pytest.mark.parametrize("missing", [0, 7])
def test_an_interaction_counts_as_reproducibility(cli, log, missing):
    random = np.random.default_rng(1)
    values = AIAG + random.normal(0, 0.3, (10, 3, 1))
    values[:missing, 1, 0] = np.nan
    add_study(log, values + 1e6)
    gauge, result = study(cli)

    counts, cells = np.isfinite(values).sum(2), np.nanmean(values, 2)
    trials, freedom = stats.hmean(counts, None), (counts - 1).sum()
    error = np.nansum((values - cells[..., None]) ** 2) / freedom
    effects = np.hstack([np.kron(np.eye(10), np.ones((3, 1))), np.tile(np.eye(3)[:, 1:], (10, 1))])
    interaction = np.linalg.lstsq(effects, cells.ravel(), rcond=None)[1][0] / 18
    between = cells.mean(0).var(ddof=1) - interaction / 10 + interaction - error / trials
    part = cells.mean(1).var(ddof=1) - interaction / 3
    assert deviations(result) == pytest.approx(np.sqrt([error, between, error + between, part]))
    assert result["interaction_p"] == pytest.approx(
        stats.f.sf(interaction * trials / error, 18, freedom))
    assert ["unbalanced" in warning for warning in gauge["warnings"]] == [True] * bool(missing)


def test_what_does_not_belong_is_left_out(cli, log):
    add_study(log, AIAG)
    add_study(log, AIAG * 9, simulated=1)
    add_study(log, AIAG[:3] * 9, plan="quick")
    add_study(log, AIAG * 9, lot="L2")
    wild = [measured("offset", 99, low=-4, high=4)]
    for serial, station in [("once", "A"), ("twice", "A"), ("twice", "B"), ("P0", "D")]:
        log.add(serial, "pass", wild, station=station)
    log.add("P1", "aborted", wild, station="A")
    gauge, result = study(cli)
    assert result["gauge"]["deviation"] == pytest.approx(0.302373, abs=2e-6)
    assert [warning.split(": ")[1] for warning in gauge["warnings"]] == ["117.", "D.", "1."]


def test_retests_of_failures_are_no_study_but_bad_parts_belong_to_one(cli, log):
    for part in range(12):
        for verdict, value in ("fail", 9), ("pass" if part % 2 else "fail", part):
            log.add(f"R{part}", verdict, [measured("offset", value, low=-4, high=4)], station="A")
    assert "Too few" in cli("runs", "gauge", code=2).stderr
    add_study(log, AIAG[:, :1])
    log.db.execute("UPDATE runs SET verdict = 'fail' WHERE serial = 'P8'")
    gauge = study(cli)[0]
    assert (gauge["parts"], gauge["runs"]) == (10, 30) and "24." in gauge["warnings"][0]


def test_one_station_gives_repeatability_alone(cli, log):
    add_study(log, AIAG)
    gauge, result = study(cli, "--station", "B")
    within = np.sqrt(AIAG[:, 1].var(1, ddof=1).mean())
    assert deviations(result)[:3] == [pytest.approx(within), None, pytest.approx(within)]
    assert "repeatability alone" in gauge["warnings"][0]
    assert "stations differ too" in study(cli, "--by", "operator")[0]["warnings"][1]


def test_one_trial_gives_the_sum_alone(cli, log):
    add_study(log, AIAG[..., :1])
    gauge, result = study(cli)
    assert deviations(result)[:3] == [
        None, None, pytest.approx(np.sqrt(AIAG[..., 0].var(1, ddof=1).mean()))]
    assert "cannot be told" in gauge["warnings"][0]


@pytest.mark.parametrize("values, limit, rating, share", [
    (AIAG, {"low": -10, "high": 10}, "acceptable", 0.0907),
    (AIAG, {"low": -3, "high": 3}, "unacceptable", 0.3024),
    (AIAG + 1, {"high": 5}, "marginal", 3 * 0.302373 / (4 - AIAG.mean())),
    (AIAG, {"low": 1}, "inconclusive", None),
    (AIAG * 0 + AIAG[:, :1, :1], {"low": -4, "high": 4}, "inconclusive", 0),
])
def test_ratings(cli, log, values, limit, rating, share):
    add_study(log, values, limit=limit)
    result = study(cli)[1]
    assert (result["rating"], result["one_sided"]) == (rating, len(limit) == 1)
    assert result["gauge"]["share"] == pytest.approx(share, abs=1e-4)


def test_too_little_data(cli, log):
    add_study(log, AIAG[:1])
    assert "10 parts 3 times" in cli("runs", "gauge", "L1", code=2).stderr
    add_study(log, AIAG, name="missing_codes", lot="counts")
    assert "other than counts" in cli("runs", "gauge", "counts", code=2).stderr
    add_study(log, AIAG[:2, :2, :2], lot="few")
    result = cli.json("runs", "gauge", "few")["measurements"][0]
    assert result["rating"] == "inconclusive" and "Too few runs" in result["note"]


def test_a_study_on_virtual_benches_finds_their_generators(cli):
    """Each generator's scale is off by up to 1 %, which an absolute figure shows."""
    (cli.folder / "a.plan").write_text("[plan]\nformat=2\n[test noise]\nchannels=red\n"
                                       "[test gain]\nchannels=red\n[limit noise_rms]\nhigh=3\n")
    for part, bench, trial in np.ndindex(5, 3, 3):
        cli("run", "--chip=lm9820", "--plan=a.plan", "--lot=L1", f"--serial={part}",
            f"--device=virtual:seed={part},lab=typical,bench={bench + 1},trial={trial}",
            f"--station={bench}", code=None)
    found = {m["name"]: m for m in cli.json("runs", "gauge", "L1")["measurements"]}
    volts, noise = found["codes_per_volt"], found["noise_rms"]
    assert volts["reproducibility"]["share"] > 5 * volts["repeatability"]["share"] > 0
    assert noise["repeatability"]["share"] > 0
    assert noise["rating"] == "acceptable"
