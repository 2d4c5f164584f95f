"""The shapes of obstacles. Primitives are centred on the origin, with their axis along z."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _values
from ._exceptions import InputError
from ._stored import Record
from ._values import Array, File


class Shape(Record, ABC):
    """The base of all shapes."""

    _solid: _native.Shape

    def __post_init__(self) -> None:
        self._set(_solid=self._build())

    @abstractmethod
    def _build(self) -> _native.Shape: ...


@dataclass(frozen=True, eq=False, init=False)
class Box(Shape):
    """A solid box with these full sides."""

    size: Array

    def __init__(self, size: ArrayLike) -> None:
        self._set(size=_values.array(size, "the size of a box"))
        if self.size.shape != (3,):
            raise InputError(f"the size of a box is [x, y, z], not {self.size.tolist()}")
        self.__post_init__()

    def _build(self) -> _native.Shape:
        return _native.Shape.primitive("box", self.size.tolist())


@dataclass(frozen=True, eq=False)
class Sphere(Shape):
    """A solid ball."""

    radius: float

    def _build(self) -> _native.Shape:
        return _native.Shape.primitive("sphere", [self.radius])


@dataclass(frozen=True, eq=False, kw_only=True)
class _Round(Shape):
    """Formats disagree on the order of these two, so they must be named."""

    radius: float
    length: float


class Cylinder(_Round):
    """A solid cylinder."""

    def _build(self) -> _native.Shape:
        return _native.Shape.primitive("cylinder", [self.radius, self.length])


class Capsule(_Round):
    """A solid cylinder with a half ball on each end; `length` is between their centres."""

    def _build(self) -> _native.Shape:
        return _native.Shape.primitive("capsule", [self.radius, self.length])


class Cone(_Round):
    """A solid cone with its tip at +z."""

    def _build(self) -> _native.Shape:
        return _native.Shape.primitive("cone", [self.radius, self.length])


@dataclass(frozen=True, eq=False)
class Plane(Shape):
    """The plane z = 0: unbounded and infinitely thin."""

    def _build(self) -> _native.Shape:
        return _native.Shape.primitive("plane", [])


@dataclass(frozen=True, eq=False, init=False)
class Mesh(Shape):
    """Triangles, each three indices into the vertices. It is solid where it is closed."""

    vertices: Array
    triangles: NDArray[np.int64]

    def __init__(self, vertices: ArrayLike, triangles: ArrayLike) -> None:
        self._set(vertices=_values.table(vertices, "the vertices", 3))
        self._set(triangles=_values.indices(triangles, "the triangles", 3, len(self.vertices)))
        self.__post_init__()

    @classmethod
    def load(cls, file: File, *, scale: ArrayLike = 1.0) -> Mesh:
        """Reads STL, OBJ, COLLADA or glTF. `scale` is one factor, or one for each axis."""
        factors = _values.array(scale, "the scale")
        if factors.shape not in ((), (3,)):
            raise InputError(f"the scale is one factor or three, not {factors.tolist()}")
        return cls(*_native.load_mesh(file, np.broadcast_to(factors, 3).tolist()))

    def _build(self) -> _native.Shape:
        return _native.Shape.mesh(self.vertices, self.triangles.astype(np.uint32))


@dataclass(frozen=True, eq=False, init=False)
class PointCloud(Shape):
    """A ball around each point. NaN and infinite points, a camera's "no return", are skipped."""

    points: Array
    radius: float

    def __init__(self, points: ArrayLike, radius: float) -> None:
        self._set(points=_values.table(points, "the points", 3), radius=radius)
        self.__post_init__()

    @classmethod
    def load(cls, file: File, radius: float) -> PointCloud:
        """Reads PLY or PCD, in text or binary."""
        return cls(_native.load_cloud(file), radius)

    def _build(self) -> _native.Shape:
        return _native.Shape.cloud(self.points, self.radius)


@dataclass(frozen=True, eq=False, init=False)
class Octomap(Shape):
    """The occupied space of an octomap, as solid boxes along its axes. Unknown space is free."""

    centers: Array
    sizes: Array

    def __init__(self, centers: ArrayLike, sizes: ArrayLike) -> None:
        self._set(centers=_values.table(centers, "the centers", 3))
        self._set(sizes=_values.table(sizes, "the sizes", 3))
        if len(self.centers) != len(self.sizes):
            raise InputError(f"there are {len(self.centers)} centers, but {len(self.sizes)} sizes")
        self.__post_init__()

    @classmethod
    def load(cls, file: File) -> Octomap:
        """Reads a `.bt` or `.ot` file."""
        return cls(*_native.load_octomap(file))

    @classmethod
    def from_message(
        cls, data: bytes | Iterable[int], *, resolution: float, binary: bool, id: str = "OcTree"
    ) -> Octomap:
        """Reads the fields of an `octomap_msgs/Octomap`. Bytes may be signed or not."""
        values = [int(value) for value in data]
        if any(not -128 <= value < 256 for value in values):
            raise InputError("the data of an octomap are bytes, from -128 to 255")
        payload = bytes(value % 256 for value in values)
        return cls(*_native.read_octomap(binary, id, resolution, payload))

    def _build(self) -> _native.Shape:
        return _native.Shape.boxes(self.centers, self.sizes)
