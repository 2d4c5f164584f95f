"""One node and one arm for all tests. `LRA_ROS` names the binary."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pytest
from arm import Arm
from ros import DOMAIN, Peer, require_isolation, until

HERE = Path(__file__).parent
require_isolation()


@contextmanager
def running(log: Path, *flags: str | Path) -> Iterator[subprocess.Popen[bytes]]:
    environment = os.environ | {"ROS_DOMAIN_ID": str(DOMAIN)}
    with log.open("w") as output:
        node = subprocess.Popen([os.environ["LRA_ROS"], *flags], env=environment, stderr=output)
    try:
        yield node
    finally:
        node.terminate()
        assert node.wait(10) == 0, log.read_text()
    assert "panicked" not in log.read_text()


@pytest.fixture(scope="session")
def log(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return tmp_path_factory.mktemp("node") / "log"


@pytest.fixture(scope="session")
def peer(log: Path) -> Iterator[Peer]:
    robot = ["--robot", HERE / "gantry.urdf", "--srdf", HERE / "gantry.srdf"]
    # A busy machine may hold up the stand-in arm for a while.
    with running(log, *robot, "--localhost-only", "--cloud", "points", "--state-timeout", "1"):
        yield Peer()


@pytest.fixture(scope="session")
def driver(peer: Peer) -> Iterator[Arm]:
    arm = Arm(peer)
    yield arm
    arm.is_on = False
    arm.join()


@pytest.fixture
def arm(peer: Peer, driver: Arm) -> Arm:
    """The arm at rest at x = -0.5, in an empty scene."""
    until(lambda: not driver.running)
    driver.reset([-0.5, 0.0, 0.0, 0.0, 0.0, 0.0])
    empty = {"robot_state": {"joint_state": {"name": ["x"], "position": [0]}}}
    assert peer.call("apply_planning_scene", "ApplyPlanningScene", scene=empty).success
    peer.call("clear_octomap", "Empty")

    def is_heard() -> bool:
        scene = peer.call("get_planning_scene", "GetPlanningScene", components=[2]).scene
        return scene.robot_state.joint_state.position == [*driver.position, 0.0]

    until(is_heard)
    return driver
