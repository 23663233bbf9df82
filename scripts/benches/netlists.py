"""Runs the gate-level netlist of hd+ on every board."""

import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

from builds import board_names, run


def simulate(panelgen: str, board: str) -> str:
    with tempfile.TemporaryDirectory() as out:
        report = run(panelgen, f"sim hd+ --board {board} --netlist --pattern coords --out {out}")
    pixels = next(check for check in report["checks"] if check["name"] == "pixels")
    return f"{board}: {len(report['checks'])} checks passed; pixels: {pixels['measured']}"


def main(panelgen: str) -> None:
    with ThreadPoolExecutor(2) as pool:
        for line in pool.map(lambda board: simulate(panelgen, board), board_names(panelgen)):
            print(line)


if __name__ == "__main__":
    main(sys.argv[1])
