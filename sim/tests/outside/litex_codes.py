"""Reads 9-bit symbols and prints the 10-bit codes of LiteX's 8b/10b encoder, first bit lowest."""

import sys
from collections.abc import Iterator
from typing import Any

from litex.soc.cores.code_8b10b import Encoder
from migen.sim import run_simulation


def feed(encoder: Any, symbols: list[int]) -> Iterator[Any]:
    for symbol in symbols:
        yield encoder.d[0].eq(symbol & 0xFF)
        yield encoder.k[0].eq(symbol >> 8)
        yield
        print((yield encoder.output[0]))


if __name__ == "__main__":
    block = Encoder(nwords=1, lsb_first=True)
    run_simulation(block, feed(block, [int(word) for word in sys.argv[1:]]))
