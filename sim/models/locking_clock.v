// What every PLL model shares: the bench's fast clock, which starts a while after the reference
// and locks a while later. The bench's `pll_fault` stops it dead, the worst way to lose lock.
module locking_clock (
    input reference, held,
    output clock, locked
);
    reg [6:0] settling = 0;
    reg running = 0;
    always @(posedge reference)
        if (held || bench.pll_fault) settling <= 0;
        else if (!locked) settling <= settling + 1;
    always @(negedge bench.fast) running <= settling >= 32;
    assign clock = bench.fast & running;
    assign locked = settling[6];
endmodule
