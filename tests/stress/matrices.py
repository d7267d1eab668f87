"""Dense and sparse matrices for the wide family, from a few rows to 20,000 by 20,000."""

import numpy as np
import scipy.linalg
import scipy.sparse

# Each shape's chance, and its ranges of rows and of columns. The last two are always sparse.
SHAPES = {
    "tiny": (0.10, (4, 12), (1, 2)),
    "short": (0.24, (30, 300), (2, 15)),
    "tall": (0.22, (300, 5000), (3, 60)),
    "20,000 rows": (0.06, (20000, 20000), (3, 20)),
    "wide": (0.24, (20, 120), (300, 3000)),
    "20,000 columns": (0.06, (30, 150), (20000, 20000)),
    "large tall": (0.04, (3000, 20000), (100, 600)),
    "large": (0.04, (2000, 20000), (20000, 20000)),
}
TALL = ["tiny", "short", "tall", "20,000 rows", "large tall"]
ALWAYS_SPARSE = ["large tall", "large"]
LEAST_ENTRIES = 6  # in a sparse column, so that planting a best fit leaves something of it


def log_uniform(rng, lo, hi):
    return float(np.exp(rng.uniform(np.log(lo), np.log(hi))))


def draw_shape(rng, names):
    chances = np.array([SHAPES[name][0] for name in names])
    name = names[rng.choice(len(names), p=chances / chances.sum())]
    return name, *(round(log_uniform(rng, *sides)) for sides in SHAPES[name][1:])


def dense(rng, m, n):
    """Half of these have columns that share a common factor."""
    common = rng.choice([0, 0, 0.5, 2]) * rng.normal(size=(m, 1))
    return rng.normal(size=(m, n)) + common


def sparse(rng, m, n):
    """Rows have a few entries each on average, and some have none."""
    entries = min(m, max(LEAST_ENTRIES, round(log_uniform(rng, 2, 8) * m / n)), m // 2 + 2)
    stride = m // entries  # one entry in each stretch of rows, so that none is repeated
    rows = np.arange(entries) * stride + rng.integers(stride, size=(n, entries))
    rows = rng.permutation(m)[(rows + rng.integers(m, size=(n, 1))) % m]
    arrays = rng.normal(size=rows.size), rows.ravel(), np.arange(n + 1) * entries
    return scipy.sparse.csc_array(arrays, shape=(m, n)).sorted_indices()


def column_of_entries(A):
    return np.repeat(np.arange(A.shape[1]), np.diff(A.indptr))


def with_values(A, values):
    return scipy.sparse.csc_array((values, A.indices, A.indptr), shape=A.shape)


def in_raw_units(A, means, scales):
    """The zeros of a sparse matrix stay zeros."""
    if not scipy.sparse.issparse(A):
        return (A + means) * scales
    columns = column_of_entries(A)
    return with_values(A, (A.data + means[columns]) * scales[columns])


def orthogonal_to(A, u):
    """The least change of the stored entries that makes A' u zero."""
    u = (u / (np.abs(u).max() or 1)).astype(float)
    if not scipy.sparse.issparse(A):
        return A - np.outer(u, u @ A) / (u @ u or 1)
    columns, entries = column_of_entries(A), u[A.indices]
    squares = np.bincount(columns, entries * entries)
    along = np.bincount(columns, entries * A.data) / np.where(squares > 0, squares, 1)
    return with_values(A, A.data - entries * along[columns])


def orthogonalize_column(A, j, slopes):
    """Changes the stored entries of column j in place, and returns them."""
    if scipy.sparse.issparse(A):
        stored = slice(*A.indptr[j : j + 2])
        column, slopes = A.data[stored], slopes[A.indices[stored]]
    else:
        column = A[:, j]
    sizes = np.abs(slopes).max(axis=0)
    basis = scipy.linalg.orth((slopes / np.where(sizes > 0, sizes, 1)).astype(float))
    column -= basis @ (basis.T @ column)
    return column


def rounded(A, precision):
    return (
        with_values(A, precision.round(A.data)) if scipy.sparse.issparse(A) else precision.round(A)
    )
