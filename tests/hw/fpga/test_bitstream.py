"""The gateware through the outside tools: lint, place and route, and the netlist's behaviour."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent
GATEWARE = HERE.parents[2] / "gateware"
SCRIPT = GATEWARE / "build-bitstream"


def need(*tools):
    for tool in tools:
        if not shutil.which(tool):
            pytest.skip(f"{tool} is not installed")


def run(*args, code=0, **options):
    done = subprocess.run(list(map(str, args)), capture_output=True, text=True, **options)
    assert done.returncode == code, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def cells(tmp_path_factory):
    """yosys's models of the iCE40's cells, without the one test that Verilator cannot compile."""
    need("yosys", "verilator")
    models = Path(shutil.which("yosys")).resolve().parent.parent / "share/yosys/ice40/cells_sim.v"
    path = tmp_path_factory.mktemp("cells") / "cells.v"
    path.write_text(models.read_text().replace(" || CLOCK_ENABLE === 1'bz", ""))
    path.with_suffix(".vlt").write_text(f"""`verilator_config
        lint_off -file "{path}"
        lint_off -rule COMBDLY -file "{path}"
""")
    return ["-DNO_ICE40_DEFAULT_ASSIGNMENTS", "--timescale", "1ps/1ps",
            path.with_suffix(".vlt"), "-v", path]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    need("yosys", "nextpnr-ice40", "icepack")
    folder = tmp_path_factory.mktemp("with space")
    run(SCRIPT, "54", cwd=folder)
    return folder / "bitstreams"


def test_lint_is_clean(cells):
    done = run("verilator", "--lint-only", "-Wall", "--top-module", "icebreaker", *cells,
               *sorted(GATEWARE.glob("*.v")))
    assert done.stderr == ""


def test_timing_is_met_at_the_top_rate(built):
    clocks = json.loads((built / "bridge-54.timing.json").read_text())["fmax"]
    achieved = {name[:3]: clock["achieved"] for name, clock in clocks.items()}
    assert achieved.keys() == {"clk", "sck"}
    assert achieved["clk"] >= 54 and achieved["sck"] >= 30
    assert b"\x7e\xaa\x99\x7e" in (built / "bridge-54.bin").read_bytes()[:32]


def test_netlist_passes_the_gateware_tests(built, cells, build_dir, tmp_path):
    need("c++", "pkg-config")
    program = build_dir / "tests/hw/fpga/test-gateware"
    if not program.exists():
        pytest.skip("the build was configured without Verilator")
    run("yosys", "-q", "-p", "chtype -map SB_PLL40_PAD pll_model; splitnets; opt_clean -purge",
        "-o", "net.v", built / "bridge-54.json", cwd=tmp_path)
    run(HERE / "verilate", tmp_path, "-Wno-lint", *cells, HERE / "netlist.v", tmp_path / "net.v")
    root = run("verilator", "--getenv", "VERILATOR_ROOT").stdout.strip()
    run("c++", "-Og", "-w", "-shared", "-fPIC", "-I.", f"-I{root}/include",
        *run("pkg-config", "--cflags", "glib-2.0").stdout.split(),
        "model.cpp", "runtime.cpp", HERE / "simulator.cpp", "-o", "libsimulator.so", cwd=tmp_path)

    env = dict(os.environ, LD_LIBRARY_PATH=str(tmp_path))
    assert str(tmp_path / "libsimulator.so") in run("ldd", program, env=env).stdout
    results = run(program, env=env).stdout
    assert len(re.findall(r"^ok ", results, re.M)) == int(re.search(r"1\.\.(\d+)", results)[1]) > 0


@pytest.mark.parametrize("mhz", ["54.75", "60", "33", "50", "fast", ""])
def test_script_refuses_other_clocks(mhz, tmp_path):
    assert "multiple of 0.75 MHz" in run(SCRIPT, mhz, code=2, cwd=tmp_path).stderr
    assert not list(tmp_path.iterdir())
