"""Pickles hold everything, and those of version 1 stay readable."""

import copy
import pickle
import shutil
from pathlib import Path
from typing import Any

import pytest

import lra

LEFT, RIGHT = [-0.5, 0.0], [0.5, 0.0]
# `everything`, as the first release pickled it. Never write it again: add a file for a new version.
VERSION_1 = Path(__file__).parent / "data" / "version1.pickle"


def everything(files: Path) -> dict[str, Any]:
    """One value of every class that pickles."""
    robot = lra.Robot(files / "meshed.urdf", files / "gantry.srdf")
    shapes = [
        lra.Mesh.load(files / "octahedron.obj"),
        lra.Box([0.1, 0.2, 0.3]),
        lra.Sphere(0.1),
        lra.Cylinder(radius=0.1, length=0.2),
        lra.Capsule(radius=0.1, length=0.2),
        lra.Cone(radius=0.1, length=0.2),
        lra.Plane(),
        lra.PointCloud([[0, 0, 0], [0.1, 0, 0]], 0.01),
    ]
    objects = [lra.Object(f"at {z}", shape, [0, 0, z]) for z, shape in enumerate(shapes)]
    cup = lra.Object("cup", lra.Sphere(0.02), [-0.5, 0, 0.1])
    scene = lra.Scene([*objects, cup], allowed_contacts=[("cup", "at 0")], padding=0.01)
    planner = lra.Planner(robot, scene)
    planner.attach("cup", "head", LEFT)
    request = lra.Request(LEFT, ["right", lra.PoseGoal([0.9, 0, 0])], group="both")
    plan, graph = planner.plan(request), lra.Graph([[0, 1]], [2.5], directed=True)
    return {
        "planner": planner,
        "scene": planner.scene,
        "objects": objects,
        "request": request,
        "plan": plan,
        "failure": planner.plan([0, 0], RIGHT),
        "path": lra.Path(["x"], [[0], [1]], {"y": 0.5}),
        "verdict": planner.check([LEFT, RIGHT]),
        "trajectory": planner.trajectory(plan, period=0.5, default_acceleration=1),
        "graph": graph,
        "edge": lra.Edge(0, 0, 1, 2.5),
        "result": graph.search(0, 1, lambda _: True),
    }


@pytest.fixture
def values(files: Path) -> dict[str, Any]:
    (files / "gantry.srdf").write_text(
        '<robot name="gantry"><group name="both"><joint name="x"/><joint name="y"/></group>'
        '<group_state name="right" group="both"><joint name="x" value="0.5"/>'
        '<joint name="y" value="0"/></group_state></robot>'
    )
    made = everything(files)
    shutil.rmtree(files)
    return made


@pytest.mark.parametrize("protocol", range(2, pickle.HIGHEST_PROTOCOL + 1))
def test_values_return_whole_without_their_files(values: dict[str, Any], protocol: int) -> None:
    restored = pickle.loads(pickle.dumps(values, protocol))
    assert restored.pop("planner").plan(values["request"]) == values["plan"]
    del values["planner"]
    assert restored == values == copy.deepcopy(values)


def test_version_1_is_read(values: dict[str, Any]) -> None:
    old = pickle.loads(VERSION_1.read_bytes())
    for name in ("scene", "objects", "request", "path", "graph", "edge", "result"):
        assert old[name] == values[name], name
    planner = old["planner"]
    assert planner.robot.groups == {"both": ("x", "y")}
    # Two octahedra meet tip to tip, but for the padding.
    assert planner.check([LEFT, RIGHT]).share == pytest.approx(0.29, abs=3e-4)
    assert old["verdict"].share == pytest.approx(0.29, abs=3e-4)
    assert planner.plan(old["request"]).end == old["plan"].end == {"x": 0.5, "y": 0}
    assert planner.check(old["plan"]) and planner.check(old["trajectory"].path)
    assert old["failure"].cause.bodies == ("head", "at 0")


def test_other_versions_and_damage_are_refused(gantry: lra.Robot) -> None:
    restore, (version, kind, fields) = gantry.__reduce__()
    with pytest.raises(lra.InputError, match="has version 2, and this release reads version 1"):
        restore(version + 1, kind, fields)
    with pytest.raises(lra.InputError, match="damaged"):
        restore(version, kind, {"data": fields["data"][:-20]})


def test_exceptions_cross_processes(values: dict[str, Any]) -> None:
    for error in (
        lra.InputError("bad", "a.yaml", 3),
        lra.FileError("absent", "a.yaml"),
        lra.Timeout("late"),
        lra.NotSolvedError(values["failure"]),
        lra.NotFreeError(values["verdict"]),
    ):
        again = pickle.loads(pickle.dumps(error))
        assert (type(again), str(again), vars(again)) == (type(error), str(error), vars(error))


def test_exceptions_of_the_first_release_are_found() -> None:
    for name in "Error", "InputError", "FileError", "InputWarning", "Timeout":
        assert pickle.loads(f"clra._errors\n{name}\n.".encode()) is getattr(lra, name)
    old = pickle.loads(VERSION_1.read_bytes())
    for name, value in ("NotSolvedError", old["failure"]), ("NotFreeError", old["verdict"]):
        kind = pickle.loads(f"clra._errors\n{name}\n.".encode())
        assert kind is getattr(lra, name) and value.message in str(kind(value))
