"""Frames on a socket: two lengths, a message in JSON, and raw doubles."""

from __future__ import annotations

import json
import socket
import struct
from array import array
from typing import Any, NamedTuple

LENGTHS = struct.Struct("=QQ")
ROOM_FOR_DESCRIPTORS = socket.CMSG_SPACE(3 * array("i").itemsize)
FLAGS = int(socket.MSG_WAITALL | socket.MSG_CMSG_CLOEXEC)
encode = json.JSONEncoder(ensure_ascii=False).encode


class Frame(NamedTuple):
    kind: str
    body: Any
    numbers: array[float]
    descriptors: list[int]


class Wire:
    def __init__(self, descriptor: int) -> None:
        self.socket = socket.socket(fileno=descriptor)
        # A plugin may have set a default timeout.
        self.socket.setblocking(True)

    def send(self, kind: str, body: object = None, *vectors: array[float]) -> None:
        text = encode({kind: body}).encode(errors="replace")
        lengths = LENGTHS.pack(len(text), sum(map(len, vectors)))
        self.socket.sendall(b"".join([lengths, text, *vectors]))

    def receive(self) -> Frame:
        """Raises `EOFError` once the host has hung up."""
        start, attached, _, _ = self.socket.recvmsg(LENGTHS.size, ROOM_FOR_DESCRIPTORS, FLAGS)
        length, count = LENGTHS.unpack(start + self.read(LENGTHS.size - len(start)))
        rest = self.read(length + 8 * count)
        message = json.loads(rest[:length])
        kind, body = (message, None) if isinstance(message, str) else message.popitem()
        descriptors = [number for _, _, data in attached for number in array("i", data)]
        return Frame(kind, body, array("d", rest[length:]), descriptors)

    def read(self, length: int) -> bytes:
        data = b""
        while len(data) < length:
            chunk = self.socket.recv(length - len(data), socket.MSG_WAITALL)
            if not chunk:
                raise EOFError
            data += chunk
        return data
