"""Learning a table's own digits from the recogniser's readings, and judging every digit again by them.

Worn type misleads a general recogniser the same way each time: a 3 whose curls have closed is an 8.
On one page, though, the threes resemble each other more than they do the eights. Only shapes are
compared, so nothing here knows what a cell ought to say.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import median

import cv2
import numpy as np

from kensan.scan.engine import Reading
from kensan.scan.lines import Phrase
from kensan.scan.prepare import TYPE

DIGITS = "0123456789"
_PATCH = (TYPE, TYPE + 8)
_LEAST_EXAMPLES = 5
_EXEMPLARY = 0.9
_ROUNDS = 10
_COMPONENTS = 40
_BLUR = 0.8
_SHRINK = 0.3  # of the spread towards a sphere, as a page has few examples
_TAILS = 40  # degrees of freedom: a bold or battered digit is unlike all the others, and says little
_TRUST, _FLOOR = 0.4, 0.002  # the power and floor of the recogniser's odds, which are too sure of themselves
_WAVER, _TORN = 0.005, 0.1  # the recogniser's odds for the digit that the shapes prefer
_MOST_MISFIT = 3  # times the usual distance of a digit from its kind
_SAY = 0.79  # the shapes' share in the final odds; overruling a sure recogniser leaves a cell doubtful

Span = tuple[int, int]


def digit_spans(phrase: Phrase, reading: Reading) -> dict[int, Span]:
    """Return the left and right of each digit by its place in the reading; nothing if ink and text differ."""
    spans: list[Span] = []
    for blot in phrase.blots:
        if blot in phrase.signs:
            continue
        if spans and (
            blot.x < spans[-1][1] or blot.left < sum(spans[-1]) / 2
        ):  # two pieces of one broken character
            spans[-1] = spans[-1][0], max(spans[-1][1], blot.right)
        else:
            spans.append((blot.left, blot.right))
    tall = [at for at, character in enumerate(reading.chosen) if character in DIGITS + "()+/"]
    if 0 < len(spans) < len(tall):
        spans = _parted(spans, len(tall))
    widths = [right - left for left, right in spans]
    if len(spans) != len(tall) or max(widths) > 1.5 * median(widths):
        return {}
    return {at: span for at, span in zip(tall, spans, strict=True) if reading.chosen[at] in DIGITS}


def _parted(spans: Sequence[Span], count: int) -> list[Span]:
    """Cut characters that touch into equal parts."""
    pitch = sum(right - left for left, right in spans) / count
    parts: list[Span] = []
    for left, right in spans:
        cuts = (
            np.linspace(left, right, max(1, round((right - left) / pitch)) + 1).round().astype(int).tolist()
        )
        parts += pairwise(cuts)
    return parts


def digit_examples(
    readings: Mapping[Phrase, Reading], crops: Mapping[Phrase, np.ndarray]
) -> list[list[np.ndarray]]:
    """Return for each digit the pictures that were surely read as it."""
    examples: list[list[np.ndarray]] = [[] for _ in DIGITS]
    for phrase, reading in readings.items():
        for at, span in digit_spans(phrase, reading).items():
            if max(reading.characters[at].values()) > _EXEMPLARY:
                examples[int(reading.chosen[at])].append(_glyph(phrase, span, crops))
    return examples


def _glyph(phrase: Phrase, span: Span, crops: Mapping[Phrase, np.ndarray]) -> np.ndarray:
    return crops[phrase][:, span[0] - phrase.box.left : span[1] - phrase.box.left]


def reread_by_typeface(
    readings: Mapping[Phrase, Reading], crops: Mapping[Phrase, np.ndarray]
) -> dict[Phrase, Reading]:
    """Return the readings with each digit's odds weighed by its likeness to the others of its kind."""
    places = [
        (phrase, at, span)
        for phrase, reading in readings.items()
        for at, span in digit_spans(phrase, reading).items()
    ]
    revised = dict(readings)
    if len(places) < len(DIGITS) * _LEAST_EXAMPLES:
        return revised
    shapes = np.array([_shape(_glyph(phrase, span, crops)) for phrase, _, span in places])
    heard = np.array(
        [[readings[phrase].characters[at].get(digit, 0) for digit in DIGITS] for phrase, at, _ in places]
    )
    for (phrase, at, _), odds in zip(places, _weigh(shapes, heard), strict=True):
        revised[phrase] = revised[phrase].spliced(at, at + 1, dict(zip(DIGITS, odds.tolist(), strict=True)))
    return revised


def _shape(glyph: np.ndarray) -> np.ndarray:
    """Centre a character on its ink, and even out its weight."""
    ink = np.pad(255 - glyph, 1).astype(np.float32)
    moments = cv2.moments(ink)
    mass = moments["m00"] or 1
    patch = cv2.getRectSubPix(ink, _PATCH, (moments["m10"] / mass, moments["m01"] / mass))
    shape = cv2.GaussianBlur(patch, (0, 0), _BLUR)[::2, ::2].ravel()
    return shape / (np.linalg.norm(shape) or 1)


def _weigh(shapes: np.ndarray, heard: np.ndarray) -> np.ndarray:
    """Alternate between modelling each digit's shape and sharing the characters out among the digits."""
    centred = shapes - shapes.mean(axis=0)
    points = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -_COMPONENTS:]
    known = np.bincount(heard.argmax(axis=1), minlength=len(DIGITS)) >= _LEAST_EXAMPLES
    judged = known[heard.argmax(axis=1)]
    if known.sum() < 2:
        return heard
    points, prior = points[judged], heard[np.ix_(judged, known)]
    shares = prior / prior.sum(axis=1, keepdims=True)
    for _ in range(_ROUNDS):
        distances = _distances(points, shares)
        score = _TRUST * np.log(prior + _FLOOR) - _TAILS * np.log1p(distances / _TAILS)
        shares = np.exp(score - score.max(axis=1, keepdims=True))
        shares /= shares.sum(axis=1, keepdims=True)
    weighed = heard.copy()
    believed = _believed(prior, shares.argmax(axis=1), distances)
    weighed[np.ix_(judged, known)] = np.where(believed[:, None], _SAY * shares + (1 - _SAY) * prior, prior)
    return weighed


def _believed(prior: np.ndarray, seen: np.ndarray, distances: np.ndarray) -> np.ndarray:
    """Shapes overrule the recogniser only where it wavered, or where it errs that way all over the page."""
    each = np.arange(len(seen))
    heard = prior.argmax(axis=1)
    misfit = distances[each, seen] / np.median(distances[each, seen])
    confusions = np.zeros((prior.shape[1],) * 2)
    np.add.at(confusions, (heard, seen), 1)
    habitual = confusions[heard, seen] >= np.maximum(3, 0.1 * confusions.sum(axis=0)[seen])
    chance = prior[each, seen]
    return (heard == seen) | habitual | (chance > _TORN) | ((chance > _WAVER) & (misfit < _MOST_MISFIT))


def _distances(points: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Return squared Mahalanobis distances to each digit's mean, taken without the point itself."""
    counts = shares.sum(axis=0) + 1e-6
    offsets = points[:, None] - shares.T @ points / counts[:, None]
    own = offsets[np.arange(len(points)), shares.argmax(axis=1)]
    spread = own.T @ own / len(points)
    spread = (1 - _SHRINK) * spread + (_SHRINK * spread.diagonal().mean() + 1e-4) * np.eye(len(spread))
    whitened = offsets @ np.linalg.cholesky(np.linalg.inv(spread))
    return (whitened**2).sum(axis=2) * (counts / np.maximum(counts - shares, 1e-6)) ** 2
