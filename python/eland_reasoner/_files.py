"""Writing a file, which is replaced whole or not at all."""

import gzip
import os
import secrets
import shutil
from pathlib import Path


def extension(path: str | os.PathLike[str]) -> str:
    """The extension that names the format, which may stand before `.gz`."""
    return Path(Path(path).name.lower().removesuffix(".gz")).suffix.removeprefix(".")


def replace(path: str | os.PathLike[str], data: bytes) -> None:
    if Path(path).suffix.lower() == ".gz":
        data = gzip.compress(data, compresslevel=6, mtime=0)
    # A device or a pipe must not be replaced by a file.
    if Path(path).exists() and not Path(path).is_file():
        Path(path).write_bytes(data)
        return
    target = Path(path).resolve()
    temporary = target.with_name(f".eland-{secrets.token_hex(8)}")
    try:
        temporary.write_bytes(data)
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
