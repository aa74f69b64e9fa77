"""A Modbus device on loopback or a pseudo-terminal that drops, delays and corrupts replies and hangs up, at random."""
import math
import os
import random
import socket
import struct
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial

SIGNALS = ("hot_in", "hot_out", "cold_in", "cold_out", "hot_flow", "cold_flow")
SPACING = 100  # Each signal is a read of its own, so that any late reply fits any request.
SCALE = 0.01
# Shares of all requests.
FAULTS = {"dropped": 0.05, "delayed": 0.01, "corrupted": 0.01, "busy": 0.005, "hung up": 0.002, "from another unit": 0.005}


def truth(seconds: float) -> list[float]:
    """A clean counterflow exchanger of NTU 1, in degC and kg/s. No two signals' ranges overlap."""
    hot, cold, hot_flow, cold_flow = 80 + 2 * math.sin(seconds / 20), 20, 8, 12
    decay = math.exp(hot_flow / cold_flow - 1)
    drop = (hot - cold) * (1 - decay) / (1 - hot_flow / cold_flow * decay)
    return [hot, hot - drop, cold, cold + drop * hot_flow / cold_flow, hot_flow, cold_flow]


def sealed(frame: bytes) -> bytes:
    crc = 0xFFFF
    for byte in frame:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 if crc & 1 else crc >> 1
    return frame + struct.pack("<H", crc)


class FaultyDevice:
    """It answers in turn, as real devices do."""

    def __init__(self, seed: int, timeout: float, rtu: bool, repeats_id: bool = True) -> None:
        self.dice, self.timeout, self.rtu, self.repeats_id = random.Random(seed), timeout, rtu, repeats_id
        self.counts: Counter[str] = Counter()

    def serve_tcp(self, listener: socket.socket) -> None:
        with suppress(OSError):
            while True:
                with listener.accept()[0] as link, suppress(ConnectionError):
                    link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self.talk(link.makefile("rb", buffering=0).read, link.sendall)

    def serve_terminal(self, descriptor: int) -> None:
        with suppress(OSError):
            while True:
                self.talk(partial(os.read, descriptor), partial(os.write, descriptor))

    def talk(self, read: Callable[[int], bytes | None], write: Callable[[bytes], object]) -> None:
        """Returns when either side hangs up."""
        while request := read(8 if self.rtu else 12):
            fault = self.dice.choices([*FAULTS, "sound"], [*FAULTS.values(), 1 - sum(FAULTS.values())])[0]
            self.counts[fault] += 1
            if fault == "hung up":
                return
            reply = self.reply(request, fault)
            if fault == "delayed":
                time.sleep(self.timeout * self.dice.uniform(1, 3))
            if fault != "dropped":
                write(self.corrupt(reply) if fault == "corrupted" else reply)

    def reply(self, request: bytes, fault: str) -> bytes:
        unit, function, address = struct.unpack_from(">BBH", request, 0 if self.rtu else 6)
        value = truth(time.monotonic())[address // SPACING] + self.dice.gauss(0, 0.03)
        if fault == "from another unit":
            unit, value = unit + 1, value + 5
        body = bytes([unit, function | 0x80, 6]) if fault == "busy" else struct.pack(">BBBh", unit, function, 2, round(value / SCALE))
        return sealed(body) if self.rtu else (request[:2] if self.repeats_id else bytes(2)) + struct.pack(">HH", 0, len(body)) + body

    def corrupt(self, reply: bytes) -> bytes:
        """Cuts it short or flips a bit. Modbus TCP leaves its data to TCP's checksum, so there the bit is one before them."""
        if self.dice.random() < 0.3:
            return reply[:self.dice.randrange(1, len(reply))]
        damaged = bytearray(reply)
        damaged[self.dice.randrange(len(reply) if self.rtu else 9)] ^= 1 << self.dice.randrange(8)
        return bytes(damaged)
