"""The keyword arguments that steer a call. `docs/python.md` gives their meanings and defaults."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, TypedDict

from ._goals import Constraints, Tolerance
from ._manner import Stroke, Upright
from ._values import State


class _Limited(TypedDict, total=False):
    timeout: float


class SearchOptions(_Limited, total=False):
    algorithm: Literal[
        "lra", "astar", "lwa", "lazysp", "lazysp-backward", "lazysp-alternating", "lazysp-fail-fast"
    ]
    lookahead: int | float | str
    selector: Literal["forward", "backward", "alternating", "fail-fast"]
    caution: float
    greediness: int
    suboptimality: float


class CheckOptions(_Limited, total=False):
    self_filter: float | None


class _Clear(CheckOptions, total=False):
    clearance: float | None


class PlanOptions(SearchOptions, _Clear, total=False):
    seed: int
    raw: bool
    refine: float
    fixed_roadmap: tuple[int, float] | None
    densify: bool


class LimitOptions(CheckOptions, total=False):
    default_velocity: float | None
    default_acceleration: float | None
    default_jerk: float | None


class TrajectoryOptions(LimitOptions, _Clear, total=False):
    period: float
    velocity_scaling: float | None
    acceleration_scaling: float | None
    max_deviation: float
    reshape: bool
    start_velocity: State | None
    start_acceleration: State | None


class TimedPlanOptions(PlanOptions, TrajectoryOptions, total=False):
    pass


class StepOptions(TypedDict, total=False):
    group: str | None
    tolerances: Iterable[Tolerance]
    velocity_scaling: float | None
    acceleration_scaling: float | None
    clearance: float | None
    retreat: Stroke | None
    line_tolerance: tuple[float, float]
    keep_upright: Upright | str | bool | None
    path_constraints: Constraints | None
    max_speed: float | None
    max_speed_link: str | None
