"""Lines, path constraints and tasks."""

import math
import pickle
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import lra

pytestmark = pytest.mark.filterwarnings("ignore::lra.InputWarning")
SCENE = Path(__file__).parents[3] / "scenes" / "bookshelf.yaml"
AT_THE_BOOK = [-0.47, 1.45, 1.43, 1.4, 0.05, -0.92, 0.15]


def hand_along(planner: lra.Planner, path: lra.Path) -> np.ndarray:
    states = (q for a, b in pairwise(path.waypoints) for q in np.linspace(a, b, 5))
    return np.array([planner.link_pose("grasp", state) for state in states])


def hand_moved(planner: lra.Planner, by: list[float]) -> lra.PoseGoal:
    pose = planner.link_pose("grasp", AT_THE_BOOK).copy()
    pose[:3, 3] += by
    return lra.PoseGoal(pose)


def test_a_line_stays_one_when_it_is_pickled_saved_and_timed(tmp_path: Path) -> None:
    planner, _ = lra.demo()
    request = lra.Request(
        AT_THE_BOOK, hand_moved(planner, [-0.2, 0, 0]), linear=True, max_speed=0.1
    )
    assert pickle.loads(pickle.dumps(request)) == request
    plan = pickle.loads(pickle.dumps(planner.plan(request)))
    plan.save(tmp_path / "line.json")
    trajectory = planner.trajectory(lra.Path.load(tmp_path / "line.json"))
    assert trajectory.duration > 2 and planner.check(trajectory)
    points = hand_along(planner, trajectory.path)[:, :3, 3]
    assert np.linalg.norm(points[:, 1:] - points[0, 1:], axis=1).max() <= 1e-3

    direct = lra.Path(plan.joint_names, plan.waypoints[[0, -1]], plan.held)
    cause = planner.check(planner.add_rules(direct, request)).cause
    assert cause is not None and (cause.constraint, cause.name) == ("line", "grasp")


def test_a_line_that_is_stopped_gives_what_is_possible() -> None:
    planner, _ = lra.demo()
    plan, path, share = planner.plan_line(AT_THE_BOOK, hand_moved(planner, [0, 0, -0.5]))
    assert not plan and plan.share == share and 0 < share < 0.5
    assert plan.cause is not None and plan.cause.kind == "collision" and planner.check(path)


def test_constraints_hold_along_the_path() -> None:
    planner, _ = lra.demo()
    slab = lra.PoseGoal([0, -0.4, 0], regions=[lra.Box([4, 0.3, 4])])
    request = lra.Request(
        AT_THE_BOOK,
        hand_moved(planner, [-0.1, 0.05, 0.45]),
        keep_upright=lra.Upright(tolerance=0.05),
        path_constraints=lra.Constraints(slab, joints={"j4": (0.0, 3.0)}),
        retreat=lra.Stroke([0, 0, -1], 0.05, frame="grasp"),
    )
    assert pickle.loads(pickle.dumps(request)) == request
    plan = planner.plan(request).raise_for_status()
    poses = hand_along(planner, plan)
    assert (poses[:, 2, :3] @ poses[0, 2, :3]).min() >= math.cos(0.05) - 1e-9
    assert abs(poses[:, 1, 3] + 0.4).max() <= 0.15 + 1e-9
    assert plan.rules is not None and len(plan.rules["lines"]) == 1


def test_a_file_s_lines_and_constraints_reach_the_planner(tmp_path: Path) -> None:
    planner, _ = lra.demo()
    (tmp_path / "scene.yaml").write_text(
        f"""query:
          start: {AT_THE_BOOK}
          via: [{{position: [0.8, -0.4, 1.1]}}]
          goal: {{position: [0.7, -0.4, 1.1]}}
          keep_upright: {{tolerance: 0.2}}
          path_constraints: {{joints: {{j4: [0, 3]}}}}
          line_tolerance: {{position: 0.002}}
          max_speed: {{link: palm, speed: 0.5}}"""
    )
    planner, request = lra.load(tmp_path / "scene.yaml", robot=planner.robot)
    rules = planner.plan(request).raise_for_status().rules
    assert rules is not None and rules["speed_limit"] == {"link": "palm", "metres_per_second": 0.5}
    line = rules["lines"][0]
    assert (len(line["poses"]), line["tolerance"]["position"]) == (3, 0.002)
    assert [len(rules["constraints"][kind]) for kind in ("joints", "orientations")] == [1, 1]


def test_the_demo_s_task_is_planned_saved_and_proved(tmp_path: Path) -> None:
    planner, request = lra.demo()
    steps = lra.demo_steps(planner.robot)
    assert steps == lra.load_steps(SCENE, planner.robot) == pickle.loads(pickle.dumps(steps))
    task = planner.plan_task(request, steps, default_acceleration=4)
    assert task and task.duration > 3 and task == pickle.loads(pickle.dumps(task))
    task.save(tmp_path / "task.json")
    assert lra.TaskPlan.load(tmp_path / "task.json") == task and planner.check(task)
    planner.add_object(lra.Object("cup", lra.Sphere(0.01), [0.5, -0.68, 0.76]))
    assert planner.check(task).step == 4


def test_a_failure_names_its_step() -> None:
    planner, request = lra.demo()
    steps = [
        lra.Step.move(AT_THE_BOOK),
        lra.Step.gripper({"finger_1": 0.1}),
        lra.Step.attach("book"),
        lra.Step.line(lra.Stroke([0, 0, 1], 0.6), name="lift"),
    ]
    task = planner.plan_task(request, steps)
    assert not task and task.failed_step == 3 and str(task.message).startswith("step 4 (`lift`)")
    assert task.failure is not None and 0 < (task.failure.share or 0) < 1
    with pytest.raises(lra.InputError, match="not solved"):
        planner.check(task)
