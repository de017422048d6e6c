"""Output files, which appear whole or not at all, compressed if their name says so."""

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import IO, cast

from materialize.errors import InputError

COMPRESSIONS = (".gz", ".bz2", ".xz", ".zst", ".zip")


def plain_suffix(path: Path) -> str:
    """The extension in lower case, with that of a compression left aside."""
    suffix = path.suffix.lower()
    return Path(path.stem).suffix.lower() if suffix in COMPRESSIONS else suffix


def check_writable(path: Path) -> None:
    """Refuse a path that `output_file` would fail on, before the work starts."""
    folder = path.resolve().parent
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Name a file to write.")
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"{path}: the file is read-only. Allow writing, or name another file.")
    if _is_stream(path):
        return
    if not folder.is_dir():
        raise InputError(f"{path}: there is no folder {folder}. Create it first.")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"{path}: cannot write in {folder}. Choose another folder.")


@contextmanager
def output_file(path: Path) -> Iterator[IO[bytes]]:
    """A stream to `path`. A regular file is replaced only if the block ends without an error."""
    check_writable(path)
    with ExitStack() as stack:
        file = stack.enter_context(
            path.open("ab") if _is_stream(path) else _replacing(path.resolve())
        )
        yield _compressing(file, path, stack)


def _is_stream(path: Path) -> bool:
    """A device, a FIFO, or a descriptor that is already open, even if on a regular file."""
    if path.absolute().as_posix().startswith(("/dev/std", "/dev/fd/", "/proc/self/fd/")):
        return True
    return path.exists() and not path.is_file()


@contextmanager
def _replacing(target: Path) -> Iterator[IO[bytes]]:
    scratch = target.with_name(f".{target.name[:40]}.materialize-{os.urandom(6).hex()}")
    nameless = _open_nameless(target.parent)
    try:
        with scratch.open("xb") if nameless is None else open(nameless, "wb") as file:
            _copy_permissions(target, scratch if nameless is None else nameless)
            yield file
            file.flush()
            if nameless is not None:
                _give_name(nameless, scratch)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def _open_nameless(folder: Path) -> int | None:
    """A file that vanishes even on `kill -9`, where the system has such files."""
    if sys.platform != "linux" or not os.path.isdir("/proc/self/fd"):
        return None
    try:
        return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666)
    except OSError as error:
        if error.errno == errno.ENOSPC:
            raise
        return None


def _give_name(descriptor: int, path: Path) -> None:
    # Only with a folder's descriptor does `os.link` make the call that follows the link in /proc.
    descriptors = os.open("/proc/self/fd", os.O_RDONLY)
    try:
        os.link(str(descriptor), path, src_dir_fd=descriptors)
    finally:
        os.close(descriptors)


def _copy_permissions(old: Path, new: Path | int) -> None:
    with suppress(FileNotFoundError, PermissionError):
        status = old.stat()
        os.chmod(new, stat.S_IMODE(status.st_mode))
        if sys.platform != "win32":
            os.chown(new, status.st_uid, status.st_gid)


def _compressing(file: IO[bytes], path: Path, stack: ExitStack) -> IO[bytes]:
    """No name or time goes into a header, so the bytes are the same on every run."""
    match path.suffix.lower():
        case ".gz":
            packed = import_module("gzip").GzipFile("", "wb", 6, file, mtime=0)
        case ".bz2":
            packed = import_module("bz2").open(file, "wb")
        case ".xz":
            packed = import_module("lzma").open(file, "wb", preset=3)
        case ".zst":
            package = "compression" if sys.version_info >= (3, 14) else "backports"
            packed = import_module(f"{package}.zstd").open(file, "wb")
        case ".zip":
            import zipfile

            member = zipfile.ZipInfo(path.stem)
            member.compress_type = zipfile.ZIP_DEFLATED
            archive = stack.enter_context(zipfile.ZipFile(file, "w"))
            packed = archive.open(member, "w", force_zip64=True)
        case _:
            return file
    return cast(IO[bytes], stack.enter_context(packed))
