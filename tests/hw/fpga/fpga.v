// The bridge as the co-simulation runs it: gateware/icebreaker.v with the PLL left to the caller,
// and all 24 pads as one register each way, which is several times quicker to simulate.
`default_nettype none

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
    output reg  [23:0] pins_driven = 0,
    output reg  [23:0] pins_levels,
    output wire        pins_matter  // whether `pins` is worth working out
);
    wire [23:0] driven, levels;
    reg  [23:0] pins_rising, pins_falling;

    always @(posedge clk) {pins_driven, pins_levels, pins_rising} <= {driven, levels, pins};
    always @(negedge clk) pins_falling <= pins;

    bridge bridge (
        .clk, .clock_hz, .halt(!button_n), .running(), .sck, .select_n, .mosi, .miso,
        .driven, .levels, .pins_rising, .pins_falling
    );
    assign psram_select_n = 1;
    assign pins_matter = bridge.recorder.busy;
endmodule
