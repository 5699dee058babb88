"""The cache of built things. Names follow the content, so an entry never needs renewing."""

import os
import shutil
import uuid
from collections.abc import Callable
from pathlib import Path

import filelock
import platformdirs

from ..errors import BuildError


def cache_folder() -> Path:
    return Path(os.environ.get("COMBIFMU_CACHE") or platformdirs.user_cache_dir("combifmu", False)).absolute()


def cached(name: str, make: Callable[[Path], object], root: Path | None = None) -> Path:
    """The folder `name`, filled by `make` on first use. Other processes wait, and never see it half made."""
    folder = (root or cache_folder()) / name
    if folder.is_dir():
        return folder
    draft = folder.with_name(f".{folder.name}.{uuid.uuid4().hex[:8]}")
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with filelock.FileLock(folder.with_name(f".{folder.name}.lock")):
            if not folder.is_dir():
                draft.mkdir()
                make(draft)
                draft.rename(folder)
    except OSError as error:
        raise BuildError(
            f"{error.filename or folder}: cannot fill the cache ({error.strerror}); "
            "set COMBIFMU_CACHE to a folder that you can write to"
        ) from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return folder
