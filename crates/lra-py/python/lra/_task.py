"""Steps that are planned together, and what comes of them."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from . import _native, _values
from ._exceptions import InputError
from ._goals import PoseGoal
from ._manner import Stroke
from ._request import Goals, Request
from ._results import Path, Plan
from ._stored import Record
from ._trajectory import Trajectory
from ._values import File, State

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import StepOptions


@dataclass(frozen=True, eq=False, kw_only=True)
class Step(Record):
    """One step of a task. Make it with `move`, `line`, `gripper`, `attach` or `detach`."""

    kind: Literal["move", "shift", "gripper", "attach", "detach"]
    name: str | None = None
    request: Request | None = None
    """How it moves. It has no start: the steps before it give that."""
    stroke: Stroke | None = None
    object: str | None = None
    link: str | None = None
    touch_links: tuple[str, ...] | None = None

    @classmethod
    def move(cls, goals: Goals, *, name: str | None = None, **how: Unpack[StepOptions]) -> Step:
        """A motion to a goal, or to any of several. `how` is as for a `Request`."""
        return cls(kind="move", name=name, request=Request(None, goals, **how))

    @classmethod
    def line(
        cls,
        to: Stroke | PoseGoal | Sequence[PoseGoal],
        *,
        name: str | None = None,
        **how: Unpack[StepOptions],
    ) -> Step:
        """A straight line: by some distance, to a pose, or through poses to the last of them."""
        if isinstance(to, Stroke):
            return cls(kind="shift", name=name, stroke=to, request=Request(None, (), **how))
        poses = [to] if isinstance(to, PoseGoal) else list(to)
        request = Request(None, poses[-1:], linear=True, via=poses[:-1], **how)
        return cls(kind="move", name=name, request=request)

    @classmethod
    def gripper(cls, state: State, *, name: str | None = None, **how: Unpack[StepOptions]) -> Step:
        """Sets the gripper, which may touch what is attached next or was just detached."""
        return cls(kind="gripper", name=name, request=Request(None, [state], **how))

    @classmethod
    def attach(
        cls,
        object: str,
        *,
        link: str | None = None,
        touch_links: Iterable[str] | None = None,
        name: str | None = None,
    ) -> Step:
        """Has `link`, or else the tip, carry an object. By default the whole hand may touch it."""
        links = None if touch_links is None else tuple(_values.several(touch_links))
        return cls(kind="attach", name=name, object=object, link=link, touch_links=links)

    @classmethod
    def detach(cls, object: str, *, name: str | None = None) -> Step:
        """Lets go of an object, which stays where it is."""
        return cls(kind="detach", name=name, object=object)

    def _parts(self) -> dict[str, Any]:
        request = None if self.request is None else self.request._parts()
        stroke = None if self.stroke is None else self.stroke._parts()
        return {**self._fields(), "request": request, "stroke": stroke}

    @classmethod
    def _from_native(cls, fields: dict[str, Any]) -> Step:
        for key, read in [
            ("request", Request._from_native),
            ("stroke", lambda own: Stroke(**own)),
            ("touch_links", tuple),
        ]:
            if fields.get(key) is not None:
                fields[key] = read(fields[key])  # type: ignore[operator]
        return cls(**fields)


@dataclass(frozen=True, eq=False, kw_only=True)
class PlannedStep(Record):
    """One step of a `TaskPlan`. It has exactly one of `path`, `attach` and `detach`."""

    name: str | None = None
    path: Path | None = None
    trajectory: Trajectory | None = None
    goal: int | None = None
    """The index of the step's goal that it reaches."""
    may_touch: dict[str, Any] | None = None
    """The `object` that the gripper may touch in this motion, its `link` and `touch_links`."""
    attach: dict[str, Any] | None = None
    """The same three, for an object that is carried from here on."""
    detach: dict[str, Any] | None = None
    """The `object` that stays where it is from here on."""

    def _content(self) -> dict[str, Any]:
        content = self._fields()
        for key in ("path", "trajectory"):
            content[key] = None if content[key] is None else content[key]._content()
        return content


@dataclass(frozen=True, eq=False, kw_only=True)
class TaskPlan(Record):
    """The answer to a task. It is true if it is solved; otherwise it has no steps."""

    status: Literal["solved", "invalid_start", "invalid_goal", "no_path", "timeout"]
    steps: tuple[PlannedStep, ...]
    message: str | None = None
    """Which step failed, and why, in words."""
    failed_step: int | None = None
    """The index of that step. Messages count from 1."""
    failure: Plan | None = None
    """What came of that step, with its `cause`."""
    seconds: float = field(default=0.0, compare=False)
    warnings: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.status == "solved"

    @property
    def duration(self) -> float:
        """The seconds that its trajectories take, one after another."""
        return sum(step.trajectory.duration for step in self.steps if step.trajectory is not None)

    @staticmethod
    def load(file: File) -> TaskPlan:
        """Reads the JSON that `save` or the command line writes."""
        return TaskPlan._from_native(_native.load_task(file))

    def save(self, file: File) -> None:
        """Writes the JSON that `lra check` proves and `lra view` plays."""
        _native.save_task(self._json(), file)

    def _json(self) -> str:
        if not self:
            raise InputError(f"the task was not solved: {self.message}")
        steps = [step._content() for step in self.steps]
        return json.dumps({"steps": steps, "seconds": self.seconds, "warnings": self.warnings})

    @classmethod
    def _from_native(cls, fields: dict[str, Any]) -> TaskPlan:
        def step(own: dict[str, Any]) -> PlannedStep:
            for key, kind in (("path", Path), ("trajectory", Trajectory)):
                own[key] = None if own[key] is None else kind(**own[key])
            return PlannedStep(**own)

        if fields["failure"] is not None:
            fields["failure"] = Plan._from_native(fields["failure"])
        return cls(**{**fields, "steps": tuple(map(step, fields["steps"]))})
