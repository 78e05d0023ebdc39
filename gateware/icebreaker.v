// The bridge on an iCEBreaker: its clock and its pads.
`default_nettype none

module icebreaker #(
    // The clock is this many times 0.75 MHz: 45 at least, for the PLL to lock, and 72 at most.
    parameter MULTIPLIER = 72
) (
    input  wire        clk_12mhz,
    input  wire        button_n,  // releases the PMOD pins
    output wire        psram_select_n,

    input  wire        sck,
    input  wire        select_n,
    input  wire        mosi,
    output wire        miso,

    inout  wire [23:0] pmod
);
    wire clk, locked;

    /* verilator lint_off PINMISSING */  // the cells' unused ports have defaults
    SB_PLL40_PAD #(
        .FEEDBACK_PATH("SIMPLE"), .FILTER_RANGE(3'd1),
        .DIVR(4'd0), .DIVF(MULTIPLIER[6:0] - 7'd1), .DIVQ(3'd4)
    ) pll (
        .PACKAGEPIN(clk_12mhz), .PLLOUTGLOBAL(clk), .LOCK(locked), .RESETB(1'b1), .BYPASS(1'b0)
    );

    // With every register in its pad, the pins' timing does not depend on the routing.
    // PIN_TYPE: a registered output and enable, and an input registered on both clock edges.
    wire [23:0] driven, levels, pins_rising, pins_falling;

    genvar i;
    generate
        for (i = 0; i < 24; i = i + 1) begin : pads
            SB_IO #(.PIN_TYPE(6'b1101_00)) pad (
                .PACKAGE_PIN(pmod[i]), .OUTPUT_CLK(clk), .INPUT_CLK(clk),
                .OUTPUT_ENABLE(driven[i]), .D_OUT_0(levels[i]),
                .D_IN_0(pins_rising[i]), .D_IN_1(pins_falling[i])
            );
        end
    endgenerate

    // The flash shares MISO. PIN_TYPE: an output with an enable, neither registered.
    wire reply;
    SB_IO #(.PIN_TYPE(6'b1010_01)) miso_pad (
        .PACKAGE_PIN(miso), .OUTPUT_ENABLE(!select_n), .D_OUT_0(reply)
    );

    bridge bridge (
        .clk, .clock_hz(MULTIPLIER * 750000), .halt(!locked || !button_n),
        .sck, .select_n, .mosi, .miso(reply),
        .driven, .levels, .pins_rising, .pins_falling
    );
    /* verilator lint_on PINMISSING */
    assign psram_select_n = 1;
endmodule
