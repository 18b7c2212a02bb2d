"""One run per folder.

The lock file names its owner, and the owner touches it every few seconds. On the owner's host,
flock or the process id tells at once whether it lives. From another host flock may mean nothing,
so there the file's age decides.
"""

import fcntl
import json
import os
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from islandga.errors import InputError

NAME = ".lock"
HEARTBEAT_SECONDS = 2.0
_SILENT_SECONDS = 20.0
"""Long enough for a busy file server. A stale lock from another host delays a run this long."""

Owner = dict[str, Any]


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make the folder if need be, and hold it."""
    path = folder / NAME
    try:
        folder.mkdir(parents=True, exist_ok=True)
        file = path.open("a+")
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{folder}: cannot be written ({cause}); choose another folder") from None
    with file:
        _claim(file, path)
        released = threading.Event()
        heart = threading.Thread(target=_beat, args=(path, released), daemon=True)
        heart.start()
        try:
            yield
        finally:
            released.set()
            heart.join()
            with suppress(OSError):
                file.truncate(0)


def live_owner(folder: Path) -> Owner | None:
    """Who seems to be running in a folder, without waiting or taking the lock."""
    path = folder / NAME
    owner = _read_owner(path)
    if not owner or time.time() - path.stat().st_mtime > _SILENT_SECONDS:
        return None
    return owner if owner["host"] != socket.gethostname() or _process_lives(owner) else None


def _claim(file: IO[str], path: Path) -> None:
    flocked = _try_flock(file)
    owner = _read_owner(path)
    if flocked is False or (owner and _owner_lives(owner, path, flock_works=bool(flocked))):
        who = f" (process {owner['process']} on {owner['host']})" if owner else ""
        raise InputError(
            f"{path.parent}: another run{who} is using this folder; "
            "wait for it, stop it, or choose another folder"
        )
    # On a full disk, flock alone has to do; the first checkpoint then reports the cause.
    with suppress(OSError):
        os.ftruncate(file.fileno(), 0)
        os.write(file.fileno(), json.dumps(_this_process()).encode())


def _try_flock(file: IO[str]) -> bool | None:
    """Whether it was granted; None where the file system has no such thing."""
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:
        return None
    return True


def _this_process() -> Owner:
    return {
        "host": socket.gethostname(),
        "process": os.getpid(),
        "job": os.environ.get("SLURM_JOB_ID"),
        "restart": os.environ.get("SLURM_RESTART_COUNT"),
    }


def _read_owner(path: Path) -> Owner | None:
    try:
        owner = json.loads(path.read_text())
    except (OSError, ValueError):
        return None
    return owner if isinstance(owner, dict) and owner.keys() >= _this_process().keys() else None


def _owner_lives(owner: Owner, path: Path, *, flock_works: bool) -> bool:
    own = _this_process()
    if own["job"] and owner["job"] == own["job"] and owner["restart"] != own["restart"]:
        return False
    if owner["host"] == own["host"] and (flock_works or not _process_lives(owner)):
        return False
    return _still_beating(path)


def _process_lives(owner: Owner) -> bool:
    try:
        os.kill(owner["process"], 0)
    except ProcessLookupError:
        return False
    except PermissionError:
        pass
    return True


def _still_beating(path: Path) -> bool:
    """Watch for a touch. Hosts' clocks may differ, so the time of the last one says little."""
    first, deadline = _touched(path), time.monotonic() + _SILENT_SECONDS
    while time.monotonic() < deadline:
        time.sleep(HEARTBEAT_SECONDS / 10)
        if _touched(path) != first:
            return _read_owner(path) is not None
    return False


def _touched(path: Path) -> int:
    # Opening the file makes NFS fetch its attributes afresh.
    with path.open() as file:
        return os.fstat(file.fileno()).st_mtime_ns


def _beat(path: Path, released: threading.Event) -> None:
    while not released.wait(HEARTBEAT_SECONDS):
        with suppress(OSError):
            os.utime(path)
