"""A motion planner for robot arms whose every path is proved free.

>>> import lra
>>> planner, request = lra.demo()
>>> planner.plan(request).status
'solved'

Lengths are in metres and angles in radians.
"""

from ._batch import plan_many
from ._exceptions import Error, FileError, InputError, InputWarning, Timeout
from ._goals import PoseGoal, Region, Tolerance
from ._load import demo, load
from ._native import __version__
from ._planner import Planner
from ._request import Request
from ._results import Cause, NotFreeError, NotSolvedError, Path, Plan, Verdict
from ._robot import Robot
from ._scene import Object, Scene
from ._search import Edge, Graph, SearchResult
from ._shapes import Box, Capsule, Cone, Cylinder, Mesh, Octomap, Plane, PointCloud, Shape, Sphere
from ._trajectory import TimedPlan, Trajectory

__all__ = [
    "Box",
    "Capsule",
    "Cause",
    "Cone",
    "Cylinder",
    "Edge",
    "Error",
    "FileError",
    "Graph",
    "InputError",
    "InputWarning",
    "Mesh",
    "NotFreeError",
    "NotSolvedError",
    "Object",
    "Octomap",
    "Path",
    "Plan",
    "Plane",
    "Planner",
    "PointCloud",
    "PoseGoal",
    "Region",
    "Request",
    "Robot",
    "Scene",
    "SearchResult",
    "Shape",
    "Sphere",
    "TimedPlan",
    "Timeout",
    "Tolerance",
    "Trajectory",
    "Verdict",
    "__version__",
    "demo",
    "load",
    "plan_many",
]
