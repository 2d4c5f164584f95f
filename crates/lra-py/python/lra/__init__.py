"""A motion planner for robot arms whose every path is proved free.

>>> import lra
>>> planner, request = lra.demo()
>>> planner.plan(request).status
'solved'

Lengths are in metres and angles in radians.
"""

from ._batch import plan_many
from ._cell import LearnedRoadmap, LearningReport
from ._exceptions import Error, FileError, InputError, InputWarning, Timeout
from ._goals import Constraints, PoseGoal, Region, Tolerance
from ._load import demo, demo_steps, load, load_steps
from ._manner import Stroke, Upright
from ._native import __version__
from ._planner import Planner
from ._request import Request
from ._results import Cause, NotFreeError, NotSolvedError, PartialPlan, Path, Plan, Verdict
from ._robot import Robot
from ._scene import Object, Scene
from ._search import Edge, Graph, SearchResult
from ._shapes import Box, Capsule, Cone, Cylinder, Mesh, Octomap, Plane, PointCloud, Shape, Sphere
from ._task import PlannedStep, Step, TaskPlan
from ._trajectory import TimedPlan, Trajectory

__all__ = [
    "Box",
    "Capsule",
    "Cause",
    "Cone",
    "Constraints",
    "Cylinder",
    "Edge",
    "Error",
    "FileError",
    "Graph",
    "InputError",
    "InputWarning",
    "LearnedRoadmap",
    "LearningReport",
    "Mesh",
    "NotFreeError",
    "NotSolvedError",
    "Object",
    "Octomap",
    "PartialPlan",
    "Path",
    "Plan",
    "Plane",
    "PlannedStep",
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
    "Step",
    "Stroke",
    "TaskPlan",
    "TimedPlan",
    "Timeout",
    "Tolerance",
    "Trajectory",
    "Upright",
    "Verdict",
    "__version__",
    "demo",
    "demo_steps",
    "load",
    "load_steps",
    "plan_many",
]
