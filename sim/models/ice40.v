// Models of the iCE40 primitives that panelgen uses, from Lattice's Technology Library guide.

// The harness makes the output clock, at the ratio that these parameters give.
module SB_PLL40_CORE #(
    parameter FEEDBACK_PATH = "SIMPLE",
    parameter [3:0] DIVR = 0,
    parameter [6:0] DIVF = 0,
    parameter [2:0] DIVQ = 0,
    parameter [2:0] FILTER_RANGE = 0
) (
    input REFERENCECLK, RESETB, BYPASS,
    output PLLOUTGLOBAL, LOCK
);
    localparam real DETECTOR_HZ = `OSCILLATOR_HZ / (DIVR + 1.0);
    localparam real VCO_HZ = DETECTOR_HZ * (DIVF + 1.0);
    initial begin
        if (FEEDBACK_PATH != "SIMPLE") $fatal(1, "SB_PLL40_CORE: only simple feedback is modelled");
        if (FILTER_RANGE == 0) $fatal(1, "SB_PLL40_CORE: FILTER_RANGE is not set");
        if (DETECTOR_HZ < 10e6 || VCO_HZ < 533e6 || VCO_HZ > 1066e6)
            $fatal(1, "SB_PLL40_CORE: the phase detector or the VCO is out of range");
    end
    assign bench.multiply = DIVF + 1;
    assign bench.divide = (DIVR + 1) << DIVQ;
    locking_clock vco (.reference(REFERENCECLK), .held(!RESETB || BYPASS), .clock(PLLOUTGLOBAL), .locked(LOCK));
endmodule

// D_OUT_0 is taken on the rising edge and shown while the clock is high; D_OUT_1 on the falling
// edge and while it is low.
module SB_IO #(parameter [5:0] PIN_TYPE = 0) (
    output PACKAGE_PIN,
    input OUTPUT_CLK, OUTPUT_ENABLE, D_OUT_0, D_OUT_1
);
    initial if (PIN_TYPE[5:2] != 4'b1000) $fatal(1, "SB_IO: only a DDR output with a plain enable is modelled");
    reg rising = 0, falling = 0;
    always @(posedge OUTPUT_CLK) rising <= D_OUT_0;
    always @(negedge OUTPUT_CLK) falling <= D_OUT_1;
    assign PACKAGE_PIN = !OUTPUT_ENABLE ? 1'bz : OUTPUT_CLK ? rising : falling;
endmodule
