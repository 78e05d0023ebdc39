// The listener as the co-simulation runs it, with the ports of ../fpga/fpga.v. Its pads are one
// register for each clock edge; ../fpga/test_bitstream.py shows that the real ones are no more.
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
    output wire [23:0] pins_driven,
    output wire [23:0] pins_levels,
    output wire        pins_matter
);
    reg [23:0] pins_rising, pins_falling;

    always @(posedge clk) pins_rising <= pins;
    always @(negedge clk) pins_falling <= pins;

    listener listener (
        .clk, .clock_hz, .sck, .select_n, .mosi, .miso, .pins_rising, .pins_falling, .busy()
    );
    assign {psram_select_n, pins_matter, pins_driven, pins_levels} = {2'b11, 48'b0};
endmodule
