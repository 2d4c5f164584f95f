"""Motions on the stand-in controller, and all that must stop them."""

import time
from typing import Any

import pytest
from arm import ABORTED, CANCELED, SUCCEEDED, Arm
from moveit import apply, at, box, plan, request, room, state
from pytest import approx
from ros import Goal, Peer, until

SLOW = {"max_velocity_scaling_factor": 0.3}


def execute(peer: Peer, trajectory: Any) -> Goal:
    return peer.start("execute_trajectory", "ExecuteTrajectory", trajectory=trajectory)


def under_way(peer: Peer, arm: Arm) -> Goal:
    goal = execute(peer, plan(peer, at((0.5, 0, 0)), **SLOW).trajectory)
    until(lambda: arm.position[0] > -0.47)
    return goal


def assert_stopped_short(arm: Arm) -> None:
    assert not arm.running and arm.position[0] < 0.2


def test_a_plan_is_executed_as_it_was_given(peer: Peer, arm: Arm) -> None:
    trajectory = plan(peer, at((-0.3, 0.1, 0))).trajectory
    assert execute(peer, trajectory).end() == (SUCCEEDED, 1)
    assert [own.points for own in arm.received] == [trajectory.joint_trajectory.points]


def test_plan_and_execute_starts_where_the_arm_is(peer: Peer, arm: Arm) -> None:
    assert apply(peer, box("crate", (-0.3, 0, 0), 0.1))
    asked = request(at((-0.1, 0, 0)), start_state=state(0.9))
    assert peer.start("move_action", "MoveGroup", request=asked).end() == (SUCCEEDED, 1)
    assert arm.position[:3] == approx([-0.1, 0, 0], abs=2e-3)
    assert room(arm.visited, (-0.3, 0, 0), 0.1) > 0


@pytest.mark.parametrize(
    ("fault", "code"),
    [
        ("blocked", -2),
        ("too fast", -2),
        ("empty", -2),
        ("elsewhere", -26),
        ("silent", -23),
        ("late", -23),
        ("rejected", -4),
    ],
)
def test_nothing_doubtful_is_run(peer: Peer, arm: Arm, fault: str, code: int) -> None:
    trajectory = plan(peer, at((0.5, 0, 0))).trajectory
    points = trajectory.joint_trajectory.points
    match fault:
        case "blocked":
            assert apply(peer, box("crate", (0, 0, 0), 0.001))
        case "too fast":
            points[len(points) // 2].positions[1] += 0.1
        case "empty":
            points.clear()
        case "elsewhere":
            arm.position = [-0.48, 0, 0, 0, 0, 0]
        case "silent":
            arm.is_silent = True
            time.sleep(1)
        case "late":
            arm.lag = 5
        case "rejected":
            arm.rejects = True
    time.sleep(0.2)
    assert execute(peer, trajectory).end() == (ABORTED, code)
    assert not arm.received


def test_a_goal_is_cancelled(peer: Peer, arm: Arm) -> None:
    goal = under_way(peer, arm)
    assert goal.cancel() == 0
    assert goal.end() == (CANCELED, -7)
    assert_stopped_short(arm)


def test_the_stop_event_cancels_and_a_second_motion_is_refused(peer: Peer, arm: Arm) -> None:
    goal = under_way(peer, arm)
    assert peer.start("move_action", "MoveGroup", request=request(at((0, 0, 0)))).end() == (
        ABORTED,
        -4,
    )
    peer.publish("trajectory_execution_event", "String", ["stop"])
    assert goal.end() == (CANCELED, -7)
    assert_stopped_short(arm)


def test_a_new_obstacle_stops_the_arm_only_if_it_is_ahead(peer: Peer, arm: Arm) -> None:
    goal = under_way(peer, arm)
    until(lambda: arm.position[0] > -0.33)
    assert apply(peer, box("behind", (-0.6, 0, 0)), box("beside", (0.2, 0.2, 0)))
    until(lambda: arm.position[0] > -0.25)
    peer.publish("collision_object", "CollisionObject", box("ahead", (0.4, 0, 0)))
    assert goal.end() == (ABORTED, -3)
    assert "ahead" in goal.result.error_code.message
    assert_stopped_short(arm)


@pytest.mark.parametrize(
    ("fault", "code"), [("silent", -23), ("sag", -4), ("unreadable", 99999), ("grip", -3)]
)
def test_doubt_stops_the_arm(peer: Peer, arm: Arm, fault: str, code: int) -> None:
    held = {"link_name": "finger", "object": box("load", (0, 0.2, 0), 0.05, "finger")}
    carrying = {"attached_collision_objects": [held], "is_diff": True}
    assert apply(peer, box("shelf", (0.4, 0.5, 0)), robot_state=carrying)
    goal = under_way(peer, arm)
    match fault:
        case "silent":
            arm.is_silent = True
        case "sag":
            arm.sag = 0.2
        case "unreadable":
            assert not apply(peer, box("lost", (0, 0, 0), frame="moon"))
        case "grip":
            arm.grip = 0.3
    assert goal.end() == (ABORTED, code)
    assert_stopped_short(arm)


def test_a_blocked_goal_with_replan_still_arrives(peer: Peer, arm: Arm) -> None:
    asked = request(at((0.3, 0, 0)), max_velocity_scaling_factor=0.5)
    goal = peer.start("move_action", "MoveGroup", request=asked, planning_options={"replan": True})
    until(lambda: arm.position[0] > -0.47)
    assert apply(peer, box("crate", (0.1, 0, 0), 0.05))
    assert goal.end() == (SUCCEEDED, 1)
    assert len(arm.received) == 2 and arm.position[:3] == approx([0.3, 0, 0], abs=2e-3)
    assert room(arm.visited, (0.1, 0, 0), 0.05) > 0
    # Whether it took over in motion or from rest depends on how busy the machine is.
    print("the second motion began at", arm.received[1].points[0].velocities)


def test_a_load_that_only_the_goal_names_is_not_moved_unseen(peer: Peer, arm: Arm) -> None:
    held = {"link_name": "finger", "object": box("load", (0, 0.2, 0), 0.05, "finger")}
    carrying = {"attached_collision_objects": [held], "is_diff": True}
    asked = request(at((-0.3, 0, 0)), start_state=carrying)
    assert peer.start("move_action", "MoveGroup", request=asked).end() == (ABORTED, -17)
    assert not arm.received
    assert apply(peer, robot_state=carrying)
    assert peer.start("move_action", "MoveGroup", request=asked).end() == (SUCCEEDED, 1)
