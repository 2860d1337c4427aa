"""How the prints of each digit on a page vary about its mean shape."""

import numpy as np

from kensan.scan.engine import Odds
from kensan.scan.glyphs import SHAPE_ROWS
from kensan.scan.typeface import DIGITS

_ROUNDS = 8
_LEAST_PRINTS = 10
_SHRINK = 2  # towards a sphere, so that a few mislabelled prints cannot make their own kind
_APART = 0.11  # on clean type, the usual distance is taken as this share of that to the next digit
_FIT, _MISFIT = 3.5, 9  # times the usual distance of a print from its kind
_SHARPNESS, _SLACK = 12, 0.2  # turn a ratio of distances into odds
_LEAST_ODDS = 1e-3


class Variation:
    def __init__(self, shapes: np.ndarray, digits: np.ndarray) -> None:
        means = np.array([shapes[digits == digit].mean(axis=0) for digit in range(len(DIGITS))])
        self.means = means / np.linalg.norm(means, axis=1, keepdims=True)
        offsets = shapes - means[digits]
        spread = offsets.T @ offsets / len(offsets)
        spread += (_SHRINK * spread.diagonal().mean() + 1e-5) * np.eye(len(spread))
        self._whiten = np.linalg.cholesky(np.linalg.inv(spread))
        self._centres = means @ self._whiten
        self._slack = np.array([np.linalg.qr((_tangents(mean) @ self._whiten).T)[0] for mean in means])
        distances = self._distances(shapes)
        self.nearest = distances.argmin(axis=1)
        first, second = np.median(np.sort(distances, axis=1)[:, :2], axis=0)
        self._usual = float(max(first, _APART * second, 1e-3))

    def judge(self, shapes: np.ndarray) -> tuple[list[Odds], np.ndarray]:
        """Return each shape's odds, and its fit: 1 or more for a good print, 0 or less for no digit."""
        distances = self._distances(shapes) / self._usual
        misfit = distances.min(axis=1)
        chances = ((misfit[:, None] + _SLACK) / (distances + _SLACK)) ** _SHARPNESS
        chances /= chances.sum(axis=1, keepdims=True)
        odds: list[Odds] = [
            {digit: chance for digit, chance in zip(DIGITS, row, strict=True) if chance > _LEAST_ODDS}
            for row in chances.tolist()
        ]
        return odds, (_MISFIT - misfit) / (_MISFIT - _FIT)

    def _distances(self, shapes: np.ndarray) -> np.ndarray:
        """Return squared Mahalanobis distances to each digit's mean, less what its tangents explain."""
        points = shapes @ self._whiten
        squares = (points**2).sum(axis=1)[:, None] + (self._centres**2).sum(axis=1)
        along = points @ self._slack - self._centres[:, None] @ self._slack
        return squares - 2 * points @ self._centres.T - (along**2).sum(axis=2).T


def _tangents(mean: np.ndarray) -> np.ndarray:
    """Return how a shape changes when it is shifted or inked more, which must not tell digits apart."""
    down, across = np.gradient(mean.reshape(SHAPE_ROWS, -1))
    return np.array([down.ravel(), across.ravel(), mean, mean**2])


def learn_variation(shapes: np.ndarray, digits: np.ndarray) -> Variation | None:
    """Alternate between modelling the digits and sharing the prints out. None if a digit is too rare."""
    for _ in range(_ROUNDS):
        if np.bincount(digits, minlength=len(DIGITS)).min() < _LEAST_PRINTS:
            return None
        variation = Variation(shapes, digits)
        if (variation.nearest == digits).all():
            break
        digits = variation.nearest
    return variation
