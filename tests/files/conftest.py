"""Fixtures that save some content as a file and read it as the command line would."""

from contextlib import ExitStack

import pytest

from replicert.files.data import read_data
from replicert.files.options import Reading
from replicert.problems.domains import AnyLabels, RealVectors


@pytest.fixture
def save(tmp_path):
    def save(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    with ExitStack() as resources:

        def read(content, domain=None, name="data.csv", column=None, **options):
            if column is not None:
                options["columns"] = (column,) if isinstance(column, str) else column
            files = [(save(content, name), Reading(**options))]
            return read_data(domain or AnyLabels(10**6), files, resources)

        yield read


@pytest.fixture
def counts(read):
    return lambda *given, **options: dict(read(*given, **options).accounts[0].counts)


@pytest.fixture
def points(read):
    def points(content, dim, **options):
        return read(content, RealVectors(dim), **options).tables[0][:].tolist()

    return points
