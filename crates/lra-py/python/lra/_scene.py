"""Scenes and their objects."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from . import _native, _values
from ._shapes import Shape
from ._stored import Record, Stored
from ._values import ORIGIN, Array


@dataclass(frozen=True, eq=False, init=False)
class Object(Record):
    """An obstacle: a shape at a pose in the world, under a name that is unique in its scene."""

    name: str
    shape: Shape
    pose: Array

    def __init__(self, name: str, shape: Shape, pose: ArrayLike = ORIGIN) -> None:
        if not isinstance(shape, Shape):
            raise TypeError(f"the shape must be one such as lra.Box, not {type(shape).__name__}")
        self._set(name=name, shape=shape, pose=_values.pose(pose))

    def _parts(self) -> _native.ObjectParts:
        return self.name, self.shape._solid, _values.native_pose(self.pose)


class Scene(Stored):
    """What surrounds a robot. It never changes: `updated` and a `Planner` make new ones."""

    def __init__(
        self,
        objects: Iterable[Object] = (),
        *,
        allowed_contacts: Iterable[tuple[str, str]] = (),
        base: ArrayLike = ORIGIN,
        padding: float = 0.0,
        link_padding: Mapping[str, float] | None = None,
    ) -> None:
        """`allowed_contacts` are pairs of links or objects that may touch; "*" is everything.

        `link_padding` gives single links, and what they carry, more than `padding`.
        """
        empty = _native.Scene()
        self._native = _extend(empty, objects, allowed_contacts, base, padding, link_padding)

    def updated(
        self,
        objects: Iterable[Object] = (),
        *,
        allowed_contacts: Iterable[tuple[str, str]] = (),
        base: ArrayLike | None = None,
        padding: float | None = None,
        link_padding: Mapping[str, float] | None = None,
    ) -> Scene:
        """A copy with these objects and contacts added, and with this base and padding.

        A new `padding` also drops each link's own.
        """
        native = _extend(self._native, objects, allowed_contacts, base, padding, link_padding)
        return self._wrap(native)

    @property
    def poses(self) -> dict[str, Array]:
        """The pose in the world of each obstacle, by name."""
        return dict(self._native.poses())

    @property
    def attached(self) -> dict[str, str]:
        """The link that carries each attached object, by the object's name."""
        return dict(self._native.attached())

    @property
    def base(self) -> Array:
        """The pose of the robot's root link in the world."""
        return self._native.base()

    @property
    def padding(self) -> float:
        """The distance that the robot keeps from the obstacles."""
        return self._native.padding()

    @property
    def link_padding(self) -> dict[str, float]:
        """The greater distances that single links keep, by name."""
        return self._native.link_padding()

    @property
    def warnings(self) -> list[str]:
        """Meshes and point clouds that are probably not what was meant."""
        return self._native.warnings()

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Scene) else NotImplemented

    def __repr__(self) -> str:
        return f"<lra.Scene with {len(self.poses)} obstacles and {len(self.attached)} attached>"

    @classmethod
    def _wrap(cls, native: _native.Scene) -> Scene:
        scene = cls.__new__(cls)
        scene._native = native
        return scene

    def _fields(self) -> dict[str, Any]:
        return {"data": self._native.to_bytes()}

    @classmethod
    def _from_fields(cls, fields: dict[str, Any]) -> Scene:
        return cls._wrap(_native.Scene.from_bytes(fields["data"]))


def _extend(
    scene: _native.Scene,
    objects: Iterable[Object],
    contacts: Iterable[tuple[str, str]],
    base: ArrayLike | None,
    padding: float | None,
    link_padding: Mapping[str, float] | None,
) -> _native.Scene:
    pose = None if base is None else _values.native_pose(base)
    pairs = [_values.several(pair) for pair in contacts]
    parts = [item._parts() for item in objects]
    return scene.extended(parts, pairs, pose, padding, dict(link_padding or {}))
