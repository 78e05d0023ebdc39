// The listener on an iCEBreaker: its clock, and pads that are inputs only.
`default_nettype none

module icebreaker_listener (
    input  wire        clk_12mhz,
    /* verilator lint_off UNUSEDSIGNAL */  // there are no pins to release
    input  wire        button_n,
    /* verilator lint_on UNUSEDSIGNAL */
    output wire        psram_select_n,

    input  wire        sck,
    input  wire        select_n,
    input  wire        mosi,
    output wire        miso,

    inout  wire [23:0] pmod
);
    // Times 0.75 MHz. It must exceed twice the fastest chip's clock, since each edge takes a clock.
    localparam MULTIPLIER = 80;
    wire clk;

    /* verilator lint_off PINMISSING */  // the cells' unused ports have defaults
    SB_PLL40_PAD #(
        .FEEDBACK_PATH("SIMPLE"), .FILTER_RANGE(3'd1),
        .DIVR(4'd0), .DIVF(MULTIPLIER[6:0] - 7'd1), .DIVQ(3'd4)
    ) pll (.PACKAGEPIN(clk_12mhz), .PLLOUTGLOBAL(clk), .RESETB(1'b1), .BYPASS(1'b0));

    // PIN_TYPE: no output, and an input registered on both clock edges. The weak pull-up keeps a
    // pin without a wire from passing for a clock.
    wire [23:0] pins_rising, pins_falling;

    genvar i;
    generate
        for (i = 0; i < 24; i = i + 1) begin : pads
            SB_IO #(.PIN_TYPE(6'b0000_00), .PULLUP(1'b1)) pad (
                .PACKAGE_PIN(pmod[i]), .INPUT_CLK(clk),
                .D_IN_0(pins_rising[i]), .D_IN_1(pins_falling[i])
            );
        end
    endgenerate

    wire reply;
    SB_IO #(.PIN_TYPE(6'b1010_01)) miso_pad (
        .PACKAGE_PIN(miso), .OUTPUT_ENABLE(!select_n), .D_OUT_0(reply)
    );

    listener listener (
        .clk, .clock_hz(MULTIPLIER * 750000), .sck, .select_n, .mosi, .miso(reply),
        .pins_rising, .pins_falling
    );
    /* verilator lint_on PINMISSING */
    assign psram_select_n = 1;
endmodule
