"""The station pushes in the background, and goes on when the server does not."""

from cluster import PASSWORD, Cluster
from harness import wait_for
from page_tools import unnamed_controls, write_plan
from test_page_station import QUICK, scan, shows, start_shift


def test_a_shift_outlives_its_server(launch, tmp_path):
    write_plan(tmp_path, "production", QUICK)
    with Cluster("fsync=off") as cluster:
        database = cluster.create_database()
        url = cluster.url(database, "station")
        window = launch("--station", "--chip", "lm9810", "--push", f"{url} password='{PASSWORD}'")
        assert unnamed_controls(window) == []
        assert sorted(window.find("Push to", "text box").text.split()) == sorted(url.split())

        def test_part(serial, state):
            scan(window, serial)
            shows(window, "PASS", serial)
            window.find_text(state)

        def arrive(*serials):
            wait_for(lambda: cluster.sql(database, "SELECT serial FROM parts ORDER BY 1") == [
                (serial,) for serial in serials], serials)

        start_shift(window)
        test_part("A", "All runs are on the server")
        arrive("A")
        cluster.kill()
        test_part("B", "Runs wait in the local log")
        cluster.start()
        test_part("C", "All runs are on the server")
        arrive("A", "B", "C")
        window.close()

    files = {path.name: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    assert database.encode() in files["window.ini"]
    assert [name for name, data in files.items() if b"w0rd" in data] == []
