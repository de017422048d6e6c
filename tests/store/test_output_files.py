import io
import os
import stat
import threading

import pytest

from materialize.errors import InputError
from materialize.read import read
from materialize.store import files
from materialize.store.files import COMPRESSIONS, output_file

LINE = b"<u:s> <u:p> <u:o> .\n"


@pytest.fixture(params=["nameless scratch file", "named scratch file"])
def target(request, tmp_path, monkeypatch):
    if request.param == "named scratch file":
        monkeypatch.setattr(files, "_open_nameless", lambda _: None)
    (tmp_path / "out.nt").write_bytes(b"old")
    return tmp_path / "out.nt"


def write(path):
    with output_file(path) as stream:
        stream.write(LINE)


def test_a_failure_leaves_the_old_file_and_nothing_else(target):
    with pytest.raises(KeyboardInterrupt), output_file(target) as stream:
        stream.write(LINE * 10_000)
        assert target.read_bytes() == b"old"
        raise KeyboardInterrupt
    assert target.read_bytes() == b"old"
    assert list(target.parent.iterdir()) == [target]


def test_a_link_and_the_permissions_survive(target):
    target.chmod(0o640)
    link = target.with_name("link.nt")
    link.symlink_to(target)
    write(link)
    assert link.is_symlink()
    assert target.read_bytes() == LINE
    assert stat.S_IMODE(target.stat().st_mode) == 0o640
    assert sorted(target.parent.iterdir()) == [link, target]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs FIFOs")
def test_a_fifo_is_written_and_not_replaced(tmp_path):
    fifo, received = tmp_path / "fifo", []
    os.mkfifo(fifo)
    reader = threading.Thread(target=lambda: received.append(fifo.read_bytes()), daemon=True)
    reader.start()
    write(fifo)
    reader.join(30)
    assert received == [LINE]
    assert fifo.is_fifo()


@pytest.mark.parametrize("suffix", COMPRESSIONS)
def test_compression_follows_the_name_and_repeats_exactly(tmp_path, suffix):
    path = tmp_path / f"out.nt{suffix.upper()}"
    write(path)
    first = path.read_bytes()
    write(path)
    assert first == path.read_bytes() != LINE
    assert len(read([io.BytesIO(first)]).quads) == 1


@pytest.mark.parametrize(("name", "cause"), [(".", "is a folder"), ("a/b.nt", "no folder")])
def test_an_impossible_path_is_bad_input(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write(tmp_path / name)
