"""The window on libsigrok's demo driver; tests/hw/listen/test_sigrok.py describes that board."""

import pytest
from harness import wait_for
from standin import module

DEMO = "sigrok:demo:logic_channels=16,pattern=graycode,samplerate=80m"


def test_scope_and_sliders_on_a_logic_analyser(launch, cli):
    bench = module(cli, "lm98501")
    bench.device = "sigrok:none"
    if "built without" in bench("reg", code=2).stderr:
        pytest.skip("the build was configured without libsigrok")
    window = launch("--chip", "lm98501", "--device", DEMO, "--pins", "data=D2..D11,CLK=D1,BOL=D12",
                    env=bench.env)
    window.find_text("1024 pixels")
    window.find_text("these values are assumed")
    assert not window.enabled("reset")

    window.find("Device: Simulated").click()
    window.find("Control", "text box").text = "ftdi"
    window.find("Connect", "button").press()
    wait_for(lambda: window.enabled("reset"))
    window.find("Channel 0 gain", "slider").value = 40
    wait_for(lambda: bench.chip_state().registers[0] == 40)
