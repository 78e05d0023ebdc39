import pytest
from logbook import Logbook


def default_log(cli, **options):
    folder = cli.folder / "data" / "afebench"
    folder.mkdir(parents=True)
    return Logbook(folder / "runs.db", **options)


@pytest.fixture
def log(cli):
    """The default log, empty."""
    return default_log(cli)


@pytest.fixture
def sample(cli):
    """The default log, with sample_full_run() of tests/result/sample.c as run 1."""
    return default_log(cli, keep_sample=True)
