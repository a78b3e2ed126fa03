import pytest

from lhdist.records import read


@pytest.fixture(scope="module")
def read_text(tmp_path_factory):
    """Save text or bytes as they are, and read the file."""
    path = tmp_path_factory.mktemp("records") / "test.txt"

    def save_and_read(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path, **options)

    return save_and_read
