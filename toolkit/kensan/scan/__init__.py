"""Page images and PDFs to Documents. OpenCV and the recogniser load only when a page is read."""

from kensan.scan.batch import scan_files
from kensan.scan.options import SUFFIXES, ScanOptions
from kensan.scan.store import Store

__all__ = ["SUFFIXES", "ScanOptions", "Store", "scan_files"]
