"""Replaces a folder at one stroke, while others read it or want to write it.

Everything happens beside the folder, under hidden names:

    .NAME.materialize-lock       locked by the one writer
    .NAME.materialize-scratch-*  a folder being built, or a replaced one that is still being read
    .NAME.materialize-previous   the old folder between two renames, where none can swap folders
"""

import errno
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from materialize.errors import InputError
from materialize.store.system import exchange, is_same_file, sync_folder, try_lock


class StoreBusy(InputError):
    """Another process is writing the store."""


class Replacement:
    """An empty folder to fill, which `commit` puts in the place of `target`."""

    def __init__(self, target: Path) -> None:
        self.target = target
        self.scratch = _new_scratch_name(target)
        self.scratch.mkdir()

    def commit(self) -> None:
        sync_folder(self.scratch)
        if self.target.exists():
            shutil.copymode(self.target, self.scratch)
            if not exchange(self.scratch, self.target):
                self._swap_in_two_steps()
        else:
            self.scratch.rename(self.target)
        sync_folder(self.target.parent)

    def _swap_in_two_steps(self) -> None:
        self.target.rename(_beside(self.target, "previous"))
        self.scratch.rename(self.target)


@contextmanager
def replacing(target: Path) -> Iterator[Replacement]:
    """Be the only writer of `target`. Whatever is not committed is thrown away."""
    with _writer_lock(target):
        _tidy(target)
        try:
            yield Replacement(target)
        finally:
            _tidy(target)


class Pin:
    """Keeps a folder whole for a reader, even after another has taken its name.

    RocksDB opens its files late and by path, so `path` has to go on naming the same folder.
    """

    def __init__(self, target: Path) -> None:
        self.target = target
        self.path = standing(target)
        self._descriptor = None if sys.platform == "win32" else self._hold()

    def _hold(self) -> int:
        while True:
            self.path = standing(self.target)
            descriptor = os.open(self.path, os.O_RDONLY)
            try_lock(descriptor, shared=True)
            if is_same_file(descriptor, self.path):
                break
            os.close(descriptor)  # a writer replaced the folder just then
        status = os.fstat(descriptor)
        for alias in f"/proc/self/fd/{descriptor}", f"/.vol/{status.st_dev}/{status.st_ino}":
            if is_same_file(descriptor, Path(alias)):
                self.path = Path(alias)
        return descriptor

    def is_outdated(self) -> bool:
        """Whether another folder has taken its name. On Windows, none can while it is read."""
        held = self._descriptor
        return held is not None and not is_same_file(held, standing(self.target))

    def release(self) -> None:
        """Let go. The last reader of a replaced folder deletes it."""
        descriptor, self._descriptor = self._descriptor, None
        if descriptor is None:
            return
        replaced = [
            path for path in _scratch_folders(self.target) if is_same_file(descriptor, path)
        ]
        os.close(descriptor)
        for path in replaced:
            _delete_unless_read(path)


def standing(target: Path) -> Path:
    """Where the folder is: at `target`, unless its writer died between two renames."""
    previous = _beside(target, "previous")
    return previous if not target.exists() and previous.exists() else target


def _beside(target: Path, role: str) -> Path:
    return target.with_name(f".{target.name}.materialize-{role}")


def _new_scratch_name(target: Path) -> Path:
    return _beside(target, f"scratch-{os.urandom(6).hex()}")


def _scratch_folders(target: Path) -> list[Path]:
    start = _beside(target, "scratch-").name
    try:
        return [path for path in target.parent.iterdir() if path.name.startswith(start)]
    except OSError:
        return []


def _tidy(target: Path) -> None:
    """Finish or undo a half-done swap, and delete what this writer or a dead one left."""
    previous = _beside(target, "previous")
    if previous.exists():
        previous.rename(_new_scratch_name(target) if target.exists() else target)
    for path in _scratch_folders(target):
        _delete_unless_read(path)


def _delete_unless_read(folder: Path) -> None:
    if sys.platform == "win32":  # where a folder that is being read cannot have been renamed
        shutil.rmtree(folder, ignore_errors=True)
        return
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            if try_lock(descriptor):
                shutil.rmtree(folder, ignore_errors=True)
        finally:
            os.close(descriptor)


@contextmanager
def _writer_lock(target: Path) -> Iterator[None]:
    path = _beside(target, "lock")
    descriptor = _lock(path, target)
    try:
        yield
    finally:
        with suppress(OSError):
            path.unlink()
        os.close(descriptor)


def _lock(path: Path, target: Path) -> int:
    while True:
        try:
            descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        except OSError as error:
            if error.errno == errno.ENOSPC:
                raise
            raise InputError(
                f"{target}: cannot write in {target.parent} ({error.strerror}). "
                "Put the store in a folder that you can write."
            ) from None
        if not try_lock(descriptor):
            os.close(descriptor)
            raise being_written(target)
        if is_same_file(descriptor, path):
            return descriptor
        os.close(descriptor)  # the writer before us removed this file as it left


def being_written(target: Path) -> StoreBusy:
    return StoreBusy(f"{target}: another process is writing this store. Wait until it has ended.")
