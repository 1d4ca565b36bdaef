"""One sparsity pattern, refilled: element matrices go straight to their slots in the lower triangle."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import sparse

from platefem.arrays import Array, Indices
from platefem.fem.elements.term import Term
from platefem.fem.model.dof_map import DofMap
from platefem.fem.model.rotations import skew


class Assembly:
    """The pattern (`rows`, `columns`, by columns) of the terms' tangents, and where each of their entries goes."""

    def __init__(self, dof_map: DofMap, terms: Sequence[Term]) -> None:
        self.count = count = dof_map.count
        self.terms = terms
        self.linked = [np.flatnonzero(dof_map.is_offset[term.nodes].any(axis=1)) for term in terms]
        unknowns = []
        for term, linked in zip(terms, self.linked, strict=True):
            numbers = (
                dof_map.number[term.nodes].reshape(*term.nodes.shape, 2, 3).swapaxes(1, 2).reshape(len(term.nodes), -1)
            )
            # A force on a rigid offset is a moment on the master, even in a term that knows no rotations.
            unknowns.append(numbers[:, slice(None) if len(linked) else _covered(term)].astype(np.int32))
        incidence = sparse.vstack([_incidence(numbers, count) for numbers in unknowns], format="csr")
        # Stored by rows, the upper triangle is the lower one by columns.
        pattern = sparse.triu(incidence.T @ incidence + sparse.eye_array(count, dtype=bool), format="csr")
        pattern.sort_indices()
        self.starts, self.rows = pattern.indptr, pattern.indices
        self.columns = np.repeat(np.arange(count, dtype=np.int32), np.diff(self.starts))
        self.diagonal = self.starts[:-1]
        self._numbered = sparse.csr_array(
            (np.arange(pattern.nnz, dtype=np.int32), self.rows, self.starts), pattern.shape
        )
        self._unknowns = unknowns
        self._slots: dict[int, tuple[Indices, Indices]] = {}

    def zeros(self) -> Array:
        """Empty values. The one past the pattern's end takes the entries that are not stored."""
        return np.zeros(len(self.rows) + 1)

    def entries(self, index: int, K: Array) -> tuple[Indices, Array]:
        """The slots and values of one triangle of a term's symmetric matrices."""
        first, second = _triangle(K.shape[1])
        if index not in self._slots:
            a, b = self._unknowns[index][:, first], self._unknowns[index][:, second]
            low, high = np.minimum(a, b).ravel(), np.maximum(a, b).ravel()
            slots = np.full(len(low), len(self.rows), np.int32)
            if (low >= 0).any():
                slots[low >= 0] = self._numbered[low[low >= 0], high[low >= 0]]
            # Where a tie makes two unknowns one, their entry and its mirror image both fall on the diagonal.
            self._slots[index] = slots, np.flatnonzero((a == b) & (first != second))
        slots, twice = self._slots[index]
        values = K.reshape(len(K), -1).take(first * K.shape[1] + second, axis=1).ravel()
        values[twice] *= 2
        return slots, values

    def on_masters(self, index: int, K: Array, offsets: Array) -> Array:
        """A term's matrices with dependent nodes moved by their masters: δu + ψ × `offsets` (nodes, 3)."""
        linked, nodes = self.linked[index], self.terms[index].nodes
        if not len(linked):
            return K
        n = nodes.shape[1]
        if K.shape[1] < 6 * n:
            covered, own, K = _covered(self.terms[index]), K, np.zeros((len(K), 6 * n, 6 * n))
            K[:, covered[:, None], covered] = own
        lever = np.zeros((len(linked), 3 * n, 3 * n))
        np.einsum("eaiaj->eaij", lever.reshape(-1, n, 3, n, 3))[:] = -skew(offsets[nodes[linked]])
        block = K[linked]
        block[:, :, 3 * n :] += block[:, :, : 3 * n] @ lever
        block[:, 3 * n :] += lever.swapaxes(1, 2) @ block[:, : 3 * n]
        K[linked] = block
        return K

    def add_blocks(self, values: Array, unknowns: Indices, blocks: Array) -> None:
        """Add small matrices (b, m, m) on `unknowns` (b, m) whose entries the pattern already has."""
        rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None])
        stored = (rows >= columns) & (columns >= 0)
        if stored.any():
            np.add.at(values, self._numbered[columns[stored], rows[stored]], blocks[stored])

    def matrix(self, values: Array) -> sparse.csr_array:
        """The whole symmetric matrix."""
        upper = sparse.csr_array((values[:-1], self.rows, self.starts), (self.count, self.count))
        return (upper + upper.T - sparse.diags_array(values[self.diagonal])).tocsr()


@cache
def _triangle(size: int) -> tuple[Indices, ...]:
    return np.triu_indices(size)


def _covered(term: Term) -> Indices:
    """Which of an element's 6 n degrees of freedom, displacements before rotations, the term's stiffness has."""
    dof_map = np.broadcast_to(np.arange(6).reshape(2, 1, 3), (2, term.nodes.shape[1], 3))
    return np.flatnonzero(np.isin(dof_map, term.dofs))


def _incidence(unknowns: Indices, count: int) -> sparse.csr_array:
    free = unknowns >= 0
    starts = np.append(0, np.cumsum(free.sum(axis=1))).astype(np.int32)
    return sparse.csr_array((np.ones(starts[-1], bool), unknowns[free], starts), (len(unknowns), count))
