import pytest

from lhdist import climate


@pytest.fixture
def read(tmp_path):
    """`climate.read` of files with these texts."""

    def read(*texts, **options):
        paths = [tmp_path / f"seas{number}.csv" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        return climate.read(paths, **options)

    return read
