"""Plans, lines and kinematics."""

import math
from pathlib import Path

import pytest
from arm import ABORTED, JOINTS, SUCCEEDED, Arm
from conftest import HERE, running
from cyclonedds.idl import make_idl_struct
from moveit import (
    Message,
    apply,
    at,
    box,
    is_valid,
    joints_at,
    plan,
    positions,
    request,
    room,
    scene,
    state,
)
from pytest import approx
from ros import Client, Peer, take, until
from wire import dds_name, type_of

pytestmark = pytest.mark.usefixtures("arm")


def test_a_plan_goes_round_a_box_to_a_pose_and_is_shown(peer: Peer) -> None:
    shown = peer.subscribe("display_planned_path", "DisplayTrajectory")
    peer.publish("collision_object", "CollisionObject", box("crate", (0, 0, 0)))
    until(lambda: scene(peer).world.collision_objects)
    reply = plan(peer, at((0.5, 0, 0)))
    assert reply.error_code.val == 1
    assert reply.trajectory.joint_trajectory.joint_names == JOINTS
    path = positions(reply.trajectory)
    assert path[0] == [-0.5, 0, 0, 0, 0, 0] and path[-1] == approx([0.5, 0, 0, 0, 0, 0], abs=2e-3)
    assert room(path, (0, 0, 0)) > 0
    assert positions(until(lambda: take(shown))[0].trajectory[0]) == path


def test_noise_is_no_motion_but_a_moving_start_is(peer: Peer) -> None:
    for given, expected in (0.02, 0), (0.3, 0.3):
        joints = {"name": ["x", "grip"], "position": [0, 0], "velocity": [given, 0.02]}
        reply = plan(peer, at((0.5, 0, 0)), start_state={"joint_state": joints})
        assert reply.trajectory.joint_trajectory.points[0].velocities[0] == approx(expected)


@pytest.mark.parametrize(
    ("goal", "fields", "code"),
    [
        (at((0.5, 0, 0)), {"start_state": state(0)}, -10),
        (joints_at(0), {}, -12),
        (at((0.5, 0, 0)), {"group_name": "leg"}, -15),
        ({}, {}, -16),
        (at((math.nan, 0, 0)), {}, -16),
        (at((0.5, 0, 0)), {"start_state": state(math.inf)}, -17),
        (at((0.5, 0, 0), link="tail"), {}, -18),
        (at((0.5, 0, 0), frame="moon"), {}, -21),
        (at((0.5, 0, 0)), {"start_state": state(-3)}, -26),
        (joints_at(3), {}, -27),
        (at((0.5, 0, 0)), {"path_constraints": {"joint_constraints": [["y", 0.5]]}}, -11),
    ],
)
def test_failures_have_moveits_codes(peer: Peer, goal: Message, fields: Message, code: int) -> None:
    assert apply(peer, box("crate", (0, 0, 0)))
    reply = plan(peer, goal, **fields)
    assert reply.error_code.val == code and reply.error_code.message
    assert not positions(reply.trajectory)


def test_a_line_is_followed_as_far_as_it_is_free(peer: Peer) -> None:
    waypoints = [{"position": (-0.5, 0.2, 0)}, {"position": (0.3, 0.2, 0)}]
    asked = {"header": {"frame_id": "base"}, "group_name": "arm", "waypoints": waypoints}
    reply = peer.call("compute_cartesian_path", "GetCartesianPath", **asked)
    assert (reply.error_code.val, reply.fraction) == (1, 1)
    path = positions(reply.solution)
    assert all(min(abs(x + 0.5), abs(y - 0.2)) < 2e-3 for x, y, *_ in path)
    assert path[-1][:3] == approx([0.3, 0.2, 0], abs=1e-3)

    assert apply(peer, box("crate", (0.05, 0.2, 0)))
    reply = peer.call("compute_cartesian_path", "GetCartesianPath", **asked)
    assert reply.error_code.val == 1 and reply.fraction == approx(0.6, abs=0.03)
    assert room(positions(reply.solution), (0.05, 0.2, 0)) > 0


def test_kinematics_forward_and_back(peer: Peer) -> None:
    given = [0.1, 0.2, 0.3, 1.0, 0, 0]
    reply = peer.call(
        "compute_fk", "GetPositionFK", fk_link_names=["head"], robot_state=state(*given)
    )
    (found,) = reply.pose_stamped
    assert (found.header.frame_id, found.pose.position.y) == ("base", approx(0.2))
    assert found.pose.orientation.z == approx(math.sin(0.5))

    assert apply(peer, box("crate", (0.1, 0.2, 0.3)))
    asked = {"group_name": "arm", "pose_stamped": found, "timeout": [10]}
    reply = peer.call("compute_ik", "GetPositionIK", ik_request=asked)
    assert reply.solution.joint_state.position[:6] == approx(given, abs=1e-4)
    reply = peer.call(
        "compute_ik",
        "GetPositionIK",
        ik_request=asked | {"avoid_collisions": True, "timeout": [0, 200_000_000]},
    )
    assert reply.error_code.val == -31


def test_validity_names_the_contact_and_heeds_constraints(peer: Peer) -> None:
    assert apply(peer, box("crate", (0, 0, 0)))
    reply = peer.call("check_state_validity", "GetStateValidity", robot_state=state(0.14))
    (contact,) = reply.contacts
    assert (reply.valid, contact.contact_body_1, contact.contact_body_2) == (False, "head", "crate")
    assert is_valid(peer, 0.16)
    assert is_valid(peer, 0.5, constraints=at((0.5, 0, 0)))
    assert not is_valid(peer, 0.6, constraints=at((0.5, 0, 0)))
    assert not is_valid(peer, 0.5, 0, 0, 0.1, constraints=at((0.5, 0, 0)))


def test_a_goal_that_only_plans_has_its_own_scene_and_moves_nothing(peer: Peer, arm: Arm) -> None:
    for centre, ending in ((0, 0, 0), (SUCCEEDED, 1)), ((0.5, 0, 0), (ABORTED, -12)):
        diff = {"world": {"collision_objects": [box("crate", centre)]}}
        options = {"plan_only": True, "planning_scene_diff": diff}
        goal = peer.start(
            "move_action", "MoveGroup", request=request(joints_at(0.5)), planning_options=options
        )
        assert goal.end() == ending
    assert not arm.received and not scene(peer).world.collision_objects


def test_a_malformed_request_is_answered_and_logged(peer: Peer, log: Path) -> None:
    fields = {"client": type_of("uint64"), "number": type_of("int64"), "junk": type_of("uint32")}
    short = make_idl_struct("Short", dds_name("GetMotionPlan_Request"), fields)
    client = Client(peer, "plan_kinematic_path", "", (short, "GetMotionPlan_Response"))
    client.writer.write(short(client.id, 1, 2**32 - 1))
    assert client.reply(1).motion_plan_response.error_code.val == 99999
    assert "plan_kinematic_path: the message is malformed" in log.read_text()
    assert plan(peer, at((0.5, 0, 0))).error_code.val == 1


def test_what_rviz_waits_for_is_served(peer: Peer) -> None:
    assert peer.call("query_planner_interface", "QueryPlannerInterfaces").planner_interfaces
    assert peer.call("get_planner_params", "GetPlannerParams").params.keys == []
    text = (HERE / "gantry.srdf").read_text()
    reply = peer.call(
        "move_group/get_parameters", "GetParameters", names=["robot_description_semantic"]
    )
    assert reply.values[0].string_value == text
    topic = peer.subscribe("robot_description_semantic", "String", latched=True)
    assert until(lambda: take(topic))[0].data == text


def test_a_robot_comes_from_the_topics_of_a_namespace(peer: Peer, tmp_path: Path) -> None:
    for topic, file in ("robot_description", "urdf"), ("robot_description_semantic", "srdf"):
        peer.publish(
            f"left/{topic}", "String", [(HERE / f"gantry.{file}").read_text()], latched=True
        )
    with running(tmp_path / "log", "--ros-args", "-r", "__ns:=/left"):
        for start, code in ({}, -17), (state(0, 0, 0, 0, 0, 0), 1):
            asked = request(at((0.5, 0, 0)), start_state=start)
            reply = peer.call(
                "left/plan_kinematic_path", "GetMotionPlan", motion_plan_request=asked
            )
            assert reply.motion_plan_response.error_code.val == code
