"""Where a motion may end."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from . import _native, _values
from ._exceptions import InputError
from ._manner import Stroke
from ._shapes import Box, Cylinder, Sphere
from ._stored import Record
from ._values import ORIGIN, Array, State

Span: TypeAlias = float | tuple[float, float]
Parameterization: TypeAlias = Literal["euler_xyz", "rotation_vector"]


@dataclass(frozen=True, eq=False, init=False)
class Region(Record):
    """A shape that a point must end in. Its pose is measured from the goal's position."""

    shape: Box | Sphere | Cylinder
    pose: Array

    def __init__(self, shape: Box | Sphere | Cylinder, pose: ArrayLike = ORIGIN) -> None:
        if not isinstance(shape, (Box, Sphere, Cylinder)):
            raise InputError(f"a region is a Box, a Sphere or a Cylinder, not {shape!r}")
        self._set(shape=shape, pose=_values.pose(pose))


@dataclass(frozen=True, eq=False, init=False)
class PoseGoal(Record):
    """A place for `link`, or else for the tip of the planned joints.

    A pose of three values leaves the orientation free, and an infinite `position_tolerance` the
    position. `link` may also be an attached object or its subframe.
    """

    pose: Array
    link: str | None
    position_tolerance: float
    orientation_tolerance: float
    offset: Array
    """The point that must reach the position, in the link's frame."""
    regions: tuple[Region, ...]
    """If there are any, they replace `position_tolerance`: the point ends in one of them."""
    axis_tolerances: Array | None
    """Replaces `orientation_tolerance` by an angle for each of x, y and z. Pi leaves one free."""
    parameterization: Parameterization
    """Whether those are Euler angles about the goal's axes, or a rotation vector in the frame."""
    frame: str | None
    """The link, object or subframe that the goal is fixed to, instead of the world."""
    frame_pose: Array
    """Where that frame is in the coordinates of `pose`. By default `pose` is given in the frame."""
    joints: dict[str, tuple[float, float]]
    """The lowest and highest value that each of these joints may end at."""
    also: tuple[PoseGoal, ...]
    """Goals that must be met at the same time."""
    approach: Stroke | None
    """A line that the motion must end with."""

    def __init__(
        self,
        pose: ArrayLike,
        *,
        link: str | None = None,
        position_tolerance: float = 1e-4,
        orientation_tolerance: float = 1e-3,
        offset: ArrayLike = ORIGIN,
        regions: Iterable[Region | Box | Sphere | Cylinder] = (),
        axis_tolerances: ArrayLike | None = None,
        parameterization: Parameterization = "euler_xyz",
        frame: str | None = None,
        frame_pose: ArrayLike = ORIGIN,
        joints: Mapping[str, Span] | None = None,
        also: Iterable[PoseGoal] = (),
        approach: Stroke | None = None,
    ) -> None:
        self._set(
            pose=_values.pose(pose),
            link=link,
            position_tolerance=position_tolerance,
            orientation_tolerance=orientation_tolerance,
            offset=_values.three(offset, "an offset"),
            regions=tuple(own if isinstance(own, Region) else Region(own) for own in regions),
            axis_tolerances=(
                None
                if axis_tolerances is None
                else _values.three(axis_tolerances, "axis_tolerances")
            ),
            parameterization=parameterization,
            frame=frame,
            frame_pose=_values.pose(frame_pose),
            joints=_spans(joints),
            also=tuple(also),
            approach=approach,
        )

    def _parts(self) -> dict[str, Any]:
        axes = self.axis_tolerances
        return {
            **self._fields(),
            "pose": self.pose.ravel().tolist(),
            "offset": self.offset.tolist(),
            "regions": [(own.shape._solid, own.pose.ravel().tolist()) for own in self.regions],
            "axis_tolerances": None if axes is None else axes.tolist(),
            "frame_pose": self.frame_pose.ravel().tolist(),
            "joints": list(self.joints.items()),
            "also": [other._parts() for other in self.also],
            "approach": None if self.approach is None else self.approach._parts(),
        }

    @classmethod
    def _from_native(cls, fields: dict[str, Any]) -> PoseGoal:
        def region(kind: str, sizes: list[float], pose: list[float]) -> Region:
            if kind == "cylinder":
                return Region(Cylinder(radius=sizes[0], length=sizes[1]), pose)
            return Region(Box(sizes) if kind == "box" else Sphere(sizes[0]), pose)

        fields["regions"] = [region(*own) for own in fields["regions"]]
        fields["also"] = map(cls._from_native, fields["also"])
        fields["approach"] = fields["approach"] and Stroke(**fields["approach"])
        if fields["frame_pose"] == [0, 0, 0, 0, 0, 0, 1]:
            del fields["frame_pose"]
        return cls(**fields)


@dataclass(frozen=True, eq=False, init=False)
class Constraints(Record):
    """What must hold at every point of a motion.

    Each of `poses` is written as a goal is, and all of them hold. `joints` gives the lowest and
    the highest value of some joints.
    """

    data: dict[str, Any]
    """Its `joints`, `positions` and `orientations`, as a path's file has them."""

    def __init__(self, *poses: PoseGoal, joints: Mapping[str, Span] | None = None) -> None:
        parts = [pose._parts() for pose in poses]
        self._set(data=_native.constraints(parts, list(_spans(joints).items())))

    @classmethod
    def _from_fields(cls, fields: dict[str, Any]) -> Constraints:
        constraints = cls.__new__(cls)
        constraints._set(**fields)
        return constraints


@dataclass(frozen=True, eq=False, init=False)
class Tolerance(Record):
    """How far the joints may miss a goal that is a state, where they cannot end in it.

    `joints` gives some of them their own: to either side, or as a pair for below and above.
    """

    goal: str | dict[str, float] | Array
    others: float
    joints: dict[str, tuple[float, float]]

    def __init__(
        self, goal: State, others: float = 0.0, *, joints: Mapping[str, Span] | None = None
    ) -> None:
        self._set(goal=_values.state(goal, "a goal"), others=others, joints=_spans(joints))

    def _parts(self) -> tuple[Any, ...]:
        return _values.native_state(self.goal, "a goal"), list(self.joints.items()), self.others


def _spans(joints: Mapping[str, Span] | None) -> dict[str, tuple[float, float]]:
    def pair(name: str, span: Span) -> tuple[float, float]:
        values = _values.array(span, f"`{name}`").ravel().tolist()
        if len(values) not in (1, 2):
            raise InputError(f"`{name}` needs one value or two, not {len(values)}")
        return values[0], values[-1]

    return {name: pair(name, span) for name, span in dict(joints or {}).items()}
