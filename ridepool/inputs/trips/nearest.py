"""The nearest target for each of millions of points."""

import math

import numpy as np

_CANDIDATES = 4
_CELLS_PER_TARGET = 16


class NearestFinder:
    """Gives what a k-d tree gives. For many points, a grid of candidates is faster."""

    def __init__(self, targets: np.ndarray, point_count: int) -> None:
        from scipy.spatial import KDTree

        self.tree, self.targets = KDTree(targets), targets
        self.side = math.isqrt(_CELLS_PER_TARGET * len(targets))
        self.corner, self.step = targets.min(axis=0), np.ptp(targets, axis=0) / self.side + 1e-9
        self.has_grid = len(targets) > _CANDIDATES and point_count > max(4 * self.side**2, 10_000)
        if self.has_grid:
            cells = np.indices((self.side, self.side)).reshape(2, -1).T
            gaps, found = self.tree.query(self.corner + (cells + 0.5) * self.step, _CANDIDATES + 1)
            self.candidates, self.clearance = found.T[:-1].copy(), gaps[:, -1].copy()

    def query(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The distance to the nearest target, and its number."""
        if not self.has_grid:
            return self.tree.query(points)
        x, y = points.T.copy()
        column, row = (
            np.clip((axis - start) / step, 0, self.side - 1).astype(np.intp)
            for axis, start, step in zip((x, y), self.corner, self.step, strict=True)
        )
        cells = column * self.side + row
        least, index, tied = np.full(len(x), np.inf), np.zeros_like(cells), np.zeros(len(x), bool)
        east, north = self.targets.T.copy()
        for candidates in self.candidates:
            targets = candidates.take(cells)
            squares = (east.take(targets) - x) ** 2 + (north.take(targets) - y) ** 2
            tied |= squares == least
            index += (targets - index) * (squares < least)
            least = np.minimum(squares, least)
        gaps = np.sqrt(least)
        left, bottom = self.corner + self.step / 2
        across, up = left + column * self.step[0] - x, bottom + row * self.step[1] - y
        off_centre = np.sqrt(across**2 + up**2)
        unsure = tied | (gaps + off_centre >= self.clearance.take(cells))  # another might be nearer
        gaps[unsure], index[unsure] = self.tree.query(points[unsure])
        return gaps, index
