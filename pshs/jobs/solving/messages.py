"""What a solver process and its supervisor send each other: a line of JSON, and then bytes."""

from multiprocessing.connection import Connection
from typing import Literal, TypeVar

from pydantic import BaseModel

from pshs.jobs.runs.specs import Job, Part


class Order(BaseModel):
    """Do `job`, whose stored `inputs` follow one by one. With no job: stop the one in hand."""

    job: Job | None = None
    owner: str = ""
    inputs: list[str] = []


class Reply(BaseModel):
    """A part of the answer, or else that the process is free, and why."""

    part: Part | None = None
    position: int | None = None  # of a front's point
    outcome: Literal["ready", "done", "out of time", "stopped", "refused", "crashed"] | None = None


Message = TypeVar("Message", Order, Reply)


def send(pipe: Connection, message: Order | Reply, payload: bytes = b"") -> None:
    pipe.send_bytes(message.model_dump_json().encode() + b"\n" + payload)


def receive(pipe: Connection, kind: type[Message]) -> tuple[Message, bytes]:
    line, _, payload = pipe.recv_bytes().partition(b"\n")
    return kind.model_validate_json(line), payload
