"""Sends a folder of problems to lra-ros as service calls, and compares with `lra bench`.

    tests/isolated python benches/round_trip.py RESULTS.jsonl REQUESTS LRA_ROS [FLAG...]

`RESULTS.jsonl` is from `lra bench --trajectories`, with the same robot flags. The problems are
repeated until there have been `REQUESTS` calls. It needs `cyclonedds` and `pyyaml`.
"""

import json
import os
import re
import statistics
import struct
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import yaml
from cyclonedds._clayer import ddspy_take, ddspy_write
from cyclonedds.core import InstanceState, ReadCondition, SampleState, ViewState, WaitSet
from ros import DOMAIN, Peer
from wire import build, type_of

ANY = SampleState.Any | ViewState.Any | InstanceState.Any
SHAPES = {"box": 1, "sphere": 2, "cylinder": 3, "cone": 4}


def load(file: str) -> Any:
    return yaml.load(Path(file).read_text(), yaml.CSafeLoader)


def scene_message(file: str) -> Any:
    """Robowflex names its shapes, and writes the rows of a matrix bare."""
    scene = load(file)
    for body in scene["world"]["collision_objects"]:
        for primitive in body["primitives"]:
            primitive["type"] = SHAPES[primitive["type"]]
    matrix = scene["allowed_collision_matrix"]
    matrix["entry_values"] = [{"enabled": row} for row in matrix["entry_values"]]
    return scene


class Service:
    """Calls with bytes, so that Python's slow encoding and decoding are not timed."""

    def __init__(self, peer: Peer, name: str, kind: str) -> None:
        self.client, self.kind = peer.client(name, kind), kind
        self.waiting = WaitSet(peer.participant)
        self.waiting.attach(ReadCondition(self.client.reader, ANY))

    def encode(self, **request: Any) -> bytes:
        data = build(f"{self.kind}_Request", request).serialize(use_version_2=False)
        return data + bytes(-len(data) % 4)

    def call(self, request: bytes) -> tuple[bytes, float]:
        self.client.calls += 1
        request = request[:4] + struct.pack("<Qq", self.client.id, self.client.calls) + request[20:]
        began = time.perf_counter()
        assert ddspy_write(self.client.writer._ref, request) >= 0
        assert self.waiting.wait(60 * 10**9), "no reply came"
        ((reply, _),) = ddspy_take(self.client.reader._ref, ANY, 1)
        seconds = time.perf_counter() - began
        assert reply[4:20] == request[4:20]
        return reply, seconds


def resident_megabytes(process: int) -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return int(re.findall(r"VmRSS:\s*(\d+)", status)[0]) / 1024


def summary(name: str, seconds: list[float]) -> str:
    median, tail = statistics.median(seconds), statistics.quantiles(seconds, n=20)[-1]
    return f"{name}: median {median * 1e3:.2f} ms, 95% {tail * 1e3:.2f} ms"


def measure(peer: Peer, results: list[Any], count: int, process: int) -> None:
    scenes = Service(peer, "apply_planning_scene", "ApplyPlanningScene")
    plans = Service(peer, "plan_kinematic_path", "GetMotionPlan")
    problems = [
        (
            scenes.encode(scene=scene_message(own["scene"])),
            plans.encode(motion_plan_request=load(own["request"])),
        )
        for own in results
    ]
    replies, applying, planning = [], [], []
    for number in range(max(count, len(problems))):
        scene, request = problems[number % len(problems)]
        applied, seconds = scenes.call(scene)
        assert applied[20], "the scene was refused"
        applying.append(seconds)
        reply, seconds = plans.call(request)
        planning.append(seconds)
        if number < len(problems):
            replies.append(reply)
        if (number + 1) % 1000 == 0:
            print(f"after {number + 1} requests: {resident_megabytes(process):.1f} MB", flush=True)
    print(
        summary("apply_planning_scene", applying),
        summary("plan_kinematic_path", planning),
        sep="\n",
    )

    same, inside = 0, []
    for result, reply in zip(results, replies):
        answer = type_of("GetMotionPlan_Response").deserialize(reply).motion_plan_response
        expected = [point["positions"] for point in load(result["trajectory"])["points"]]
        same += [own.positions for own in answer.trajectory.joint_trajectory.points] == expected
        inside.append(answer.planning_time)
    print(summary("of which reading, planning, timing and proving", inside))
    print(f"{same} of {len(results)} trajectories are exactly those of lra bench")


def main() -> None:
    results, count, *command = sys.argv[1:]
    peer = Peer()
    with subprocess.Popen(command, env=os.environ | {"ROS_DOMAIN_ID": str(DOMAIN)}) as node:
        try:
            lines = Path(results).read_text().splitlines()
            measure(peer, [json.loads(line) for line in lines], int(count), node.pid)
        finally:
            node.terminate()


if __name__ == "__main__":
    main()
