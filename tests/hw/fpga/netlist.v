// The ports of fpga.v around the netlist that yosys makes of gateware/icebreaker.v, whose cells are
// simulated by yosys's own models. Only the PLL has none.
`default_nettype none

module pll_model #(
    parameter FEEDBACK_PATH = "", FILTER_RANGE = 0, DIVR = 0, DIVF = 0, DIVQ = 0
) (
    input  wire PACKAGEPIN, RESETB, BYPASS,
    output wire PLLOUTGLOBAL, LOCK
);
    // The caller supplies 54 MHz, so lock only if these dividers make that from 12 MHz.
    assign PLLOUTGLOBAL = PACKAGEPIN;
    assign LOCK = RESETB && !BYPASS && FEEDBACK_PATH == "SIMPLE" &&
                  12 * (DIVF + 1) == 54 * (DIVR + 1) * (1 << DIVQ);
endmodule

module fpga (
    input  wire        clk,
    input  wire [31:0] clock_hz,
    input  wire        button_n,
    output wire        psram_select_n,

    input  wire        sck,
    input  wire        select_n,
    input  wire        mosi,
    output wire        miso,

    input  wire [23:0] pins,
    output wire [23:0] pins_driven,
    output wire [23:0] pins_levels,
    output wire        pins_matter
);
    wire [23:0] pmod;
    wire        reply;
    icebreaker top (
        .clk_12mhz(clk), .button_n, .psram_select_n, .sck, .select_n, .mosi, .miso(reply), .pmod
    );

`define DRIVEN(n) top.\pads[``n``].pad .outena_q
`define DRIVEN_4(a, b, c, d) `DRIVEN(a), `DRIVEN(b), `DRIVEN(c), `DRIVEN(d)
    assign pins_driven = {
        `DRIVEN_4(23, 22, 21, 20), `DRIVEN_4(19, 18, 17, 16), `DRIVEN_4(15, 14, 13, 12),
        `DRIVEN_4(11, 10, 9, 8), `DRIVEN_4(7, 6, 5, 4), `DRIVEN_4(3, 2, 1, 0)
    };

    for (genvar i = 0; i < 24; i = i + 1) assign pmod[i] = pins_driven[i] ? 1'bz : pins[i];
    assign pins_levels = pmod;
    assign miso = reply;
    assign pins_matter = 1;
endmodule
