"""What holds a network in place, and which points nothing holds."""

from collections.abc import Collection

import numpy as np
from scipy import linalg, sparse

from kensan.survey.network_algebra import loose_unknowns, unit_rows
from kensan.survey.network_equations import Equations
from kensan.survey.network_observations import NetworkError


class Datum:
    """The shifts, turn and change of scale that the observations and fixed points leave open.

    They are settled so that the `anchors` move least. With no anchors, none is settled.
    """

    def __init__(
        self, equations: Equations, positions: np.ndarray, design: sparse.sparray, anchors: Collection[str]
    ) -> None:
        anchored = np.array([name in anchors for name in equations.names])
        held = np.flatnonzero(equations.as_unknowns(anchored * (1 + 1j)))
        self.motions = (
            _open_motions(equations, positions, design) if len(held) else np.zeros((equations.unknowns, 0))
        )
        self.defect = self.motions.shape[1]
        self.measure = np.zeros(self.motions.T.shape)  # how much of each motion a step contains
        pinned = np.zeros(0, dtype=int)
        if self.defect:
            if np.linalg.matrix_rank(self.motions[held], tol=1e-9) < self.defect:
                raise NetworkError("too few points ({points}) hold this free network.", tuple(anchors))
            self.measure[:, held] = np.linalg.pinv(self.motions[held])
            pinned = held[linalg.qr(self.motions[held].T, mode="r", pivoting=True)[1][: self.defect]]
        # Holding one coordinate for each open motion makes the normal equations regular.
        self.pins = sparse.csr_array(
            (np.ones(self.defect), (np.arange(self.defect), pinned)), shape=self.measure.shape
        )

    def normal(self, weighted: sparse.sparray) -> sparse.sparray:
        """Return the normal matrix of a weighted design, made regular."""
        normal = weighted.T @ weighted
        return normal + self.pins.T @ self.pins * np.median(normal.diagonal())


def _open_motions(equations: Equations, positions: np.ndarray, design: sparse.sparray) -> np.ndarray:
    pivots = positions if equations.is_free.all() else positions[~equations.is_free]
    arms = positions - pivots.mean()
    reach = abs(arms).max() or 1.0
    ones = np.ones(len(positions))
    motions = [equations.as_unknowns(1j * arms / reach, 1 / reach), equations.as_unknowns(arms / reach)]
    if equations.is_free.all():
        motions += [equations.as_unknowns(ones), equations.as_unknowns(1j * ones)]
    basis = np.column_stack(motions)
    scaling = _in_metres(equations, design)
    effect = unit_rows(design @ scaling) @ (basis / scaling.diagonal()[:, None])
    _, sizes, mixtures = np.linalg.svd(np.vstack([effect, np.zeros((4, len(motions)))]), full_matrices=False)
    return basis @ mixtures[sizes < 1e-9].T


def _in_metres(equations: Equations, design: sparse.sparray) -> sparse.dia_array:
    """Scale each circle's zero to a typical sideways shift, so that all unknowns compare."""
    slopes = abs(sparse.csr_array(design)[equations.angular][:, : equations.coordinates].data)
    typical = np.median(slopes[slopes > 0]) if slopes.any() else 1.0
    return sparse.diags_array(np.r_[np.ones(equations.coordinates), np.full(equations.setups, typical)])


def refuse_loose_points(equations: Equations, positions: np.ndarray, anchors: Collection[str]) -> None:
    """Raise NetworkError, naming every point that the observations leave free to move."""
    if not equations.coordinates:
        return
    design = equations.design(positions)
    pins = Datum(equations, positions, design, anchors).pins
    loose = loose_unknowns(sparse.vstack([design, pins]) @ _in_metres(equations, design))
    moving = loose[0 : equations.coordinates : 2] | loose[1 : equations.coordinates : 2]
    names = tuple(name for name, moves in zip(equations.free_names, moving, strict=True) if moves)
    if not names:
        return
    advice = "Add observations to them, or fix them." if len(names) > 1 else "Add an observation to it."
    if not anchors and (~equations.is_free).sum() < 2 and _open_motions(equations, positions, design).size:
        advice = "A network needs two fixed points, or one with an azimuth and a distance."
    raise NetworkError(f"the observations do not determine the position of {{points}}. {advice}", names)
