"""MoveIt's messages as its clients fill them in, and the calls that the tests share."""

import math
from typing import Any

from arm import JOINTS
from ros import Peer

Point = tuple[float, float, float]
Message = dict[str, Any]
HEAD_RADIUS = 0.05


def box(name: str, centre: Point, side: float = 0.2, frame: str = "base") -> Message:
    return {
        "header": {"frame_id": frame},
        "id": name,
        "pose": {"position": centre},
        "primitives": [{"type": 1, "dimensions": [side] * 3}],
    }


def room(states: list[list[float]], centre: Point, side: float = 0.2) -> float:
    """The least distance between the head, in any of these states, and a box."""

    def distance(state: list[float]) -> float:
        return math.hypot(*(max(abs(a - b) - side / 2, 0) for a, b in zip(state, centre)))

    return min(map(distance, states)) - HEAD_RADIUS


def at(position: Point, frame: str = "base", link: str = "head") -> Message:
    common = {"header": {"frame_id": frame}, "link_name": link, "weight": 1}
    region = {"primitives": [[2, [0.001]]], "primitive_poses": [{"position": position}]}
    tolerances = {f"absolute_{axis}_axis_tolerance": 0.001 for axis in "xyz"}
    return {
        "position_constraints": [common | {"constraint_region": region}],
        "orientation_constraints": [common | tolerances],
    }


def joints_at(x: float) -> Message:
    return {"joint_constraints": list(zip(JOINTS, [x, 0, 0, 0, 0, 0]))}


def state(*values: float) -> Message:
    return {"joint_state": {"name": JOINTS[: len(values)], "position": values}, "is_diff": True}


def request(goal: Message, **fields: Any) -> Message:
    return {
        "workspace_parameters": {"min_corner": [-1] * 3, "max_corner": [1] * 3},
        "goal_constraints": [goal],
        "group_name": "arm",
        "num_planning_attempts": 5,
        "allowed_planning_time": 20,
        "cartesian_speed_limited_link": "head",
    } | fields


def plan(peer: Peer, goal: Message, **fields: Any) -> Any:
    asked = request(goal, **fields)
    reply = peer.call("plan_kinematic_path", "GetMotionPlan", motion_plan_request=asked)
    print(reply.motion_plan_response.error_code)
    return reply.motion_plan_response


def positions(trajectory: Any) -> list[list[float]]:
    return [point.positions for point in trajectory.joint_trajectory.points]


def scene(peer: Peer) -> Any:
    return peer.call("get_planning_scene", "GetPlanningScene").scene


def apply(peer: Peer, *objects: Message, **fields: Any) -> bool:
    diff = {"world": {"collision_objects": objects}, "is_diff": True} | fields
    return peer.call("apply_planning_scene", "ApplyPlanningScene", scene=diff).success


def is_valid(peer: Peer, *values: float, **fields: Any) -> bool:
    asked = {"robot_state": state(*values), "group_name": "arm"} | fields
    return peer.call("check_state_validity", "GetStateValidity", **asked).valid
