"""Reading and writing files, with a limit on size and no half-written results."""

import os
import secrets
import shutil
from contextlib import suppress
from os import PathLike
from pathlib import Path

from .limits import MAX_FILE_BYTES


def read_bytes(path: str | PathLike[str]) -> bytes:
    """At most one byte more than the limit, so that the caller can refuse the file."""
    with open(path, "rb") as file:
        return file.read(MAX_FILE_BYTES + 1)


def write_atomically(path: str | PathLike[str], text: str) -> None:
    target = Path(os.path.realpath(path))
    # A pipe or a device must not be replaced, and nor must the file that /dev/stdout stands for.
    is_stream = os.path.abspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/self/fd/"))
    if is_stream or (os.path.exists(path) and not os.path.isfile(path)):
        with open(path, "a", encoding="utf-8") as stream:
            stream.write(text)
        return
    temporary = target.with_name(f".sonc-{secrets.token_hex(6)}.tmp")
    try:
        with open(temporary, "x", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None
    finally:
        with suppress(OSError):
            temporary.unlink()
