"""Time and peak memory of a warm `sim fhd`, and of ten times the frames."""

import os
import subprocess
import sys
import tempfile
import time

MOST_MB = 200
MOST_GROWTH = 1.05


def measure(command: list[str]) -> tuple[float, float]:
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def main(panelgen: str) -> None:
    print("| `sim fhd` | Time | Peak memory |\n|---|---|---|")
    peaks = []
    with tempfile.TemporaryDirectory() as out:
        command = [panelgen, "sim", "fhd", "--out", out]
        measure(command)
        for frames in (2, 20):
            seconds, megabytes = measure([*command, "--frames", str(frames)])
            print(f"| {frames} frames | {seconds:.1f} s | {megabytes:.0f} MB |")
            peaks.append(megabytes)
    if peaks[0] >= MOST_MB or peaks[1] > MOST_GROWTH * peaks[0]:
        sys.exit(f"missed: under {MOST_MB} MB, and no growth with the frames")


if __name__ == "__main__":
    main(sys.argv[1])
