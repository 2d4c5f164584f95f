"""Robots."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from . import _native, _values
from ._exceptions import warn
from ._stored import Stored
from ._values import Array, File


class Robot(Stored):
    """A robot with its collision geometry, prepared for planning. Threads can share it."""

    name: str
    joint_names: tuple[str, ...]
    """The joints that move and mimic no other."""
    limits: Array
    """The lowest and highest value of each of those; infinite for a continuous joint."""
    link_names: tuple[str, ...]
    groups: Mapping[str, tuple[str, ...]]
    """The joints of each SRDF group, in the order in which a state lists them."""
    state_names: tuple[str, ...]
    """The states that the SRDF names."""
    warnings: tuple[str, ...]

    def __init__(
        self,
        urdf: File,
        srdf: File | None = None,
        *,
        joint_limits: File | None = None,
        package_dirs: Iterable[File] = (),
        xacro_args: Mapping[str, object] | None = None,
        hard_limits: bool = False,
    ) -> None:
        """Reads a URDF or xacro file, its SRDF and MoveIt's `joint_limits.yaml`.

        `package_dirs` are packages, or folders of packages, for `package://` and `$(find)`.
        `hard_limits` ignores soft limits, and lets joints move up to their hard stops.
        """
        arguments = [
            (name, str(value).lower() if isinstance(value, bool) else str(value))
            for name, value in (xacro_args or {}).items()
        ]
        folders = _values.several(package_dirs)
        self._adopt(_native.Robot.load(urdf, srdf, joint_limits, folders, arguments, hard_limits))
        warn(self.warnings)

    @classmethod
    def from_string(
        cls,
        urdf: str,
        srdf: str | None = None,
        *,
        joint_limits: str | None = None,
        package_dirs: Iterable[File] = (),
        hard_limits: bool = False,
    ) -> Robot:
        """Reads the files' texts. Relative mesh paths start at the working directory."""
        folders = _values.several(package_dirs)
        native = _native.Robot.from_strings(urdf, srdf, joint_limits, folders, hard_limits)
        robot = cls._wrap(native)
        warn(robot.warnings)
        return robot

    def propose_srdf(self, file: File | None = None) -> str:
        """An SRDF with groups and the pairs of links that touch by design, as `lra srdf` writes it.

        It is also saved to `file`, if one is given. Review the pairs whose reason says "sampled".
        """
        text, warnings = self._native.propose_srdf(file)
        warn(warnings)
        return text

    def __repr__(self) -> str:
        return f"<lra.Robot {self.name!r} with {len(self.joint_names)} joints>"

    @classmethod
    def _wrap(cls, native: _native.Robot) -> Robot:
        robot = cls.__new__(cls)
        robot._adopt(native)
        return robot

    def _adopt(self, native: _native.Robot) -> None:
        self._native = native
        facts = native.describe()
        self.name = facts["name"]
        self.joint_names = tuple(facts["joint_names"])
        self.limits = _values.table(facts["limits"], "the limits", 2)
        self.link_names = tuple(facts["link_names"])
        self.groups = {name: tuple(joints) for name, joints in facts["groups"]}
        self.state_names = tuple(dict.fromkeys(facts["state_names"]))
        self.warnings = tuple(facts["warnings"])

    def _fields(self) -> dict[str, Any]:
        return {"data": self._native.to_bytes()}

    @classmethod
    def _from_fields(cls, fields: dict[str, Any]) -> Robot:
        return cls._wrap(_native.Robot.from_bytes(fields["data"]))
