"""The recognisers that a user can choose between."""

from functools import cache

from kensan.scan.engine import Engine
from kensan.scan.options import EngineName


@cache
def load_engine(name: EngineName) -> Engine:
    """Load a recogniser once in each process. Raises KensanError, with advice, if it is not installed."""
    if name == "tesseract":
        from kensan.scan.tesseract import Tesseract

        return Tesseract()
    from kensan.scan.ppocr import PPOCR

    return PPOCR()


def engine_version(name: EngineName) -> str:
    """Return what sets its readings apart, beyond the versions of Python packages."""
    if name == "tesseract":
        from kensan.scan.tesseract import installed_version

        return f"{name} {installed_version()}"
    return name
