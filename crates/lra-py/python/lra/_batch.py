"""Many plans at once."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from . import _native
from ._exceptions import InputError
from ._request import Request
from ._results import Plan
from ._robot import Robot
from ._scene import Scene
from ._values import File

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import PlanOptions


def native_problems(
    scene: Scene | Iterable[Scene], requests: Iterable[Request], threads: int | None
) -> list[tuple[_native.Scene, _native.RequestParts]]:
    """Pairs each request with its scene, and checks the number of threads that will share them."""
    requests = list(requests)
    scenes = [scene] * len(requests) if isinstance(scene, Scene) else list(scene)
    if len(scenes) != len(requests):
        raise InputError(f"there are {len(scenes)} scenes for {len(requests)} requests")
    if threads is not None and threads < 1:
        raise InputError(f"threads={threads}: expected 1 or more, or None for every core")
    for index, request in enumerate(requests):
        if not isinstance(request, Request):
            raise TypeError(f"request {index} is a {type(request).__name__}, not an lra.Request")
    return [(own._native, r._parts()) for own, r in zip(scenes, requests, strict=True)]


def plan_many(
    robot: Robot,
    scene: Scene | Iterable[Scene],
    requests: Iterable[Request],
    *,
    threads: int | None = None,
    roadmap: File | None = None,
    **options: Unpack[PlanOptions],
) -> list[Plan]:
    """Plans each request on every core, or on so many `threads`: in one scene, or each in its own.

    Each plan is the one that a new `Planner` would give, whatever the order and the number of
    threads. The timeout is for each. Warnings stay in the plans, and are not issued. With a
    `roadmap` file, each planner begins with that, and the file is left as it is.
    """
    problems = native_problems(scene, requests, threads)
    count = min(threads or 0, len(problems))
    plans = _native.plan_many(robot._native, problems, count, roadmap, options)
    return list(map(Plan._from_native, plans))
