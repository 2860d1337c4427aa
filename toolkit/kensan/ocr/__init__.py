"""The OCR that a library already holds, as ALTO, hOCR or PAGE XML, to Documents."""

from kensan.ocr.batch import read_ocr_files
from kensan.ocr.formats import SUFFIXES

__all__ = ["SUFFIXES", "read_ocr_files"]
