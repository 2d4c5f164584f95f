"""ROS types for Cyclone DDS, built from `definitions.txt`. Messages are written as dictionaries."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from cyclonedds.idl import make_idl_struct, types

Fields = list[tuple[str, str]]
PLAIN = {"bool": bool, "string": str, "byte": types.uint8} | {
    name: getattr(types, name)
    for name in "int8 uint8 uint16 int32 uint32 int64 uint64 float32 float64".split()
}
# What ROS's layer for Cyclone puts before each request and reply.
CALL = [("client", "uint64"), ("number", "int64")]

FIELDS: dict[str, Fields] = {}
FOLDER: dict[str, str] = {}


def define(folder: str, name: str, fields: Fields) -> None:
    FOLDER[name], FIELDS[name] = folder, fields


def define_service(folder: str, name: str, request: Fields, response: Fields) -> None:
    for part, fields in ("Request", request), ("Response", response):
        define(folder, f"{name}_{part}", CALL + (fields or [("unused", "uint8")]))


def read_definitions() -> None:
    text = re.sub(r"#.*\n", "", Path(__file__).with_name("definitions.txt").read_text())
    for line in text.replace("\n    ", " ").splitlines():
        path, _, rest = line.partition(" ")
        folder, _, name = path.rpartition("/")
        parts = [re.findall(r"(\w+):(\S+)", part) for part in rest.split("|")]
        if folder.endswith("msg"):
            define(folder, name, parts[0])
        elif folder.endswith("srv"):
            define_service(folder, name, *parts)
        else:
            for part, fields in zip(["Goal", "Result", "Feedback"], parts):
                define(folder, f"{name}_{part}", fields)
            goal = [("goal_id", "UUID")]
            sent, accepted = [("goal", f"{name}_Goal")], [("accepted", "bool"), ("stamp", "Time")]
            ended = [("status", "int8"), ("result", f"{name}_Result")]
            define_service(folder, f"{name}_SendGoal", goal + sent, accepted)
            define_service(folder, f"{name}_GetResult", goal, ended)
            define(folder, f"{name}_FeedbackMessage", [*goal, ("feedback", f"{name}_Feedback")])


read_definitions()


def dds_name(name: str) -> str:
    return f"{FOLDER[name].replace('/', '::')}::dds_::{name}_"


@cache
def type_of(name: str) -> Any:
    if name.endswith("]"):
        item, _, count = name[:-1].partition("[")
        return types.array[type_of(item), int(count)] if count else types.sequence[type_of(item)]
    if name in PLAIN:
        return PLAIN[name]
    fields = {field: type_of(kind) for field, kind in FIELDS[name]}
    return make_idl_struct(name, dds_name(name), fields)


def build(name: str, value: Any = None) -> Any:
    """A message from a dictionary, or from a list of its first fields. The rest are defaults."""
    if name.endswith("]"):
        item, _, count = name[:-1].partition("[")
        return [build(item, own) for own in value or [None] * int(count or 0)]
    if name in PLAIN:
        kind = {"bool": bool, "string": str}.get(name, float if "float" in name else int)
        return kind() if value is None else kind(value)
    if isinstance(value, type_of(name)):
        return value
    fields = dict(FIELDS[name])
    if value is None:
        value = {"w": 1} if name == "Quaternion" else {}
    if not isinstance(value, dict):
        value = dict(zip(fields, value))
    assert value.keys() <= fields.keys(), f"{name} has no {value.keys() - fields.keys()}"
    return type_of(name)(**{field: build(kind, value.get(field)) for field, kind in fields.items()})
