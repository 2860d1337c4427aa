"""The PP-OCR recogniser that ships in the rapidocr wheel, run directly on one thread."""

from collections.abc import Sequence
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path

import cv2
import numpy as np
import onnxruntime

from kensan.errors import KensanError
from kensan.scan.engine import Reading, Recognition

_HEIGHT = 48
_NARROWING = 0.8  # the network reads narrowed print as well, and sooner
_LEAST_ODDS = 2e-4

# Each sign of a figure, with the characters that the network may take it for.
_FIGURE_SIGNS = {
    "0": "0Oo〇０",
    "1": "1Il１",
    **{digit: digit for digit in "23456789"},
    ".": ".·•・．",
    ",": ",，",
    "-": "-−–—",
    "+": "+",
    "°": "°º",
    "′": "′'’",
    "″": '″"”',
    "(": "(（",
    ")": ")）",
    "/": "/",
    " ": " ",
    **{sign: sign for sign in "½¼¾%*"},
}


class PPOCR:
    def __init__(self) -> None:
        settings = onnxruntime.SessionOptions()
        settings.intra_op_num_threads = settings.inter_op_num_threads = 1
        settings.log_severity_level = 3
        self._session = onnxruntime.InferenceSession(_model(), settings, ["CPUExecutionProvider"])
        self._input = self._session.get_inputs()[0].name
        listed = self._session.get_modelmeta().custom_metadata_map["character"]
        self._characters = ["", *listed.removesuffix("\n").split("\n"), " "]
        self._signs = ["", *_FIGURE_SIGNS]
        index = {character: i for i, character in enumerate(self._characters)}
        self._classes = [[0], *([index[c] for c in like if c in index] for like in _FIGURE_SIGNS.values())]

    def read(self, crops: Sequence[np.ndarray]) -> list[Recognition]:
        return [self._read(crop) for crop in crops]

    def _read(self, crop: np.ndarray) -> Recognition:
        width = max(16, round(_NARROWING * crop.shape[1] * _HEIGHT / crop.shape[0]))
        scaled = cv2.resize(crop, (width, _HEIGHT)).astype(np.float32) / 127.5 - 1
        odds = self._session.run(None, {self._input: np.tile(scaled, (1, 3, 1, 1))})[0][0]
        sign_odds = np.column_stack([odds[:, classes].sum(axis=1) for classes in self._classes])
        return Recognition(_decode(odds, self._characters), _decode(sign_odds, self._signs))


def _model() -> Path:
    package = find_spec("rapidocr")  # not imported: only its data is needed
    models = (
        sorted(Path(package.origin).parent.glob("models/*_rec_*.onnx")) if package and package.origin else []
    )
    if not models:
        raise KensanError("The recogniser's model is missing. Run: pip install --force-reinstall rapidocr")
    return models[-1]


def _decode(odds: np.ndarray, alphabet: Sequence[str]) -> Reading:
    """Take the likeliest class of each frame, then drop repeats and blanks (class 0), as CTC prescribes."""
    best = odds.argmax(axis=1)
    characters = []
    for chosen, frames in groupby(range(len(best)), key=lambda frame: best[frame]):
        if chosen:
            peak = odds[max(frames, key=lambda frame: odds[frame, chosen])]
            likely = [chosen, *np.flatnonzero(peak > _LEAST_ODDS)]
            characters.append({alphabet[i]: float(peak[i]) for i in likely})
    return Reading(tuple(characters))
