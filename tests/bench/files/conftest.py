import pytest
from capture_files import Files


@pytest.fixture
def files(cli, build_dir):
    return Files(cli, build_dir)
