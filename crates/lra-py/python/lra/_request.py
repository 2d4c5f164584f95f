"""What to plan."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from . import _native, _values
from ._goals import PoseGoal, Tolerance
from ._stored import Record
from ._values import Array, State

Goal: TypeAlias = State | PoseGoal
Goals: TypeAlias = Goal | Sequence[Goal]
"""One goal, or alternatives."""


@dataclass(frozen=True, eq=False, init=False)
class Request(Record):
    """A start and a goal, or several goals of which the motion may reach any.

    The joints that move are those of `group`. Without one, they are those that the goal names, or
    else the only group with as many joints as the states have values. `hold` gives values to the
    others. `Planner.plan_timed` heeds the fields that are about the trajectory.
    """

    start: str | dict[str, float] | Array | None
    """None if it comes from a file that gives none."""
    goals: tuple[str | dict[str, float] | Array | PoseGoal, ...]
    group: str | None
    hold: dict[str, float]
    velocity_scaling: float | None
    acceleration_scaling: float | None
    tolerances: tuple[Tolerance, ...]
    """What loosens those of the goals that are states."""
    timeout: float | None
    """The seconds that planning may take, unless the call has a `timeout` of its own."""
    start_velocity: str | dict[str, float] | Array | None
    """How the joints are moving at the start; None is at rest."""
    start_acceleration: str | dict[str, float] | Array | None
    clearance: float | None
    """This and the next two give way to a call's own keywords too."""
    period: float | None
    default_jerk: float | None

    def __init__(
        self,
        start: State | None,
        goals: Goals,
        *,
        group: str | None = None,
        hold: Mapping[str, float] | None = None,
        velocity_scaling: float | None = None,
        acceleration_scaling: float | None = None,
        tolerances: Iterable[Tolerance] = (),
        timeout: float | None = None,
        start_velocity: State | None = None,
        start_acceleration: State | None = None,
        clearance: float | None = None,
        period: float | None = None,
        default_jerk: float | None = None,
    ) -> None:
        rates = {"start_velocity": start_velocity, "start_acceleration": start_acceleration}
        self._set(**{k: None if v is None else _values.state(v, k) for k, v in rates.items()})
        self._set(clearance=clearance, period=period, default_jerk=default_jerk)
        self._set(
            start=None if start is None else _values.state(start, "the start"),
            goals=tuple(
                goal if isinstance(goal, PoseGoal) else _values.state(goal, "a goal")
                for goal in _alternatives(goals)
            ),
            group=group,
            hold=dict(hold or {}),
            velocity_scaling=velocity_scaling,
            acceleration_scaling=acceleration_scaling,
            tolerances=tuple(tolerances),
            timeout=timeout,
        )

    def _parts(self) -> _native.RequestParts:
        start, goals, group, hold, _ = native_request(self.start, self.goals, self.group, self.hold)
        for tolerance in self.tolerances:
            parts = tolerance._parts()
            if parts[0] in goals:
                goals[goals.index(parts[0])] = parts
        more = dict(self.__dict__)
        for name in ("start_velocity", "start_acceleration"):
            if more[name] is not None:
                more[name] = _values.native_state(more[name], name)
        return start, goals, group, hold, more

    @classmethod
    def _from_native(cls, fields: dict[str, Any]) -> Request:
        goals: list[Goal] = []
        tolerances = []
        for goal in fields["goals"]:
            match goal:
                case tuple((pose,)):
                    goals.append(PoseGoal._from_native(pose))
                case tuple((state, joints, others)):
                    goals.append(state)
                    tolerances.append(Tolerance(state, others, joints=joints))
                case _:
                    goals.append(goal)
        return cls(**{**fields, "goals": goals, "tolerances": tolerances})


def native_request(
    start: State | None, goals: Goals, group: str | None, hold: Mapping[str, float] | None
) -> _native.RequestParts:
    """The arguments of a `Request` as the native planner takes them."""
    first = None if start is None else _values.native_state(start, "the start")
    return first, list(map(_native_goal, _alternatives(goals))), group, dict(hold or {}), None


def _alternatives(goals: Any) -> Any:
    if isinstance(goals, np.ndarray):
        return goals if goals.ndim == 2 else (goals,)
    if isinstance(goals, (list, tuple)) and not (goals and _is_number(goals[0])):
        return goals
    return (goals,)


def _is_number(value: Any) -> bool:
    # Scalars of NumPy and of tensor libraries have no dimensions.
    return isinstance(value, (float, int)) or getattr(value, "ndim", None) == 0


def _native_goal(goal: Goal) -> Any:
    if isinstance(goal, PoseGoal):
        return (goal._parts(),)
    return _values.native_state(goal, "a goal")
