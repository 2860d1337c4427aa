"""Tesseract as a recogniser. Crops are stacked into sheets, so that one process reads hundreds."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from subprocess import CalledProcessError

import cv2
import numpy as np
import pytesseract
from PIL import Image

from kensan.errors import KensanError
from kensan.scan.engine import Reading, Recognition

_HEIGHT = 44
_PITCH = 64
_MARGIN = 24
_WIDEST = 8000
_ROWS_TO_A_SHEET = 200
_BEST_SCORE = 93  # clean print scores from here to 97, never 100
_SIGNS = "0123456789.,-+°()/%"
_FIGURES = re.compile(rf"[{re.escape(_SIGNS)}′″ ]+")
_LOOKALIKES = str.maketrans("OoIl|·•:—–−~'‘’", "00111...----...")
_RAISED_POINT = re.compile(r'(?<=\d)[-°*"](?=\d)')
_ANGLE = re.compile(r"""\d+°\d+['’].*|[\d.]+['’"”]""")
_PRIMES = str.maketrans("'’\"”", "′′″″")
_LANGUAGES = ("eng", "jpn", "chi_tra")
_ADVICE = (
    "Tesseract is not installed, or not on the PATH. Install it with `sudo apt install tesseract-ocr`, "
    "`brew install tesseract` or `winget install UB-Mannheim.TesseractOCR`, or leave out --engine tesseract."
)

Word = tuple[str, float]  # the text, and the odds that it is right


def is_installed() -> bool:
    return "eng" in _languages(pytesseract.pytesseract.tesseract_cmd, os.environ.get("PATH", ""))


def installed_version() -> str:
    """Return its version and languages, or nothing if it is not installed."""
    languages = _languages(pytesseract.pytesseract.tesseract_cmd, os.environ.get("PATH", ""))
    if "eng" not in languages:
        return ""
    with suppress(OSError, SystemExit, CalledProcessError):  # pytesseract exits at a version it cannot parse
        languages = [str(pytesseract.get_tesseract_version(cached=True)), *languages]
    return " ".join(languages)


@cache
def _languages(_command: str, _path: str) -> list[str]:
    """The arguments only key the cache."""
    try:
        return pytesseract.get_languages()
    except (pytesseract.TesseractNotFoundError, OSError):
        return []


class Tesseract:
    def __init__(self) -> None:
        if not is_installed():
            raise KensanError(_ADVICE)
        os.environ.setdefault("OMP_THREAD_LIMIT", "1")  # its threads cost more than they gain
        installed = pytesseract.get_languages(cached=True)
        self._languages = "+".join(language for language in _LANGUAGES if language in installed)

    def read(self, crops: Sequence[np.ndarray]) -> list[Recognition]:
        strips = [_strip(crop) for crop in crops]
        words = _read_strips(strips, self._languages, "")
        figures = [[(_as_figures(text), odds) for text, odds in line] for line in words]
        unsure = [i for i, line in enumerate(figures) if _may_be_misread_figures(line)]
        # Tesseract passes over a lone digit, but reads a row of them.
        tripled = [np.tile(strips[i], 3)[:, :_WIDEST] for i in unsure]
        for i, line in zip(unsure, _read_strips(tripled, "eng", _SIGNS + " "), strict=True):
            again = [(_as_figures(text), odds) for text, odds in _repeated(line)]
            figures[i] = again or [word for word in figures[i] if _FIGURES.fullmatch(word[0])]
            if len(_reading(words[i]).text) < 3 and _reading(words[i]).confidence < 0.9:
                words[i] = figures[i] or words[i]
        return [Recognition(_reading(a), _reading(b)) for a, b in zip(words, figures, strict=True)]


def _as_figures(text: str) -> str:
    """Tesseract has no raised point, and takes one for a hyphen or a degree mark."""
    if _ANGLE.fullmatch(text):
        return text.translate(_PRIMES)
    return _RAISED_POINT.sub(".", text.translate(_LOOKALIKES))


def _may_be_misread_figures(line: Sequence[Word]) -> bool:
    text = "".join(text for text, _ in line)
    if _FIGURES.fullmatch(text):
        return min(odds for _, odds in line) < 0.5
    return len(text) < 4 or 2 * sum(map(str.isdigit, text)) >= len(text)


def _repeated(line: Sequence[Word]) -> list[Word]:
    """Return what at least two of three copies were read as."""
    text = "".join(text for text, _ in line)
    third = len(text) // 3
    if third and text == text[:third] * 3:
        return list(line[: len(line) // 3]) if len(line) % 3 == 0 else [(text[:third], 0.85)]
    return [(word, 0.6) for word, times in Counter(t for t, _ in line).items() if times == 2][:1]


def _strip(crop: np.ndarray) -> np.ndarray:
    width = min(_WIDEST, max(1, round(crop.shape[1] * _HEIGHT / crop.shape[0])))
    return cv2.resize(crop, (width, _HEIGHT), interpolation=cv2.INTER_CUBIC)


def _read_strips(strips: Sequence[np.ndarray], languages: str, only: str) -> list[list[Word]]:
    lines: list[list[Word]] = [[] for _ in strips]
    config = "--psm 6 --dpi 300 -c tessedit_do_invert=0"
    if only:
        config += f' -c "tessedit_char_whitelist={only}"'
    for start in range(0, len(strips), _ROWS_TO_A_SHEET):
        batch = strips[start : start + _ROWS_TO_A_SHEET]
        try:
            found = pytesseract.image_to_data(_sheet(batch), languages, config)
        except pytesseract.TesseractError as error:
            raise KensanError(f"Tesseract failed: {error.message}") from error
        # Its own parser would turn the text "007" into a number.
        for record in found.splitlines()[1:]:
            *_, top, _, height, score, text = record.split("\t")
            if text.strip():
                row = min((int(top) + int(height) // 2) // _PITCH, len(batch) - 1)
                lines[start + row].append((text.strip(), min(max(float(score) / _BEST_SCORE, 0.05), 0.99)))
    return lines


def _sheet(strips: Sequence[np.ndarray]) -> Image.Image:
    width = max(strip.shape[1] for strip in strips) + 2 * _MARGIN
    sheet = np.full((len(strips) * _PITCH, width), 255, np.uint8)
    for row, strip in enumerate(strips):
        top = row * _PITCH + (_PITCH - _HEIGHT) // 2
        sheet[top : top + _HEIGHT, _MARGIN : _MARGIN + strip.shape[1]] = strip
    image = Image.fromarray(sheet)
    image.format = "BMP"  # pytesseract saves in this format, and PNG is slow
    return image


def _reading(line: Sequence[Word]) -> Reading:
    characters = [{sign: odds} for text, odds in line for sign in f" {text}"]
    return Reading(tuple(characters[1:]))
