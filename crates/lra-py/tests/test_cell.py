"""Learned roadmaps, and priors on any graph."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import lra


def test_a_learned_roadmap_answers_and_can_be_shared(tmp_path: Path) -> None:
    planner, request = lra.demo()
    assert planner.learned_roadmap() is None and planner.plan(request).roadmap_use is None
    shares: list[float] = []
    report = planner.learn([request], variants=8, progress=shares.append)
    assert (report.examples, report.solved, shares[-1]) == (1, 1, 1.0)
    roadmap = planner.learned_roadmap()
    assert roadmap is not None and roadmap.edges.shape == (report.edges, 2)
    assert np.all((roadmap.beliefs > 0) & (roadmap.beliefs <= 1))
    assert pickle.loads(pickle.dumps(roadmap)) == roadmap

    file = tmp_path / "cell.json"
    planner.save_roadmap(file)
    plans = [planner.for_scene(planner.scene).plan(request, selector="backward", caution=0.1)]
    plans += lra.plan_many(planner.robot, planner.scene, [request] * 2, roadmap=file)
    assert [plan.roadmap_use for plan in plans] == ["recalled"] * 3
    assert all(planner.check(plan) for plan in plans)


def test_learning_refuses_bad_input_and_passes_on_what_progress_raises() -> None:
    planner, request = lra.demo()
    with pytest.raises(lra.InputError, match="no examples"):
        planner.learn([])
    with pytest.raises(lra.InputError, match="2 scenes for 1 requests"):
        planner.learn([request], [planner.scene] * 2)
    with pytest.raises(ZeroDivisionError):
        planner.learn([request], variants=8, progress=lambda share: share / 0)
    assert planner.learned_roadmap() is None


def test_priors_order_the_work_and_caution_trades_length() -> None:
    edges, estimates = [(0, 1), (1, 2), (0, 3), (3, 2)], [1, 1, 1.5, 1.5]
    graph = lra.Graph(edges, estimates, priors=[0.9, 0.1, 1, 1])
    asked: list[int] = []

    def is_free(edge: lra.Edge) -> bool:
        asked.append(edge.id)
        return True

    assert graph.search(0, 2, is_free).cost == 2 and asked == [1, 0]
    assert graph.search(0, 2, is_free, caution=1).cost == 3
    assert pickle.loads(pickle.dumps(graph)) == graph
    with pytest.raises(lra.InputError, match="priors"):
        lra.Graph(edges, estimates, priors=[2, 1, 1, 1])
