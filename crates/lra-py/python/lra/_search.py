"""Shortest paths in any graph whose edges are expensive to evaluate."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _values
from ._exceptions import InputError
from ._stored import Record
from ._values import Array

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import SearchOptions

# Every vertex up to the highest takes memory, so a stray large number must not get through.
MOST_VERTICES = 100_000_000


@dataclass(frozen=True, eq=False)
class Edge(Record):
    """An edge, in the direction in which a path would follow it."""

    id: int
    """Its row in the graph's edges."""
    source: int
    target: int
    estimate: float


@dataclass(frozen=True, eq=False, kw_only=True)
class SearchResult(Record):
    """The answer to a search. It is true if it is solved; otherwise its arrays are empty."""

    status: Literal["solved", "no_path", "timeout"]
    vertices: NDArray[np.int64]
    edges: NDArray[np.int64]
    """The ids of the edges between those vertices."""
    cost: float
    """The sum of their true weights; infinite unless it is solved."""
    edges_evaluated: int

    def __bool__(self) -> bool:
        return self.status == "solved"


@dataclass(frozen=True, eq=False, init=False)
class Graph(Record):
    """Pairs of vertices, which are numbered from 0, each with a lower bound on its weight.

    `vertex_count` is needed only if the last vertices have no edges. `priors` gives each edge's
    chance of being free, which orders the work and decides nothing.
    """

    edges: NDArray[np.int64]
    estimates: Array
    directed: bool
    vertex_count: int
    priors: Array | None

    def __init__(
        self,
        edges: ArrayLike,
        estimates: ArrayLike,
        *,
        directed: bool = False,
        vertex_count: int | None = None,
        priors: ArrayLike | None = None,
    ) -> None:
        if vertex_count is not None and not 0 <= vertex_count <= MOST_VERTICES:
            raise InputError(f"vertex_count={vertex_count}: expected 0 to {MOST_VERTICES}")
        count = MOST_VERTICES if vertex_count is None else vertex_count
        ends = _values.indices(edges, "the edges", 2, count)
        bounds = _values.array(estimates, "the estimates")
        if bounds.shape != (len(ends),):
            raise InputError(f"{len(ends)} edges need as many estimates, not {bounds.shape}")
        chances = None if priors is None else _values.array(priors, "the priors")
        if chances is not None and (
            chances.shape != bounds.shape or not np.all((chances >= 0) & (chances <= 1))
        ):
            raise InputError(f"{len(ends)} edges need as many priors, each from 0 to 1")
        if vertex_count is None:
            vertex_count = int(ends.max(initial=-1)) + 1
        self._set(edges=ends, estimates=bounds, directed=directed, vertex_count=vertex_count)
        self._native: _native.Graph
        native = _native.Graph(vertex_count, ends.astype(np.uint32), bounds, directed, chances)
        self._set(priors=chances, _native=native)

    def search(
        self,
        start: int,
        goal: int | Iterable[int],
        evaluate: Callable[[Edge], bool | np.bool_ | float],
        *,
        heuristic: Callable[[int], float] | None = None,
        **options: Unpack[SearchOptions],
    ) -> SearchResult:
        """Finds the cheapest free path to a goal, and evaluates only edges that look promising.

        `evaluate` is asked at most once about each edge. It returns True if the edge is free at its
        estimate, False if it is blocked, or else its true weight. `heuristic` gives a lower bound
        on the cost from a vertex to the nearest goal. What either raises comes through unchanged.
        """

        def weigh(index: int, source: int, target: int, estimate: float) -> float:
            answer = evaluate(Edge(index, source, target, estimate))
            # A boolean of NumPy or of a tensor library must not pass for the weight 0 or 1.
            plain = answer.item() if hasattr(answer, "item") else answer
            if isinstance(plain, bool):
                return estimate if plain else math.inf
            if not isinstance(plain, (int, float)):
                raise TypeError(f"evaluate must return True, False or a weight, not {answer!r}")
            return plain

        goals = {self._vertex(own) for own in (goal if isinstance(goal, Iterable) else [goal])}
        fields = self._native.search(self._vertex(start), goals, weigh, heuristic, options)
        return SearchResult(**fields)

    def _vertex(self, vertex: int) -> int:
        if not 0 <= operator.index(vertex) < self.vertex_count:
            raise InputError(f"there is no vertex {vertex} in a graph of {self.vertex_count}")
        return operator.index(vertex)
