// An AXI4-Stream source that stalls at random, feeding an exported rgb stage.
//
//   panelgen verilog 64x48@60 --stage rgb --axi-stream --name lcd
//   iverilog -o out/stream examples/stalling_stream.v out/lcd.v && vvp out/stream
//
// A stall in the blanking costs nothing. One in the picture blackens the rest of that frame, and
// the next frame is whole again.
module stalling_stream;
    localparam WIDTH = 64, HEIGHT = 48, FRAMES = 40;

    reg clock = 0, reset = 1;
    always #5 clock = !clock;
    initial #22 reset = 0;

    // The source: each pixel's colour is its position. It may stall only between beats.
    reg [7:0] x = 0, y = 0;
    reg valid = 0;
    wire ready;
    integer seed = 1;
    always @(posedge clock) begin
        if (valid && ready) begin
            x <= x == WIDTH - 1 ? 0 : x + 1;
            if (x == WIDTH - 1) y <= y == HEIGHT - 1 ? 0 : y + 1;
        end
        if (!valid || ready) valid <= {$random(seed)} % (valid && x == WIDTH - 1 ? 2 : 5000) != 0;
    end

    wire de, underflow;
    wire [23:0] rgb;
    lcd video (
        .clock(clock), .reset(reset),
        .s_axis_tdata({x, y, 8'hff}), .s_axis_tvalid(valid), .s_axis_tready(ready),
        .s_axis_tuser(x == 0 && y == 0), .s_axis_tlast(x == WIDTH - 1),
        .underflow(underflow), .de(de), .hsync(), .vsync(),
        .red(rgb[23:16]), .green(rgb[15:8]), .blue(rgb[7:0])
    );

    // The monitor: a pixel is right, or it and the rest of its frame are black and flagged.
    reg [7:0] seen_x = 0, seen_y = 0;
    reg cut = 0, was_cut = 0;
    integer whole = 0, broken = 0, recovered = 0, clocks = 0, period = 0;
    always @(negedge clock) begin
        clocks = clocks + 1;
        if (de) begin
            cut = cut || rgb === 0;
            if (rgb !== (cut ? 24'd0 : {seen_x, seen_y, 8'hff})) $fatal(1, "wrong pixel");
            if (cut && !underflow) $fatal(1, "no underflow flag");
            seen_x = (seen_x + 1) % WIDTH;
            if (seen_x == 0) seen_y = (seen_y + 1) % HEIGHT;
            if (seen_x == 0 && seen_y == 0) begin
                if (whole + broken > 1 && clocks != period) $fatal(1, "the timing slipped");
                period = clocks;
                clocks = 0;
                broken = broken + cut;
                whole = whole + !cut;
                recovered = recovered + (was_cut && !cut);
                was_cut = cut;
                cut = 0;
            end
        end
        if (whole + broken == FRAMES) begin
            if (recovered < 3) $fatal(1, "it did not pick up again");
            $display("PASS: %0d whole frames, %0d cut short, %0d recoveries", whole, broken, recovered);
            $finish;
        end
    end
endmodule
