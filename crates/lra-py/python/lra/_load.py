"""A planner and a request together, from files or built in."""

from __future__ import annotations

from . import _native
from ._exceptions import warn
from ._planner import Planner
from ._request import Request
from ._robot import Robot
from ._scene import Scene
from ._task import Step
from ._values import File


def demo() -> tuple[Planner, Request]:
    """A HERB-like robot before a table and a bookshelf, and the request to reach a book in it."""
    robot, scene, request = _native.demo()
    return Planner(Robot._wrap(robot), Scene._wrap(scene)), Request._from_native(request)


def demo_steps(robot: Robot) -> list[Step]:
    """For the demo's robot: steps to take the book, carry it upright and stand it on the table."""
    return list(map(Step._from_native, _native.load_steps(None, robot._native)))


def load_steps(scene: File, robot: Robot) -> list[Step]:
    """Reads the `task` of a scene in our YAML. It begins at the start of the scene's request."""
    return list(map(Step._from_native, _native.load_steps(scene, robot._native)))


def load(
    scene: File, *, robot: Robot | None = None, request: File | None = None
) -> tuple[Planner, Request]:
    """Reads a scene in our YAML, a MoveIt planning scene, or an RViz `.scene`.

    `robot` replaces the one that the scene names, and `request`, a MoveIt motion plan request,
    replaces its query. The `Request` lacks a start or goals if the files give none.
    """
    given = None if robot is None else robot._native
    loaded, native_scene, fields, warnings = _native.load(scene, given, request)
    if robot is None:
        robot = Robot._wrap(loaded)
        warn(robot.warnings)
    warn(warnings)
    return Planner(robot, Scene._wrap(native_scene)), Request._from_native(fields)
