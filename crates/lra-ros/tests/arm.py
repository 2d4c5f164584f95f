"""A stand-in for the gantry's driver and its trajectory controller."""

import threading
import time
from bisect import bisect_right
from typing import Any

from cyclonedds.pub import DataWriter
from ros import Peer, Server, take
from wire import build

JOINTS = ["x", "y", "z", "yaw", "pitch", "roll"]
SUCCEEDED, CANCELED, ABORTED = 4, 5, 6


def seconds(point: Any) -> float:
    return point.time_from_start.sec + point.time_from_start.nanosec * 1e-9


class Arm(threading.Thread):
    def __init__(self, peer: Peer) -> None:
        super().__init__(daemon=True)
        action, kind = "arm_controller/follow_joint_trajectory/_action", "FollowJointTrajectory"
        self.goals = Server(peer, f"{action}/send_goal", f"{kind}_SendGoal")
        self.results = Server(peer, f"{action}/get_result", f"{kind}_GetResult")
        self.cancels = Server(peer, f"{action}/cancel_goal", "CancelGoal")
        self.feedback = peer.endpoint(
            DataWriter, f"rt/{action}/feedback", f"{kind}_FeedbackMessage"
        )
        self.states = peer.endpoint(DataWriter, "rt/joint_states", "JointState")
        self.running: tuple[bytes, float, list[Any]] | None = None
        self.ended: dict[bytes, int] = {}
        self.waiting: list[Any] = []
        self.is_on = True
        self.reset([0.0] * 6)
        self.start()

    def reset(self, position: list[float]) -> None:
        self.position, self.velocity, self.grip = position, [0.0] * 6, 0.0
        self.received: list[Any] = []
        self.visited: list[list[float]] = []
        # Faults.
        self.is_silent, self.rejects, self.sag, self.lag = False, False, 0.0, 0.0

    def end(self, status: int) -> None:
        if self.running:
            self.ended[self.running[0]] = status
        self.running, self.velocity = None, [0.0] * 6

    def serve(self) -> None:
        for request in take(self.goals.reader):
            self.goals.answer(request, accepted=not self.rejects)
            if not self.rejects:
                self.end(ABORTED)
                trajectory = request.goal.trajectory
                assert trajectory.joint_names == JOINTS
                self.received.append(trajectory)
                began = request.sample_info.source_timestamp * 1e-9
                self.running = bytes(request.goal_id.uuid), began, trajectory.points
        for request in take(self.cancels.reader):
            if self.running and self.running[0] == bytes(request.goal_info.goal_id.uuid):
                self.end(CANCELED)
            self.cancels.answer(request)
        self.waiting += take(self.results.reader)
        for request in [own for own in self.waiting if bytes(own.goal_id.uuid) in self.ended]:
            self.waiting.remove(request)
            self.results.answer(request, status=self.ended[bytes(request.goal_id.uuid)])

    def move(self, began: float, points: list[Any]) -> None:
        now = time.time() - began
        after = bisect_right(points, now, key=seconds)
        if after == len(points):
            self.position = list(points[-1].positions)
            self.end(SUCCEEDED)
        elif after > 0:
            a, b = points[after - 1 : after + 1]
            share = (now - seconds(a)) / (seconds(b) - seconds(a))
            self.position = [p + share * (q - p) for p, q in zip(a.positions, b.positions)]
            self.position[2] -= self.sag
            self.velocity = list(a.velocities) or [0.0] * 6
        self.visited.append(self.position)

    def run(self) -> None:
        while self.is_on:
            self.serve()
            if self.running:
                self.move(*self.running[1:])
            state = {
                "header": {"stamp": divmod(time.time_ns() - int(self.lag * 1e9), 10**9)},
                "name": [*JOINTS, "grip"],
                "position": [*self.position, self.grip],
                # A sensor's noise.
                "velocity": [rate + 0.02 for rate in [*self.velocity, 0.0]],
            }
            if not self.is_silent:
                self.states.write(build("JointState", state))
            time.sleep(0.01)
