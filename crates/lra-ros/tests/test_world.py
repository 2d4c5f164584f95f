"""The scene, and what changes it."""

import struct
from pathlib import Path

import pytest
from moveit import apply, at, box, is_valid, plan, positions, room, scene, state
from pytest import approx
from ros import Peer, take, until

pytestmark = pytest.mark.usefixtures("arm")


def test_an_attached_object_is_carried_clear_even_if_the_start_is_no_diff(peer: Peer) -> None:
    assert apply(peer, box("crate", (0, 0, -0.25)), box("load", (-0.5, 0, -0.2), 0.1))
    held = {"link_name": "head", "object": {"id": "load"}}
    peer.publish("attached_collision_object", "AttachedCollisionObject", held)
    (held,) = until(lambda: scene(peer).robot_state.attached_collision_objects)
    assert held.object.pose.position.z == approx(-0.2)
    assert not is_valid(peer, 0)
    reply = plan(peer, at((0.5, 0, 0)), start_state=state(-0.5) | {"is_diff": False})
    loads = [[x, y, z - 0.2] for x, y, z, *_ in positions(reply.trajectory)]
    assert room(loads, (0, 0, -0.25)) > 0


def test_diffs_add_and_remove_and_a_bad_one_changes_nothing(peer: Peer, log: Path) -> None:
    def publish(*objects: object) -> None:
        diff = {"world": {"collision_objects": objects}, "is_diff": True}
        peer.publish("planning_scene", "PlanningScene", diff)

    publish(box("a", (0, 0, 0)), box("b", (0.5, 0, 0)))
    publish({"id": "b", "operation": 1}, box("thin", (0, 0, 0), -1))
    publish({"id": "a", "operation": 1})
    until(lambda: [own.id for own in scene(peer).world.collision_objects] == ["b"])
    assert "planning_scene: the scene is left as it was" in log.read_text()
    assert not apply(peer, box("lost", (0, 0, 0), frame="moon"))


def test_an_octomap_blocks_and_a_scene_that_is_sent_back_is_the_same(peer: Peer) -> None:
    # Two cells, from the origin to (0.2, 0.1, 0.1).
    data = [0, -64, *[3, 0] * 14, 0b1010, 0]
    tree = {"binary": True, "id": "OcTree", "resolution": 0.1, "data": data}
    placed = {"header": {"frame_id": "base"}, "origin": {"position": (0, 0, 0.5)}, "octomap": tree}
    assert apply(peer, world={"collision_objects": [box("crate", (0.5, 0, 0))], "octomap": placed})
    before = scene(peer)
    assert peer.call("apply_planning_scene", "ApplyPlanningScene", scene=before).success
    assert scene(peer) == before
    assert [is_valid(peer, x, 0.05, 0.55) for x in (0.24, 0.26)] == [False, True]
    peer.call("clear_octomap", "Empty")
    assert is_valid(peer, 0.24, 0.05, 0.55) and not is_valid(peer, 0.5)


def test_tf_places_clouds_objects_and_goals(peer: Peer) -> None:
    upside_down = {"translation": (0, 0, 1), "rotation": (1, 0, 0, 0)}
    camera = {"header": {"frame_id": "base"}, "child_frame_id": "camera", "transform": upside_down}
    peer.publish("tf_static", "TFMessage", [[camera]], latched=True)
    until(lambda: apply(peer, box("crate", (0.5, 0.5, 1), frame="camera")))
    assert not is_valid(peer, 0.5, -0.5, 0)
    goal = at((0, 0.3, 0.6), frame="camera") | {"orientation_constraints": []}
    end = positions(plan(peer, goal).trajectory)[-1]
    assert end[:3] == approx([0, -0.3, 0.4], abs=2e-3)

    # The camera sees something, and the head too.
    cloud = {
        "header": {"frame_id": "camera"},
        "height": 1,
        "width": 2,
        "fields": [[name, 4 * place, 7, 1] for place, name in enumerate("xyz")],
        "point_step": 12,
        "row_step": 24,
        "data": struct.pack("<6f", 0, 0.3, 0.6, -0.5, 0, 0.95),
    }
    peer.publish("points", "PointCloud2", cloud)
    until(lambda: not is_valid(peer, 0, -0.3, 0.4))
    assert is_valid(peer, -0.5, 0, 0)


def test_the_monitored_scene_reaches_a_late_reader(peer: Peer) -> None:
    assert apply(peer, box("crate", (0, 0, 0)))
    topic = peer.subscribe("monitored_planning_scene", "PlanningScene")
    assert until(lambda: take(topic))[0].world.collision_objects[0].id == "crate"
