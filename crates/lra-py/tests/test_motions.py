import pickle
from pathlib import Path

import numpy as np

import lra

LIMITS = {"default_acceleration": 8.0, "default_jerk": 200.0}


def test_a_timed_plan_is_clear_proved_and_can_be_taken_over(tmp_path: Path) -> None:
    planner, request = lra.demo()
    plan, trajectory = planner.plan_timed(request, clearance=0.005, **LIMITS)
    assert 0 < plan.clearance <= 0.01 and 0 < trajectory.clearance <= 0.005
    assert trajectory.duration < planner.trajectory(plan, **LIMITS).duration
    assert pickle.loads(pickle.dumps(trajectory)) == trajectory

    trajectory.save(tmp_path / "motion.yaml")
    read = lra.Trajectory.load(tmp_path / "motion.yaml")
    assert planner.check(read, hold=plan.held, **LIMITS)
    verdict = planner.check(read, hold=plan.held, default_acceleration=8.0, default_jerk=20.0)
    assert (verdict.cause.kind, verdict.cause.quantity) == ("rate", "jerk") and verdict.time >= 0

    row = len(trajectory.times) // 3
    moving = lra.Request(
        trajectory.positions[row],
        plan.waypoints[-1],
        group=request.group,
        hold=plan.held,
        start_velocity=trajectory.velocities[row],
        start_acceleration=trajectory.accelerations[row],
    )
    onward = planner.plan_timed(moving, **LIMITS).trajectory
    assert np.array_equal(onward.velocities[0], trajectory.velocities[row])
    assert np.abs(onward.velocities[:-1]).max(axis=1).min() > 0
