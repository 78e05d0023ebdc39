"""The station, as an operator with a barcode scanner uses it."""

import json
import sqlite3
import threading

from harness import wait_for
from page_tools import HOSTILE, row, unnamed_controls, write_plan

NO_FAULT, NOISY, NO_CHIP = 0, 4, 7
QUICK = "[test noise]\nsamples = 16384\n[limit noise_rms]\nhigh = 1\n"


def start_shift(window):
    window.find("Start Shift", "button").press()
    return window.find("READY")


def scan(window, text):
    window.type(text)
    window.keys("Return")


def open_popover(window, name, role, inside):
    button = window.find(name, role)
    button.click()
    wait_for(lambda: any(inside in w.name for w in window.tree(button).walk()), f"{name} to open")


def shows(window, *texts):
    """Waits until all of these are on show at once, and returns all that is."""
    def look():
        names = {widget.name for widget in window.all()}
        return set(texts) <= names and names
    return wait_for(look, texts)


def logged(cli, *options):
    return [(run["serial"], run["verdict"]) for run in cli.json("runs", "list", *options)][::-1]


def test_a_shift_with_a_pass_a_fail_and_a_retest(launch, cli, tmp_path):
    write_plan(tmp_path, "production", QUICK)
    window = launch("--station", "--chip", "lm9810")
    assert unnamed_controls(window) == []
    window.find("Lot", "text box").text = "L1"
    window.find("Operator", "text box").text = "Night shift"
    start_shift(window)
    assert window.all("slider") == []
    write_plan(tmp_path, "production", QUICK.replace("high = 1", "high = 100"))

    # An open list has the keyboard, and must not swallow a scan.
    open_popover(window, "Simulated fault", "combo box", "GtkListView")
    scan(window, HOSTILE)
    assert "RETEST" not in shows(window, "PASS", HOSTILE, "SIMULATED", "Parts: 1")

    # The drop-down keeps the focus, and the scan must get through all the same.
    window.find("Simulated fault", "combo box").choose(NOISY)
    window.type("B")
    assert "PASS" not in shows(window, "READY", f"The previous part was {HOSTILE}: Pass")
    scan(window, "-2")
    names = shows(window, "FAIL", "B-2", "Final yield: 50.0 %")
    assert any(name.startswith("Noise") and "limit ≤ 1" in name for name in names)
    window.find("Measurements", "button").press()
    assert row(window, "Measurements", "Noise, rms").name.endswith("; Fail")

    window.find("Simulated fault", "combo box").choose(NO_FAULT)
    window.type("B-2")
    window.keys("ctrl+j", "Return")
    shows(window, "PASS", "RETEST", "First-pass yield: 50.0 %", "Final yield: 100.0 %", "Parts: 2")
    assert unnamed_controls(window) == []
    assert logged(cli, "--lot", "L1", "--operator", "Night shift") == [
        (HOSTILE, "pass"), ("B-2", "fail"), ("B-2", "pass")]

    # Each serial number is a part of its own, and a retest meets the same one.
    first, failed, retested = (cli.json("runs", "show", run)["device"] for run in (1, 2, 3))
    assert first != retested and failed == retested + ",fault=noisy"

    # The next shift reads the plan again, and goes on counting the lot.
    noise = max(m["value"] for m in cli.json("runs", "show", 3)["measurements"]
                if m["name"] == "noise_rms")
    write_plan(tmp_path, "production", QUICK + f"guard = {1 - noise / 2}\n")
    choosers = [window.find("Chip", "combo box"), window.find("Device: Simulated")]
    assert not any(chooser.sensitive for chooser in choosers) and window.enabled("connect")
    window.find("End Shift", "button").press()
    wait_for(lambda: all(chooser.sensitive for chooser in choosers))
    window.find("Start Shift", "button").press()
    window.find("Mix Revisions", "button").press()
    window.find("READY")
    window.focus()
    scan(window, "C-3")
    shows(window, "PASS", "MARGINAL", "Parts: 3")

    # Nor may a menu, in which Q would quit, leave that verdict standing for the next part.
    open_popover(window, "Main menu", None, "Quit")
    scan(window, "Q-4")
    shows(window, "Q-4", "Parts: 4")


def test_a_line_with_a_reference_part_a_command_and_an_old_failure(launch, cli, tmp_path):
    write_plan(tmp_path, "production", QUICK)
    cli("run", "--chip", "lm9810", "--device", "virtual:fault=noisy", "--serial", "OLD", "--lot",
        "L1", code=1)
    write_plan(tmp_path, "production", "retests = 0\nfailures_in_a_row = 2\ncommand = sh -c "
               f"'cat >> labels; exit 3'\n{QUICK}[reference]\nserial = GOLD\n")
    window = launch("--station", "--chip", "lm9810")
    window.find("Lot", "text box").text = "L1"
    for last_answer in "Cancel", "Allow":
        window.find("Start Shift", "button").press()
        window.find("Mix Revisions", "button").press()
        window.find_text("cat >> labels")
        answers = window.find("Allow", "button").parent.children
        next(answer for answer in answers if answer.name == last_answer).press()
    window.find_text("Insert the reference part GOLD")
    window.focus()
    scan(window, "A")
    window.find_text("Test the reference part GOLD first.")
    assert not (tmp_path / "labels").exists()

    scan(window, "GOLD")
    shows(window, "PASS", "REFERENCE", "Parts: 1")
    window.find_text("The command sh failed. Its exit code was 3.")
    scan(window, "OLD")
    shows(window, "FAIL", "OLD", "RETEST", "Final yield: 0.0 %")
    window.find_text("does not settle an earlier run")

    window.find("Simulated fault", "combo box").choose(NOISY)
    for serial in "B", "C":
        scan(window, serial)
        shows(window, "FAIL", serial)
    window.find_text("Parts failed in a row: 2")
    scan(window, "B")
    window.find_text("B has reached the retest limit")
    scan(window, "GOLD")
    shows(window, "FAIL", "REFERENCE")
    scan(window, "D")
    window.find_text("Test the reference part GOLD first.")
    assert [json.loads(line)["serial"] for line in (tmp_path / "labels").open()] == [
        "GOLD", "OLD", "B", "C", "GOLD"]


def test_no_verdict_before_it_is_stored(launch, cli, tmp_path):
    write_plan(tmp_path, "production", QUICK)
    log = tmp_path / "station.db"
    log.mkdir()
    window = launch("--station", "--chip", "lm9810", "--db", log)
    window.find("Start Shift", "button").press()
    window.find_text("station.db")
    log.rmdir()
    start_shift(window)

    # While another program holds the log, the part stays under test, and a scan is too early.
    other = sqlite3.connect(log, isolation_level=None)
    other.execute("BEGIN IMMEDIATE")
    scan(window, "A-1")
    scan(window, "A-2")
    too_early = "⚠ A-2 was NOT tested: it was scanned during the test of A-1. Scan it again."
    assert "PASS" not in shows(window, "TESTING…", "Logging the run", too_early)
    other.execute("ROLLBACK")
    shows(window, "PASS", "A-1", too_early, "Parts: 1")

    # The log opens, and then refuses the finished run, as a full disk would.
    other.execute("CREATE TRIGGER full BEFORE INSERT ON measurements"
                  " BEGIN SELECT RAISE(ABORT, 'no room'); END")
    scan(window, "A-2")
    names = shows(window, "ERROR", "A-2", "Parts: 1")
    assert not {"PASS", too_early} & names
    assert any("no verdict" in name and "station.db" in name for name in names)
    assert logged(cli, "--db", log) == [("A-1", "pass")]
    other.close()

    deaf = "⚠ Scans do not reach this window. Click it first."
    assert deaf not in names
    window.xdotool("windowfocus", 0)
    window.find(deaf)


def test_a_scan_that_straddles_the_end_of_a_test_starts_nothing(launch, cli, tmp_path):
    write_plan(tmp_path, "production", QUICK)
    log = tmp_path / "station.db"
    window = launch("--station", "--chip", "lm9810", "--device", "virtual:seed=5", "--db", log)
    start_shift(window)
    other = sqlite3.connect(log, isolation_level=None)
    other.execute("BEGIN IMMEDIATE")
    scan(window, "A-1")
    shows(window, "TESTING…", "Logging the run")
    entry = window.find("Serial number", "text box")

    over = threading.Event()

    def keep_typing():
        while not over.wait(0.02):
            window.type("7")
    scanner = threading.Thread(target=keep_typing)
    scanner.start()
    try:
        wait_for(lambda: entry.text)
        other.execute("ROLLBACK")
        shows(window, "The previous part was A-1: Pass")
    finally:
        over.set()
        scanner.join()
        other.close()

    # Neither the whole scan nor its tail is tested, and the verdict comes back.
    scan(window, "-end")
    window.find_text("7-end was NOT tested")
    shows(window, "PASS", "A-1")
    assert logged(cli, "--db", log) == [("A-1", "pass")]
    assert cli.json("runs", "show", 1, "--db", log)["device"] == "virtual:seed=5"


def test_an_empty_socket_is_an_error_and_registers_stay_as_they_are(launch, cli, tmp_path):
    write_plan(tmp_path, "production", QUICK)
    window = launch("--chip", "lm98513")
    slider = window.find("Odd gain", "slider")
    wait_for(lambda: slider.sensitive)
    slider.value = 77
    wait_for(lambda: window.enabled("undo"))
    window.act("page", "station")
    start_shift(window)
    assert not any(window.enabled(action) for action in ("undo", "reset"))

    # A scan opens a lost device again, and the virtual board then has its chip back.
    window.find("Simulated fault", "combo box").choose(NO_CHIP)
    window.find("Device: Not connected")
    scan(window, "A-1")
    shows(window, "PASS", "A-1")
    window.close()

    window = launch("--station", "--chip", "lm98513", "--device", "virtual:fault=no-chip")
    start_shift(window)
    scan(window, "A-2")
    shows(window, "ERROR", "A-2", "Undecided: 1")
    assert logged(cli) == [("A-1", "pass"), ("A-2", "error")]
