"""Work already done, kept in the output folder so that a run can resume. Deleting it costs only time."""

import json
import os
import re
import time
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from kensan import __version__
from kensan.files import digest_of, file_digest, remove_abandoned, write_bytes, write_text

FOLDER_NAME = ".kensan-cache"
FORMAT = 1
_KEPT_SECONDS = 30 * 86400
_ENTRY = re.compile(r"[0-9a-f]{32}\.json")
_LIBRARIES = ("numpy", "onnxruntime", "opencv-python-headless", "pillow", "pypdfium2", "rapidocr")
_CODE = ("scan/*.py", "notation/*.py", "check/disputed.py", "check/second_reading.py")


class Cache:
    """An entry is `KEY.json`, with pictures beside it such as `KEY.png`. A damaged one counts as missing."""

    def __init__(self, out_dir: Path) -> None:
        self._folder = out_dir / FOLDER_NAME

    @staticmethod
    def key(*facts: object) -> str:
        """The facts are all that the work depends on, apart from the software."""
        return digest_of(repr((FORMAT, _software(), facts)).encode())

    def path(self, key: str, suffix: str) -> Path:
        return self._folder / f"{key}{suffix}"

    def put(self, key: str, data: Any, pictures: Mapping[str, bytes] = {}) -> None:
        for suffix, picture in pictures.items():
            write_bytes(self.path(key, suffix), picture)
        record = {
            "format": FORMAT,
            "pictures": {suffix: digest_of(picture) for suffix, picture in pictures.items()},
            "digest": digest_of(json.dumps(data).encode()),
            "data": data,
        }
        write_text(self.path(key, ".json"), json.dumps(record, separators=(",", ":")))

    def get(self, key: str) -> Any | None:
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
            record = json.loads((path := self.path(key, ".json")).read_bytes())
            if (
                record["format"] == FORMAT
                and record["digest"] == digest_of(json.dumps(record["data"]).encode())
                and all(file_digest(self.path(key, end)) == own for end, own in record["pictures"].items())
            ):
                os.utime(path)
                return record["data"]
        return None

    def prune(self) -> None:
        """Remove what no run has used for a month."""
        remove_abandoned(self._folder)
        for path in self._folder.glob("*.json"):
            with suppress(OSError):
                if _ENTRY.fullmatch(path.name) and time.time() - path.stat().st_mtime > _KEPT_SECONDS:
                    for suffix in (".png", ".jpg", ".json"):
                        path.with_suffix(suffix).unlink(missing_ok=True)


@cache
def _software() -> list[str]:
    """The version alone would not tell one checkout from the next."""
    package = Path(__file__).parent
    found = [__version__, *(file_digest(path) for part in _CODE for path in sorted(package.glob(part)))]
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            found.append(metadata.version(name))
    return found
