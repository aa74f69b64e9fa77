"""Measures the published binary, whose output goes to artifacts/benchmark.log. scripts/benchmark.sh runs this."""
import socket
import statistics
import struct
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import soak
from rig import Rig, await_modbus, free_port

BINARY, PEER = sys.argv[1:3]


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def table(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    row(*("---" for _ in columns))


def share_of_a_core(rig: Rig, seconds: int) -> float:
    """In per cent, while a PLC polls each second and Prometheus every 15."""
    cpu, started = rig.cpu_seconds(), time.monotonic()
    for second in range(seconds):
        time.sleep(1)
        await_modbus(rig.modbus)
        if second % 15 == 0:
            rig.fetch("metrics")
    return 100 * (rig.cpu_seconds() - cpu) / (time.monotonic() - started)


def footprint() -> None:
    table("One exchanger at 1 Hz, all services on", "Figure", "Measured", "Target")
    for binary in sorted(Path("dist").glob("*/edge-agent")):
        row(f"Binary, {binary.parent.name}", f"{binary.stat().st_size / 1e6:.1f} MB", "35 MB")
    with Rig(BINARY) as rig:
        rig.poll_simulator(1)
        rig.notify_over_tls()
        row("First Modbus reply", f"{1000 * rig.run_agent():.0f} ms", "300 ms")
        rig.fetch("api/test?alarm=leak&for=10s", "POST")
        row("Processor", f"{share_of_a_core(rig, 180):.2f} % of a core", "0.5 %")
        row("Peak resident memory", f"{rig.megabytes('VmHWM'):.1f} MB", "41 MB")
        row("Of that, pages of the binary and libraries", f"{rig.megabytes('RssFile'):.1f} MB", "")
        assert rig.notified == 1, "The loop check's message did not arrive."


def year() -> None:
    """The agent's clocks are sped up, so that the store writes and folds as it does in a year."""
    speed, signals = 60_000, ("hot_in", "hot_out", "cold_in", "cold_out", "hot_flow", "cold_flow")
    table(f"A year at {speed:,} times the speed, a sample a minute", "Day", "Samples used", "Resident, MB", "Peak, MB", "Written, MB a day", "Store, MB")
    with Rig(BINARY) as rig:
        plant = subprocess.run([BINARY, "simulate", "skid-seasons", "--days", "366"], capture_output=True, check=True).stdout.splitlines()[1:]
        # Pushed, because no device could answer a poll within the shrunken timeout.
        rig.configure('sample_interval = "60 s"\n[[exchanger]]\nname = "E-101"\n'
                      + "".join(f'signals.{name} = {{ pushed = true, stale_after = "1 d" }}\n' for name in signals))
        rig.run_agent("env", f"LD_PRELOAD={Path('artifacts/fast_clock.so').resolve()}", f"CLOCK_SPEED={speed}")
        plc, started = rig.enter_context(socket.create_connection(("127.0.0.1", rig.modbus))), time.monotonic()
        for day in (10, 30, 90, 180, 365):
            while (minute := int((time.monotonic() - started) * speed / 60)) < day * 1440:
                plc.sendall(bytes.fromhex("0001 0000 001F 01 10 00A0 000C 18") + struct.pack(">6f", *map(float, plant[minute].split(b",")[1:7])))
                plc.recv(12)
                time.sleep(30 / speed)
            resident, peak, written = rig.megabytes(), rig.megabytes("VmHWM"), rig.counter("io", "write_bytes") / 1e6
            stored = int(subprocess.run(["du", "-sb", rig.folder / "data"], capture_output=True).stdout.split()[0])
            row(day, f"{rig.status()['exchangers'][0]['rows_used']:,}", f"{resident:.1f}", f"{peak:.1f}", f"{written / day:.1f}", f"{stored / 1e6:.1f}")


def scale() -> None:
    table("Exchangers at 1 Hz over Modbus TCP, all ending their learning at once", "Exchangers", "% of a core", "Peak resident, MB", "Missed cycles", "Learned")
    for count in (1, 20, 200):
        with Rig(BINARY) as rig:
            rig.poll_simulator(count)
            rig.run_agent()
            cpu, peak, status = share_of_a_core(rig, 120), rig.megabytes("VmHWM"), rig.status()
            row(count, f"{cpu:.2f}", f"{peak:.1f}", status["missed_cycles"], sum(e["learning_progress"] == 1 for e in status["exchangers"]))


def faults() -> None:
    table("A month of polling devices that fail at random",
          "Link", "Requests", "Faults", "Cycles for a round", "Samples used", "Wrong values called good", "Events", "Final cleanliness")
    for cells in soak.run(BINARY):
        row(*cells)


def timed(*command: object) -> tuple[float, float, float]:
    """The medians of five runs: seconds, peak megabytes, and processor seconds."""
    runs = [subprocess.run(["/usr/bin/time", "-f", "%e %M %U", *map(str, command)], capture_output=True, check=True).stderr.split()[-3:] for _ in range(5)]
    seconds, kibibytes, processor = (statistics.median(map(float, figure)) for figure in zip(*runs))
    return seconds, kibibytes * 1024 / 1e6, processor


def analyze() -> None:
    table("`analyze` on minute data, against pandas computing only LMTD and UA", "Years", "Seconds", "Peak MB", "pandas, seconds", "pandas, MB", "Time ratio")
    with Rig(BINARY) as rig:
        history = rig.folder / "history.csv"
        for years in (1, 10):
            subprocess.run([BINARY, "simulate", "skid-seasons", "--days", f"{365 * years}", "--out", history], check=True)
            ours, theirs = timed(BINARY, "analyze", history), timed(sys.executable, Path(__file__).with_name("pandas_ua.py"), history)
            row(years, f"{ours[0]:.2f}", f"{ours[1]:.0f}", f"{theirs[0]:.2f}", f"{theirs[1]:.0f}", f"{ours[0] / theirs[0]:.2f}")


def site() -> None:
    table("`analyze` on 90 days of minute data, with many exchangers side by side", "Exchangers", "Seconds", "Processor seconds", "Peak MB")
    with Rig(BINARY) as rig:
        plant = subprocess.run([BINARY, "simulate", "skid-seasons", "--days", "90"], capture_output=True, check=True, text=True).stdout
        header, *rows = (line.split(",")[:7] for line in plant.splitlines())
        for count in (1, 20):
            titles = [header[0], *(f"E{n} {title}" for n in range(count) for title in header[1:])]
            (history := rig.folder / "site.csv").write_text("\n".join(",".join(cells) for cells in [titles, *(r[:1] + r[1:] * count for r in rows)]))
            rig.config.write_text("".join(f'[[exchanger]]\nname = "E{n}"\n' + "".join(
                f'signals.{title.split()[0]} = {{ column = "E{n} {title}" }}\n' for title in header[1:]) for n in range(count)))
            seconds, peak, processor = timed(BINARY, "analyze", history, "--config", rig.config)
            row(count, f"{seconds:.2f}", f"{processor:.2f}", f"{peak:.0f}")


def modbus() -> None:
    def load(port: int) -> list[float]:
        return [float(word) for word in subprocess.run([PEER, "load", f"{port}", "3"], capture_output=True, check=True).stdout.split()]

    def load_while_storing(rig: Rig) -> list[float]:
        with ThreadPoolExecutor() as pool:
            loading = pool.submit(load, rig.modbus)
            while not loading.done():
                rig.fetch("api/cleaned", "POST")
                time.sleep(0.1)
            return loading.result()

    table("Modbus TCP: one client reading 100 registers, medians of five rounds", "Server", "Requests a second", "Median, µs", "p99, µs", "Rate ratio")
    with Rig(BINARY) as rig:
        rig.poll_simulator(1)
        rig.run_agent()
        rig.start(PEER, "server", peer := free_port())
        await_modbus(peer)
        rounds = [(load(peer), load(rig.modbus), load_while_storing(rig)) for _ in range(5)]
        medians = [[statistics.median(figure) for figure in zip(*server)] for server in zip(*rounds)]
        for name, (rate, median, p99) in zip(("libmodbus", "EdgeAgent", "EdgeAgent, with ten synced commits a second"), medians):
            row(name, f"{rate:,.0f}", median, p99, f"{rate / medians[0][0]:.2f}")


BENCHMARKS = {benchmark.__name__: benchmark for benchmark in (footprint, year, scale, faults, analyze, site, modbus)}
if unknown := set(sys.argv[3:]) - set(BENCHMARKS):
    sys.exit(f"No benchmark is called {unknown.pop()}. There are: {', '.join(BENCHMARKS)}.")
for chosen in sys.argv[3:] or BENCHMARKS:
    BENCHMARKS[chosen]()
