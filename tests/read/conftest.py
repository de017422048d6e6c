import pytest

from materialize.read import Dataset, read


@pytest.fixture
def save(tmp_path):
    """Write a file below the test's folder, and return its path."""

    def save(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture(scope="session")
def lines():
    """The quads of a dataset, or of reading some sources, each as a line with no final dot."""

    def lines(*sources, **options):
        dataset = sources[0] if isinstance(sources[0], Dataset) else read(sources, **options)
        return [" ".join(dataset.terms[term] for term in quad if term) for quad in dataset.quads]

    return lines
