"""Sparse linear algebra for the normal equations of a network."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu


def factor(normal: sparse.sparray) -> SuperLU:
    """Factor a positive definite matrix as L·D·Lᵀ, with rows and columns in one order."""
    return splu(
        sparse.csc_array(normal),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )


def unit_rows(design: sparse.sparray) -> sparse.csr_array:
    lengths = np.sqrt(design.multiply(design).sum(axis=1))
    return sparse.csr_array(sparse.diags_array(1 / np.where(lengths > 0, lengths, 1)) @ design)


def loose_unknowns(design: sparse.sparray) -> np.ndarray:
    """Mark the unknowns that can change while no observation does, by inverse iteration.

    Rows are scaled alike, so that the answer depends on the geometry and not on the weights.
    """
    geometry = unit_rows(design)
    size = geometry.shape[1]
    shifted = factor(geometry.T @ geometry + 1e-13 * sparse.eye_array(size))
    motion = np.random.default_rng(0).normal(size=(size, 3))
    for _ in range(6):
        motion = shifted.solve(motion)
        motion /= np.linalg.norm(motion, axis=0)
    if np.linalg.norm(geometry @ motion) > 3e-8:
        return np.zeros(size, dtype=bool)
    return abs(motion).max(axis=1) > 1e-6 * abs(motion).max()


def selected_inverse(factors: SuperLU, pattern: sparse.sparray) -> sparse.csr_array:
    """Return the inverse where `pattern` has entries, without forming the rest.

    This is the recurrence of Takahashi, Fagan and Chin (1973), run down the elimination tree.
    """
    order = np.argsort(factors.perm_c)
    wanted = sparse.csc_array(sparse.tril(sparse.csr_array(pattern)[order][:, order], k=-1))
    size = len(order)
    below = np.split(wanted.indices, wanted.indptr[1:-1])
    children: list[list[int]] = [[] for _ in range(size)]
    for column in range(size):
        below[column] = np.unique(np.concatenate([below[column], *(below[c][1:] for c in children[column])]))
        if len(below[column]):
            children[below[column][0]].append(column)

    lower, pivots = sparse.csc_array(sparse.tril(factors.L, k=-1)), factors.U.diagonal()
    lower.eliminate_zeros()
    diagonal, values = np.empty(size), np.empty(wanted.nnz)
    pending = [(root, np.empty((0, 0))) for root in range(size) if not len(below[root])]
    while pending:
        column, known = pending.pop()
        rows, stored = below[column], slice(*lower.indptr[column : column + 2])
        multipliers = np.zeros(len(rows))
        multipliers[np.searchsorted(rows, lower.indices[stored])] = lower.data[stored]
        front = np.empty((len(rows) + 1, len(rows) + 1))
        front[1:, 1:] = known
        front[0, 1:] = front[1:, 0] = -known @ multipliers
        front[0, 0] = diagonal[column] = 1 / pivots[column] - front[0, 1:] @ multipliers
        asked = slice(*wanted.indptr[column : column + 2])
        values[asked] = front[0, 1 + np.searchsorted(rows, wanted.indices[asked])]
        for child in children[column]:
            places = np.searchsorted(rows, below[child], side="right")
            pending.append((child, front[places][:, places]))
    half = sparse.csc_array((values, wanted.indices, wanted.indptr), shape=(size, size))
    whole = sparse.csr_array(half + half.T + sparse.diags_array(diagonal))
    return whole[factors.perm_c][:, factors.perm_c]
