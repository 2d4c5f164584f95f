"""The planner."""

from __future__ import annotations

import dataclasses
import threading
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from . import _native, _values
from ._batch import native_problems
from ._cell import LearnedRoadmap, LearningReport
from ._exceptions import InputError, warn
from ._request import Goals, Request, native_request
from ._results import NotFreeError, PartialPlan, Path, Plan, Verdict
from ._robot import Robot
from ._scene import Object, Scene
from ._stored import Stored
from ._task import Step, TaskPlan
from ._trajectory import TimedPlan, Trajectory
from ._values import Array, File, State

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import LimitOptions, PlanOptions, TimedPlanOptions, TrajectoryOptions


class Planner(Stored):
    """Plans for one robot, in a scene that may change.

    It keeps its roadmap from call to call, and forgets the verdicts that a change of the scene
    could affect. Threads that share one take turns; making another costs next to nothing.
    A pickle holds the robot and the scene, and no roadmap.
    """

    def __init__(self, robot: Robot, scene: Scene | None = None) -> None:
        self._robot = robot
        self._native = _native.Planner(robot._native, (scene or Scene())._native)
        self._lock = threading.RLock()

    @property
    def robot(self) -> Robot:
        return self._robot

    @property
    def scene(self) -> Scene:
        """The scene as it is now. Assign another to replace it."""
        with self._lock:
            return Scene._wrap(self._native.scene())

    @scene.setter
    def scene(self, scene: Scene) -> None:
        with self._lock:
            self._native.set_scene(scene._native)

    def plan(
        self,
        start: State | Request,
        goal: Goals | None = None,
        *,
        group: str | None = None,
        hold: Mapping[str, float] | None = None,
        **options: Unpack[PlanOptions],
    ) -> Plan:
        """Finds a short path that is proved free, or says why it has none.

        Give a `Request`, or what makes one: a start, and a goal or a list of alternatives.
        """
        request = _request(start, goal, group, hold)
        with self._lock:
            plan = Plan._from_native(self._native.plan(request, options))
        warn(plan.warnings)
        return plan

    def plan_timed(
        self,
        start: State | Request,
        goal: Goals | None = None,
        *,
        group: str | None = None,
        hold: Mapping[str, float] | None = None,
        **options: Unpack[TimedPlanOptions],
    ) -> TimedPlan:
        """As `plan`, with the path bent into the quickest smooth trajectory that is proved."""
        request = _request(start, goal, group, hold)
        with self._lock:
            fields, timed = self._native.plan_timed(request, options)
        plan = Plan._from_native(fields)
        warn(plan.warnings)
        return TimedPlan(plan, None if timed is None else Trajectory(**timed))

    def plan_line(
        self,
        start: State | Request,
        goal: Goals | None = None,
        *,
        group: str | None = None,
        hold: Mapping[str, float] | None = None,
        **options: Unpack[PlanOptions],
    ) -> PartialPlan:
        """As `plan` for a straight line. If that is stopped, it also gives what is possible."""
        request = _request(start, goal, group, hold)
        with self._lock:
            fields, path, share = self._native.plan_line(request, options)
        plan = Plan._from_native(fields)
        warn(plan.warnings)
        return PartialPlan(plan, Path(**path), share)

    def plan_task(
        self,
        start: State | Request,
        steps: Iterable[Step],
        *,
        group: str | None = None,
        hold: Mapping[str, float] | None = None,
        **options: Unpack[TimedPlanOptions],
    ) -> TaskPlan:
        """Plans the steps together, each with a trajectory, or says which cannot be done.

        A `Request` gives the start, the group, the held joints and the settings, but not its goals,
        and may have no line or constraint. The planner's own scene is left as it is.
        """
        request = _request(start, None if isinstance(start, Request) else (), group, hold)
        parts = [step._parts() for step in steps]
        with self._lock:
            task = TaskPlan._from_native(self._native.plan_task(request, parts, options))
        warn(task.warnings)
        return task

    def add_rules(self, path: Path, request: Request) -> Path:
        """A copy of a path that must also keep a request's constraints, line and speed limit."""
        path._require_waypoints()
        with self._lock:
            return Path(**self._native.add_rules(path, request._parts()))

    def check(
        self,
        path: Path | Trajectory | TaskPlan | State,
        *,
        group: str | None = None,
        hold: Mapping[str, float] | None = None,
        **options: Unpack[LimitOptions],
    ) -> Verdict:
        """Proves a motion free and within the joints' limits, or says where it first fails.

        Give a `Path`, a row of values for each waypoint, or one state. For the last two, `group`
        and `hold` mean what they do in a `Request`. Of a `Trajectory` it proves the splines that a
        controller would run, and the limits on their rates; `hold` then places the other joints.
        Of a `TaskPlan` it proves every step. Each is held to its `rules` too.
        """
        with self._lock:
            if isinstance(path, TaskPlan):
                fault, warnings = self._native.check_task(path._json(), options)
            elif isinstance(path, Trajectory):
                timed = dataclasses.replace(path, held={**path.held, **(hold or {})})
                fault, warnings = self._native.check_trajectory(timed._json(), options)
            else:
                fault, warnings = self._native.check(self._path(path, group, hold), options)
        warn(warnings)
        return Verdict._from_native(fault)

    def trajectory(self, path: Path, **options: Unpack[TrajectoryOptions]) -> Trajectory:
        """A quick motion along a path, within the velocity, acceleration and jerk limits.

        Its splines and its lines are proved free. Raises `NotFreeError` if the path is not.
        """
        if not isinstance(path, Path):
            raise TypeError(f"trajectory() needs a Plan or a Path, not {type(path).__name__}")
        path._require_waypoints()
        with self._lock:
            is_free, fields = self._native.trajectory(path, options)
        if not is_free:
            raise NotFreeError(Verdict._from_native(fields))
        trajectory = Trajectory(**fields)
        warn(trajectory.warnings)
        return trajectory

    def link_pose(self, link: str, state: State) -> Array:
        """The pose of a link in the world. Joints that `state` leaves out are nearest to 0."""
        with self._lock:
            return self._native.link_pose(link, _values.native_state(state))

    def add_object(self, obstacle: Object, /) -> None:
        """Adds an obstacle, or replaces the one of the same name."""
        with self._lock:
            self._native.add_object(obstacle._parts())

    def move_object(self, name: str, pose: ArrayLike) -> None:
        """Gives an obstacle a new pose in the world. A position alone keeps its orientation."""
        with self._lock:
            self._native.move_object(name, _values.native_pose(pose))

    def remove_object(self, name: str) -> None:
        """Takes an obstacle out of the scene."""
        with self._lock:
            self._native.remove_object(name)

    def attach(
        self, name: str, link: str, state: State, *, touch_links: Iterable[str] = ()
    ) -> None:
        """Has `link` carry an obstacle from where it is, with the robot in `state`.

        That link and the `touch_links` may touch it.
        """
        links = _values.several(touch_links)
        with self._lock:
            self._native.attach(name, link, links, _values.native_state(state))

    def detach(self, name: str, state: State) -> None:
        """Lets go of an attached object, which becomes an obstacle where it is in `state`."""
        with self._lock:
            self._native.detach(name, _values.native_state(state))

    def filter_clouds(self, state: State, *, margin: float = 0.01) -> None:
        """Drops the robot's own body, in `state`, from the point clouds that are new.

        A plan or a check does this for its start. Call it first if the robot was elsewhere when
        the cloud was taken.
        """
        with self._lock:
            warn(self._native.filter_clouds(_values.native_state(state), margin))

    def learn(
        self,
        requests: Iterable[Request],
        scene: Scene | Iterable[Scene] | None = None,
        *,
        variants: int | None = None,
        threads: int | None = None,
        progress: Callable[[float], object] | None = None,
        **options: Unpack[PlanOptions],
    ) -> LearningReport:
        """Replaces the roadmap by one learned from examples: in this scene, or each in its own.

        `variants` is how many more problems to make up, with goals between theirs; 2,000 by
        default. `progress` is called with the share that is done, on another thread.
        """
        examples = native_problems(self.scene if scene is None else scene, requests, threads)
        if variants is not None and variants < 0:
            raise InputError(f"variants={variants}: expected 0 or more")
        with self._lock:
            fields = self._native.learn(examples, variants, threads, progress, options)
        return LearningReport(**fields)

    def learned_roadmap(self) -> LearnedRoadmap | None:
        """A copy of the learned roadmap, with all that queries have taught it since."""
        with self._lock:
            fields = self._native.learned_roadmap()
        return None if fields is None else LearnedRoadmap(**fields)

    def for_scene(self, scene: Scene) -> Planner:
        """A planner for a scene that begins with this one's roadmap, and learns on its own."""
        planner = Planner(self._robot)
        with self._lock:
            planner._native = self._native.for_scene(scene._native)
        return planner

    def save_roadmap(self, file: File) -> None:
        """Writes the roadmap and its verdicts."""
        with self._lock:
            self._native.save_roadmap(file)

    def load_roadmap(self, file: File) -> None:
        """Replaces the roadmap by a saved one, less the verdicts that may no longer hold."""
        with self._lock:
            self._native.load_roadmap(file)

    def __repr__(self) -> str:
        return f"<lra.Planner for {self._robot.name!r}>"

    def _path(
        self, path: Path | State, group: str | None, hold: Mapping[str, float] | None
    ) -> Path:
        if isinstance(path, Path):
            if group is not None or hold is not None:
                raise TypeError("a Path has its own joints and held values")
            path._require_waypoints()
            return path

        def start_of(state: State) -> Path:
            return Path(**self._native.start_of(native_request(state, (), group, hold)))

        if isinstance(path, Mapping) and group is None:
            return Path(path.keys(), [list(path.values())], hold)
        if isinstance(path, (str, Mapping)):
            return start_of(path)
        rows = _values.array(path, "the waypoints")
        if not rows.size:
            raise InputError("the path has no waypoints")
        if rows.ndim != 2:
            return start_of(rows)
        first = start_of(rows[0])
        return Path(first.joint_names, rows, first.held)

    def _fields(self) -> dict[str, Any]:
        return {"robot": self._robot, "scene": self.scene}


def _request(
    start: State | Request, goal: Goals | None, group: str | None, hold: Mapping[str, float] | None
) -> _native.RequestParts:
    if isinstance(start, Request):
        if goal is not None or group is not None or hold is not None:
            raise TypeError("a Request has its own goal, group and hold")
        return start._parts()
    if goal is None:
        raise TypeError("plan() needs a start and a goal, or a Request")
    return native_request(start, goal, group, hold)
