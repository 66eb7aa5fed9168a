"""Frames on a socket: two lengths, a message in JSON, and named arrays."""

from __future__ import annotations

import json
import socket
import struct
from array import array
from typing import Any, Dict, NamedTuple

LENGTHS = struct.Struct("=QQ")
ROOM_FOR_DESCRIPTORS = socket.CMSG_SPACE(3 * array("i").itemsize)
FLAGS = int(socket.MSG_WAITALL | socket.MSG_CMSG_CLOEXEC)
encode = json.JSONEncoder(ensure_ascii=False).encode

Arrays = Dict[str, "array[float]"]


class Frame(NamedTuple):
    kind: str
    body: Any
    arrays: Arrays
    descriptors: list[int]


class Wire:
    def __init__(self, descriptor: int) -> None:
        self.socket = socket.socket(fileno=descriptor)
        # A plugin may have set a default timeout.
        self.socket.setblocking(True)

    def send(self, kind: str, body: object = None, arrays: Arrays | None = None) -> None:
        text, packed = encode({kind: body}).encode(errors="replace"), pack(arrays or {})
        self.socket.sendall(b"".join([LENGTHS.pack(len(text), len(packed)), text, packed]))

    def receive(self) -> Frame:
        """Raises `EOFError` once the host has hung up."""
        start, attached, _, _ = self.socket.recvmsg(LENGTHS.size, ROOM_FOR_DESCRIPTORS, FLAGS)
        length, packed_length = LENGTHS.unpack(start + self.read(LENGTHS.size - len(start)))
        rest = self.read(length + packed_length)
        message = json.loads(rest[:length])
        kind, body = (message, None) if isinstance(message, str) else message.popitem()
        descriptors = [number for _, _, data in attached for number in array("i", data)]
        return Frame(kind, body, unpack(rest, length), descriptors)

    def read(self, length: int) -> bytes:
        data = b""
        while len(data) < length:
            chunk = self.socket.recv(length - len(data), socket.MSG_WAITALL)
            if not chunk:
                raise EOFError
            data += chunk
        return data


def pack(arrays: Arrays) -> bytes:
    """Each is two lengths, its name, and raw doubles."""
    pieces: list[bytes | array[float]] = []
    for name, numbers in arrays.items():
        pieces += LENGTHS.pack(len(name), len(numbers)), name.encode(), numbers
    return b"".join(pieces)


def unpack(data: bytes, start: int) -> Arrays:
    arrays = {}
    while start < len(data):
        length, count = LENGTHS.unpack_from(data, start)
        name = start + LENGTHS.size
        numbers = name + length
        start = numbers + 8 * count
        arrays[data[name:numbers].decode()] = array("d", data[numbers:start])
    return arrays
