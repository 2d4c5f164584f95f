"""As much of a ROS 2 client as the tests need, on Cyclone DDS."""

import os
import random
import socket
import time
from collections.abc import Callable
from typing import Any

from cyclonedds.core import Policy, Qos
from cyclonedds.domain import DomainParticipant
from cyclonedds.pub import DataWriter
from cyclonedds.sub import DataReader
from cyclonedds.topic import Topic
from wire import build, type_of

DOMAIN = 17
PATIENCE = 30.0


def require_isolation() -> None:
    """Anything that these programs send could move a real robot, if one could hear it."""
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        raise SystemExit("refusing to use DDS outside a network with only loopback; see .ci/ros")


def until(probe: Callable[[], Any], patience: float = PATIENCE) -> Any:
    deadline = time.monotonic() + patience
    while not (found := probe()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.002)
    return found


def take(reader: DataReader) -> list[Any]:
    return [sample for sample in reader.take(N=64) if sample.sample_info.valid_data]


class Peer:
    """One participant."""

    def __init__(self) -> None:
        require_isolation()
        os.environ["CYCLONEDDS_URI"] = (
            '<General><Interfaces><NetworkInterface name="lo" multicast="true"/></Interfaces>'
            "</General>"
        )
        self.participant = DomainParticipant(DOMAIN)
        self.writers: dict[str, DataWriter] = {}
        self.clients: dict[str, Client] = {}

    def endpoint(self, role: Any, topic: str, kind: Any, latched: bool = False) -> Any:
        qos = Qos(
            Policy.Reliability.Reliable(10**9),
            Policy.History.KeepLast(1 if latched else 64),
            Policy.Durability.TransientLocal if latched else Policy.Durability.Volatile,
            Policy.DataRepresentation(use_cdrv0_representation=True),
        )
        kind = type_of(kind) if isinstance(kind, str) else kind
        return role(self.participant, Topic(self.participant, topic, kind), qos)

    def subscribe(self, name: str, kind: str, latched: bool = False) -> DataReader:
        return self.endpoint(DataReader, f"rt/{name}", kind, latched)

    def publish(self, name: str, kind: str, message: Any, latched: bool = False) -> None:
        if name not in self.writers:
            self.writers[name] = self.endpoint(DataWriter, f"rt/{name}", kind, latched)
            if not latched:
                until(self.writers[name].get_matched_subscriptions)
                # The node must find us too.
                time.sleep(0.3)
        self.writers[name].write(build(kind, message))

    def client(self, name: str, kind: str) -> "Client":
        if name not in self.clients:
            self.clients[name] = Client(self, name, kind)
        return self.clients[name]

    def call(self, name: str, kind: str, **request: Any) -> Any:
        client = self.client(name, kind)
        return client.reply(client.send(request))

    def start(self, name: str, kind: str, **goal: Any) -> "Goal":
        return Goal(self, name, kind, goal)


class Client:
    def __init__(
        self, peer: Peer, name: str, kind: str, wire: tuple[Any, Any] | None = None
    ) -> None:
        request, response = wire or (f"{kind}_Request", f"{kind}_Response")
        self.reader = peer.endpoint(DataReader, f"rr/{name}Reply", response)
        self.writer = peer.endpoint(DataWriter, f"rq/{name}Request", request)
        self.kind, self.id, self.calls = kind, random.getrandbits(63), 0
        self.replies: dict[int, Any] = {}
        until(self.writer.get_matched_subscriptions)
        until(self.reader.get_matched_publications)

    def send(self, request: dict[str, Any]) -> int:
        self.calls += 1
        header = {"client": self.id, "number": self.calls}
        self.writer.write(build(f"{self.kind}_Request", header | request))
        return self.calls

    def reply(self, number: int) -> Any:
        def has_come() -> bool:
            self.replies |= {own.number: own for own in take(self.reader) if own.client == self.id}
            return number in self.replies

        until(has_come)
        return self.replies.pop(number)


class Goal:
    """A goal that an action has accepted."""

    def __init__(self, peer: Peer, name: str, kind: str, goal: dict[str, Any]) -> None:
        self.results = peer.client(f"{name}/_action/get_result", f"{kind}_GetResult")
        self.cancels = peer.client(f"{name}/_action/cancel_goal", "CancelGoal")
        self.id = {"uuid": list(random.randbytes(16))}
        sent = peer.call(
            f"{name}/_action/send_goal", f"{kind}_SendGoal", goal_id=self.id, goal=goal
        )
        assert sent.accepted

    def cancel(self) -> int:
        return self.cancels.reply(
            self.cancels.send({"goal_info": {"goal_id": self.id}})
        ).return_code

    def end(self) -> tuple[int, int]:
        """The goal's status, and MoveIt's error code."""
        reply = self.results.reply(self.results.send({"goal_id": self.id}))
        self.result = reply.result
        print(reply.result.error_code)
        return reply.status, reply.result.error_code.val


class Server:
    def __init__(self, peer: Peer, name: str, kind: str) -> None:
        self.reader = peer.endpoint(DataReader, f"rq/{name}Request", f"{kind}_Request")
        self.writer = peer.endpoint(DataWriter, f"rr/{name}Reply", f"{kind}_Response")
        self.kind = kind

    def answer(self, request: Any, **reply: Any) -> None:
        header = {"client": request.client, "number": request.number}
        self.writer.write(build(f"{self.kind}_Response", header | reply))
