"""Builds the three modes, and a 24-bit panel, on every board, and the eDP panels."""

import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from typing import Any

LEAST_MARGIN = 1.05
PANELS = ("hd", "hd+", "fhd", "fhd --mapping vesa-24")
EDP_PANELS = ("b140han01.0", "b156htn03.8")


def run(panelgen: str, line: str) -> Any:
    done = subprocess.run([panelgen, *line.split(), "--json"], capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"panelgen {line}\n{done.stderr}")
    return json.loads(done.stdout)


def build(panelgen: str, board: str, panel: str) -> tuple[str, float]:
    with tempfile.TemporaryDirectory() as out:
        built = run(panelgen, f"build {panel} --board {board} --out {out}")
    clocks = [(c["achieved_hz"] / c["required_hz"], c) for c in built["clocks"]]
    margin, tightest = min(clocks, key=lambda entry: entry[0])
    cells = built["resources"]["logic_cells"]
    if 2 * cells["used"] > cells["available"]:
        sys.exit(f"missed: {panel} takes more than half of {board}")
    columns = [
        board,
        panel.replace(" --mapping", ","),
        f"{built['pixel_clock_hz'] / 1e6:.2f}",
        f"{tightest['name']}: {tightest['achieved_hz'] / 1e6:.0f} for {tightest['required_hz'] / 1e6:.1f}",
        f"{margin:.2f}",
        f"{cells['used']} of {cells['available']}",
    ]
    return f"| {' | '.join(columns)} |", margin


def board_names(panelgen: str) -> list[str]:
    return [board["name"] for board in run(panelgen, "list boards")["boards"]]


def main(panelgen: str) -> None:
    jobs = [(board, panel) for board in board_names(panelgen) for panel in PANELS]
    jobs += [("ecp5-evn", panel) for panel in EDP_PANELS]
    print("| Board | Panel | Pixel clock, MHz | Tightest clock, MHz | Margin | Logic cells |")
    print("|---|---|---|---|---|---|")
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda job: build(panelgen, *job), jobs))
    print("\n".join(row for row, _ in results))
    if min(margin for _, margin in results) < LEAST_MARGIN:
        sys.exit(f"missed: every clock at least {LEAST_MARGIN}x")


if __name__ == "__main__":
    main(sys.argv[1])
