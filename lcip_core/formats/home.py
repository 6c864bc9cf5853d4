"""Where LCIP keeps its files, and how it writes them."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

import platformdirs

from lcip_core.problem.errors import InputError


def lcip_home() -> Path:
    """The folder for runs and downloads. It may not exist yet."""
    chosen = os.environ.get("LCIP_HOME")
    return Path(chosen).expanduser().absolute() if chosen else platformdirs.user_data_path("lcip", False)


def atomic_write(path: str | os.PathLike[str], data: bytes | str) -> None:
    """Write a whole file or nothing, so that neither a reader nor a crash meets half of it."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"Cannot write {path}: it is not an ordinary file.")
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data.encode() if isinstance(data, str) else data)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()
