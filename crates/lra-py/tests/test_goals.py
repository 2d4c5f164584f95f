"""Regions, free axes and tolerances."""

import math
import pickle
from pathlib import Path

import numpy as np

import lra

SLIDES = """
<robot name="slides">
  <link name="base"/> <link name="mast"/>
  <link name="head"><collision><geometry><sphere radius="0.05"/></geometry></collision></link>
  <joint name="x" type="prismatic"><parent link="base"/> <child link="mast"/>
    <axis xyz="1 0 0"/> <limit lower="-2" upper="2" velocity="1"/></joint>
  <joint name="y" type="prismatic"><parent link="mast"/> <child link="head"/>
    <axis xyz="0 1 0"/> <limit lower="-2" upper="2" velocity="1"/></joint>
</robot>"""


def load(folder: Path, query: str) -> tuple[lra.Planner, lra.Request]:
    (folder / "r.urdf").write_text(SLIDES)
    post = "{name: post, sphere: 0.1, position: [1, 1, 0]}"
    (folder / "s.yaml").write_text(f"robot: r.urdf\nobjects: [{post}]\nquery: {query}")
    return lra.load(folder / "s.yaml")


def test_a_region_and_a_free_axis_are_used(tmp_path: Path) -> None:
    planner, _ = load(tmp_path, "{}")
    goal = lra.PoseGoal(
        [0, 0, 0, 0, 0, 0.6, 0.8],
        frame="post",
        regions=[lra.Box([0.002, 0.6, 0.002])],
        axis_tolerances=[0.01, 0.01, math.pi],
        joints={"y": (1, 2)},
    )
    x, y = planner.plan([0, 0], goal).waypoints[-1]
    assert abs(x - 1) <= 0.001
    assert 1.149 <= y <= 1.3


def test_a_request_from_a_file_keeps_its_goals_through_a_pickle(tmp_path: Path) -> None:
    goals = """[{state: [1, 1], tolerance: {y: [0.2, 0]}},
        {position: [1, 1, 0], region: {cylinder: {radius: 0.01, length: 1}, position: [0, 1, 0]},
         also: [{link: mast, rpy: [0, 0, 1], orientation_tolerance: [0.1, 0.1, free]}]}]"""
    planner, request = load(tmp_path, f"{{start: [0, 0], timeout: 30, goals: {goals}}}")
    assert pickle.loads(pickle.dumps(request)) == request
    assert request.tolerances == (lra.Tolerance([1, 1], joints={"y": (0.2, 0)}),)
    assert request.timeout == 30
    assert 0.8 - 1e-9 <= planner.plan(request).waypoints[-1][1] <= 0.85
    assert np.allclose(planner.plan([0, 0], request.goals[1]).waypoints[-1], [1, 2])


def test_the_timeout_of_a_request_gives_way_to_that_of_the_call(tmp_path: Path) -> None:
    planner, _ = load(tmp_path, "{}")
    request = lra.Request([0, 1], [2, 1], timeout=0)
    assert planner.plan(request).status == "timeout"
    assert planner.plan(request, timeout=60).status == "solved"
