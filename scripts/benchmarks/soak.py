"""A sped-up month of polling devices that fail at random. A PLC watches every value that the agent calls good."""
import os
import socket
import struct
import time
from collections.abc import Iterator
from threading import Thread

from faulty_device import SCALE, SIGNALS, SPACING, FaultyDevice, truth
from rig import Rig

# A cycle stands for two minutes, and the timeout is half a cycle, as by default.
CYCLES, INTERVAL, TIMEOUT = 21_600, 0.03, 0.015
TOLERANCE = 0.5  # The noise is 0.03, and the nearest other value is 4 away.
LINKS = {
    "Modbus TCP": "",
    "Modbus TCP, transaction id 0": "check_transaction_id = false",
    "RTU over TCP": 'framing = "rtu"',
    "RTU on a serial port": 'parity = "none"\nbaud = 115200',
}


def connect(rig: Rig, name: str, device: FaultyDevice) -> str:
    """Starts the device, and returns the line that says where it is."""
    if "serial" in name:
        near, far = os.openpty()
        rig.callback(os.close, far)
        Thread(target=device.serve_terminal, args=(near,), daemon=True).start()
        return f'serial = "{os.ttyname(far)}"'
    listener = rig.enter_context(socket.create_server(("127.0.0.1", 0)))
    Thread(target=device.serve_tcp, args=(listener,), daemon=True).start()
    return f'tcp = "127.0.0.1:{listener.getsockname()[1]}"'


def tables(name: str, place: str) -> str:
    units = 4 * ["degC"] + 2 * ["kg/s"]
    return (f'[[device]]\nname = "{name}"\n{place}\ntimeout = "{TIMEOUT} s"\n{LINKS[name]}\n'
            f'[[exchanger]]\nname = "{name}"\ndevice = "{name}"\nlearn_for = "{CYCLES * INTERVAL / 10} s"\n'
            + "".join(f'signals.{signal} = {{ address = {i * SPACING}, type = "int16", scale = {SCALE}, unit = "{units[i]}" }}\n'
                      for i, signal in enumerate(SIGNALS)))


def signals_of(plc: socket.socket, exchanger: int) -> tuple[float, ...]:
    """NaN where the agent does not call the value good."""
    plc.sendall(struct.pack(">HHHBBHH", 1, 0, 6, 1, 4, 160 + 250 * exchanger, 2 * len(SIGNALS)))
    return struct.unpack(f">{len(SIGNALS)}f", plc.recv(9 + 4 * len(SIGNALS), socket.MSG_WAITALL)[9:])


def run(binary: str, cycles: int = CYCLES) -> Iterator[tuple[object, ...]]:
    """Yields a row for each kind of link."""
    devices = {name: FaultyDevice(seed, TIMEOUT, rtu="RTU" in name, repeats_id="id 0" not in name) for seed, name in enumerate(LINKS)}
    with Rig(binary) as rig:
        rig.configure(f'sample_interval = "{INTERVAL} s"\n' + "".join(tables(name, connect(rig, name, device)) for name, device in devices.items()))
        rig.run_agent()
        plc, end = rig.enter_context(socket.create_connection(("127.0.0.1", rig.modbus))), time.monotonic() + cycles * INTERVAL
        wrong = dict.fromkeys(LINKS, 0)
        while time.monotonic() < end:
            for index, name in enumerate(LINKS):
                wrong[name] += sum(abs(seen - true) > TOLERANCE for seen, true in zip(signals_of(plc, index), truth(time.monotonic())))
            time.sleep(INTERVAL / 2)
        for exchanger in rig.status()["exchangers"]:
            counts = devices[exchanger["name"]].counts
            rounds = counts["sound"] / len(SIGNALS)
            yield (exchanger["name"], f"{counts.total():,}", f"{counts.total() - counts['sound']:,}", f"{exchanger['rows'] / rounds:.1f}",
                   f"{100 * exchanger['rows_used'] / exchanger['rows']:.1f} %",
                   wrong[exchanger["name"]], len(exchanger["events"]), f"{exchanger['cleanliness'] or float('nan'):.3f}")
