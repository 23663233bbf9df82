"""The timing core against LiteX's VideoTimingGenerator, on the iCE40 HX8K."""

import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from builds import run
from litex.gen.fhdl.verilog import convert
from litex.soc.cores.video import VideoTimingGenerator
from migen import ClockDomain, Module, Signal

LEAST_SPEED = 1.5
MOST_CELLS = 0.8
SEEDS = range(1, 6)


def litex_verilog(shown: Any) -> str:
    """LiteX's generator for the same timing, with its registers fixed and the same outputs."""
    timings = {"pix_clk": shown["pixel_clock_hz"]}
    for prefix, axis in (("h", shown["horizontal"]), ("v", shown["vertical"])):
        timings[f"{prefix}_active"] = axis["active"]
        timings[f"{prefix}_blanking"] = axis["front_porch"] + axis["sync"] + axis["back_porch"]
        timings[f"{prefix}_sync_offset"] = axis["front_porch"]
        timings[f"{prefix}_sync_width"] = axis["sync"]
    top = Module()
    top.clock_domains.cd_sys = ClockDomain("sys")
    top.submodules.core = core = VideoTimingGenerator(timings)
    top.comb += core.source.ready.eq(1)
    ports = {top.cd_sys.clk, top.cd_sys.rst}
    for name in ("de", "hsync", "vsync", "hcount", "vcount"):
        inner = getattr(core.source, name)
        ports.add(port := Signal(len(inner), name=name))
        top.comb += port.eq(inner)
    return str(convert(top, ios=ports, name="litex"))


def measure(top: str, folder: str, paths: dict[str, str]) -> tuple[float, float]:
    def tool(name: str, *arguments: str) -> None:
        subprocess.run([paths[name], *arguments], cwd=folder, check=True, capture_output=True)

    tool("yosys", "-p", f"read_verilog {top}.v; synth_ice40 -top {top} -json netlist.json")
    speeds, cells = [], []
    for seed in SEEDS:
        tool("nextpnr-ice40", *f"--hx8k --package ct256 --json netlist.json --report r.json --seed {seed}".split())
        report = json.loads(Path(folder, "r.json").read_text())
        speeds.append(min(clock["achieved"] for clock in report["fmax"].values()))
        cells.append(report["utilization"]["ICESTORM_LC"]["used"])
    return statistics.median(speeds), statistics.median(cells)


def main(panelgen: str) -> None:
    paths = {tool["tool"]: tool["path"] for tool in run(panelgen, "doctor")["tools"]}
    with tempfile.TemporaryDirectory() as folder:
        run(panelgen, f"verilog hd --stage timing --out {folder}")
        Path(folder, "litex.v").write_text(litex_verilog(run(panelgen, "show hd")))
        ours, theirs = measure("panelgen", folder, paths), measure("litex", folder, paths)
    speed, size = ours[0] / theirs[0], ours[1] / theirs[1]
    print("| Core | Clock | Logic cells |\n|---|---|---|")
    print(f"| panelgen | {ours[0]:.0f} MHz | {ours[1]} |\n| LiteX 2024.12 | {theirs[0]:.0f} MHz | {theirs[1]} |")
    print(f"| Ratio | {speed:.2f} | {size:.2f} |")
    if speed < LEAST_SPEED or size > MOST_CELLS:
        sys.exit(f"missed: at least {LEAST_SPEED}x the clock in at most {MOST_CELLS}x the cells")


if __name__ == "__main__":
    main(sys.argv[1])
