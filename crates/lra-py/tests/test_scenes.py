"""Robots, shapes, poses, files, and scenes that change."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import lra

LEFT, RIGHT = [-0.5, 0.0], [0.5, 0.0]
QUARTER_TURN = np.array([[0, -1, 0, 0.1], [1, 0, 0, 0.2], [0, 0, 1, 0.3], [0, 0, 0, 1]])


def contact(robot: lra.Robot, scene: lra.Scene) -> float:
    """The x at which the head, coming from the left, first touches."""
    return lra.Planner(robot, scene).check([LEFT, RIGHT]).share - 0.5


def test_a_robot_describes_itself(gantry: lra.Robot) -> None:
    assert (gantry.name, gantry.joint_names) == ("gantry", ("x", "y"))
    assert gantry.link_names == ("floor", "bridge", "head")
    assert gantry.limits.tolist() == [[-1, 1], [-1, 1]]


def test_xacro_packages_and_joint_limits(files: Path) -> None:
    (files / "parts").mkdir()
    (files / "octahedron.obj").rename(files / "parts/octahedron.obj")
    text = (files / "meshed.urdf").read_text().replace("octahedron", "package://parts/octahedron")
    text = text.replace("<robot ", '<robot xmlns:xacro="http://www.ros.org/wiki/xacro" ')
    (files / "robot.xacro").write_text(text.replace('upper="1"', 'upper="$(arg reach)"'))
    (files / "limits.yaml").write_text("joint_limits: {y: {min_position: -0.5}}")
    robot = lra.Robot(
        files / "robot.xacro",
        joint_limits=files / "limits.yaml",
        package_dirs=[files],
        xacro_args={"reach": 2},
    )
    assert robot.limits.tolist() == [[-1, 2], [-0.5, 2]]


def test_soft_limits_hold_unless_hard_ones_are_asked_for(files: Path) -> None:
    soft = '<safety_controller soft_lower_limit="-0.5" soft_upper_limit="0.5"/></joint>'
    text = (files / "meshed.urdf").read_text().replace("</joint>", soft, 1)
    (files / "soft.urdf").write_text(text)
    assert lra.Robot(files / "soft.urdf").limits[0].tolist() == [-0.5, 0.5]
    assert lra.Robot(files / "soft.urdf", hard_limits=True).limits[0].tolist() == [-1, 1]
    robot = lra.Robot.from_string(
        text.replace("octahedron", f"package://{files.name}/octahedron"),
        joint_limits="joint_limits: {y: {min_position: 0}}",
        package_dirs=[files],
        hard_limits=True,
    )
    assert robot.limits.tolist() == [[-1, 1], [0, 1]]


@pytest.mark.parametrize(
    ("shape", "pose", "reach"),
    [
        (lra.Box([0.4, 0.2, 0.2]), [0, 0, 0], 0.2),
        (lra.Box([0.4, 0.2, 0.2]), [0, 0, 0, 0, 0, 1, 1], 0.1),
        (lra.Sphere(0.1), [-0.1, 0, 0], 0.2),
        (lra.Cylinder(radius=0.1, length=0.6), [0, 0, 0, 0, 1, 0, 1], 0.3),
        (lra.Capsule(radius=0.1, length=0.4), [0, 0, 0, 0, 1, 0, 1], 0.3),
        (lra.Cone(radius=0.1, length=0.4), [0, 0, 0, 0, -1, 0, 1], 0.2),
        (lra.Plane(), [0, 0, 0, 0, 1, 0, 1], 0),
        (lra.Mesh([[0, -1, -1], [0, 1, -1], [0, 0, 1]], [[0, 1, 2]]), [0, 0, 0], 0),
        (lra.PointCloud([[-0.1, 0, 0], [math.nan, 0, 0]], 0.02), [0, 0, 0], 0.12),
    ],
)
def test_shapes_have_their_sizes(
    gantry: lra.Robot, shape: lra.Shape, pose: list[float], reach: float
) -> None:
    scene = lra.Scene([lra.Object("it", shape, pose)])
    assert contact(gantry, scene) == pytest.approx(-reach - 0.05, abs=3e-4)


def test_shapes_come_from_files(gantry: lra.Robot, files: Path) -> None:
    mesh = lra.Mesh.load(files / "octahedron.obj", scale=[2, 1, 1])
    assert contact(gantry, lra.Scene([lra.Object("it", mesh)])) == pytest.approx(-0.25, abs=3e-4)
    axes = "".join(f"property float {axis}\n" for axis in "xyz")
    (files / "a.ply").write_text(
        f"ply\nformat ascii 1.0\nelement vertex 1\n{axes}end_header\n1 2 3"
    )
    assert lra.PointCloud.load(files / "a.ply", 0.01) == lra.PointCloud([[1, 2, 3]], 0.01)


def test_an_octomap_is_its_occupied_cubes(gantry: lra.Robot, tmp_path: Path) -> None:
    # One cell, whose lowest corner is the origin.
    data = [0, -64, *[3, 0] * 14, 2, 0]
    octomap = lra.Octomap.from_message(data, resolution=0.25, binary=True)
    assert octomap == lra.Octomap([[0.125] * 3], [[0.25] * 3])
    header = b"# Octomap OcTree binary file\nid OcTree\nsize 17\nres 0.25\ndata\n"
    (tmp_path / "a.bt").write_bytes(header + bytes(value % 256 for value in data))
    assert lra.Octomap.load(tmp_path / "a.bt") == octomap
    scene = lra.Scene([lra.Object("map", octomap, [0.25, -0.125, -0.125])])
    assert contact(gantry, scene) == pytest.approx(0.2, abs=1e-3)
    assert lra.Octomap.from_message(b"", resolution=0.25, binary=True).centers.shape == (0, 3)
    with pytest.raises(lra.InputError, match="cut short"):
        lra.Octomap.from_message(data[:-1], resolution=0.25, binary=True)


def test_poses_in_every_form(gantry: lra.Robot) -> None:
    for base in (QUARTER_TURN, np.asfortranarray(QUARTER_TURN), [0.1, 0.2, 0.3, 0, 0, 1, 1]):
        planner = lra.Planner(gantry, lra.Scene(base=base))
        assert planner.scene.base == pytest.approx(QUARTER_TURN)
        assert planner.link_pose("head", RIGHT)[:3, 3] == pytest.approx([0.1, 0.7, 0.3])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: lra.Scene(base=[0, 0, 0, 0, 0, 0]), r"shape \(6,\)"),
        (lambda: lra.Scene(base=[0] * 7), "zero quaternion"),
        (lambda: lra.Scene(base=[0, math.inf, 0]), "inf"),
        (lambda: lra.Scene(base=QUARTER_TURN.T), "last row"),
        (lambda: lra.Scene(base=np.diag([1, 1, -1, 1])), "mirrors"),
        (lambda: lra.Scene(base=np.diag([2, 2, 2, 1])), "scales"),
        (lambda: lra.Scene(padding=-1), "negative"),
        (lambda: lra.Scene([lra.Object("a", lra.Plane())] * 2), "two objects are named `a`"),
        (lambda: lra.Sphere(-1), "negative"),
        (lambda: lra.Box([1, 2]), r"\[x, y, z\]"),
        (lambda: lra.Mesh(np.eye(3), [[0, 1, 3]]), "hold 3"),
        (lambda: lra.Mesh(np.eye(3), [[0, 1, -1]]), "hold -1"),
        (lambda: lra.PointCloud(np.zeros((3, 5)), 0.1), r"\(n, 3\)"),
    ],
)
def test_bad_geometry_is_named(make: Callable[[], Any], message: str) -> None:
    with pytest.raises(lra.InputError, match=message):
        make()


def test_padding_and_allowed_contacts(planner: lra.Planner) -> None:
    scene = planner.scene
    assert contact(planner.robot, scene.updated(padding=0.1)) == pytest.approx(-0.35, abs=3e-4)
    assert scene.padding == 0
    padded = scene.updated(link_padding={"tool": 0.1})
    assert padded.link_padding == {"tool": 0.1}
    assert padded.updated(padding=0.0) == scene
    for pair in [("head", "ball"), ("ball", "*")]:
        planner.scene = scene.updated(allowed_contacts=[pair])
        assert planner.check([LEFT, RIGHT])


def test_replanning_follows_the_scene(planner: lra.Planner) -> None:
    before, first = planner.scene, planner.plan(LEFT, RIGHT)
    planner.add_object(lra.Object("post", lra.Sphere(0.05), [*first.waypoints[1], 0]))
    assert planner.check(first).cause.bodies == ("head", "post")
    assert planner.check(planner.plan(LEFT, RIGHT))
    planner.remove_object("post")
    assert planner.scene == before
    planner.move_object("ball", QUARTER_TURN)
    planner.move_object("ball", [0, 0, 5])
    assert planner.scene.poses["ball"][:3, :3] == pytest.approx(QUARTER_TURN[:3, :3])
    assert planner.plan(LEFT, RIGHT).length == 1
    assert np.array_equal(before.poses["ball"], np.eye(4))


def test_an_object_is_carried(planner: lra.Planner) -> None:
    planner.add_object(lra.Object("cup", lra.Sphere(0.1), [-0.4, 0, 0]))
    planner.attach("cup", "head", LEFT)
    assert planner.scene.attached == {"cup": "head"}
    assert planner.check([LEFT, RIGHT]).cause.bodies == ("cup", "ball")
    planner.detach("cup", planner.plan(LEFT, RIGHT).end)
    assert planner.scene.poses["cup"][:3, 3] == pytest.approx([0.6, 0, 0])
    with pytest.raises(lra.InputError, match="the choices are ball, cup"):
        planner.attach("mug", "head", LEFT)


def test_a_cloud_loses_the_robot_with_a_warning(gantry: lra.Robot) -> None:
    scene = lra.Scene([lra.Object("seen", lra.PointCloud([[-0.5, 0.04, 0], [0, 0, 0]], 0.01))])
    assert not lra.Planner(gantry, scene).check(LEFT, self_filter=None)
    with pytest.warns(lra.InputWarning, match="1 points of `seen`"):
        assert lra.Planner(gantry, scene).check(LEFT)
    planner = lra.Planner(gantry, scene)
    with pytest.warns(lra.InputWarning):
        planner.filter_clouds(LEFT)
    assert planner.plan([0, 0], LEFT).status == "invalid_start"


def test_a_scene_file_gives_everything(files: Path) -> None:
    (files / "scene.yaml").write_text(
        "robot: gantry.urdf\nobjects: [{name: ball, sphere: 0.2}]\n"
        "query: {start: [-0.5, 0], velocity_scaling: 0.5, goals: [{x: 0.5, y: 0},\n"
        "  {link: head, position: [0, 1, 0], rpy: [0, 0, 0], position_tolerance: 0.01}]}"
    )
    planner, request = lra.load(files / "scene.yaml")
    pose = lra.PoseGoal([0, 1, 0, 0, 0, 0, 1], link="head", position_tolerance=0.01)
    assert request == lra.Request(LEFT, [{"x": 0.5, "y": 0}, pose], velocity_scaling=0.5)
    assert planner.plan(request)
    meshed = lra.Robot(files / "meshed.urdf")
    assert lra.load(str(files / "scene.yaml"), robot=meshed)[0].robot is meshed


def test_errors_name_the_file_and_the_line(gantry: lra.Robot, tmp_path: Path) -> None:
    file = tmp_path / "scene.yaml"
    with pytest.raises(OSError, match=r"scene\.yaml"):
        lra.load(file)
    file.write_text("objects:\n  - {sphere: -1}")
    with pytest.raises(lra.InputError, match="names no robot"):
        lra.load(file)
    with pytest.raises(ValueError, match=r"scene\.yaml:2: .*negative") as raised:
        lra.load(file, robot=gantry)
    assert (raised.value.file, raised.value.line) == (str(file), 2)


def test_a_proposed_srdf_loads(files: Path) -> None:
    text = lra.Robot(files / "gantry.urdf").propose_srdf(files / "gantry.srdf")
    assert (files / "gantry.srdf").read_text() == text
    assert lra.Robot(files / "gantry.urdf", files / "gantry.srdf").groups == {"arm": ("x", "y")}
