// The capture bridge, without the cells that belong to one FPGA family. It knows no chip.
`default_nettype none

module bridge (
    input  wire        clk,
    input  wire [31:0] clock_hz,
    input  wire        halt,          // releases the pins; need not be synchronous
    output wire        running,

    input  wire        sck,
    input  wire        select_n,
    input  wire        mosi,
    output wire        miso,

    output wire [23:0] driven,        // to registers in the pads
    output wire [23:0] levels,
    input  wire [23:0] pins_rising,   // from registers in the pads
    input  wire [23:0] pins_falling
);
    wire        idle, received;
    wire [15:0] rx, tx;

    spi_port spi_port (.clk, .sck, .select_n, .mosi, .miso, .idle, .received, .rx, .tx);

    /* verilator lint_off UNUSEDSIGNAL */  // the owner's tag, and bits that have no meaning yet
    wire [191:0] settings;
    wire [79:0]  step;
    /* verilator lint_on UNUSEDSIGNAL */
    wire         step_write, load, fill, stop_command, pending, memory_busy;
    wire [8:0]   step_address;
    wire [15:0]  address, memory_word;

    localparam [15:0] NESTS_AND_JUMPS = 1;

    commands #(.FEATURES(NESTS_AND_JUMPS)) commands (
        .clk, .clock_hz, .idle, .received, .rx, .tx,
        .running, .busy(pending || memory_busy), .address, .memory_word, .extra_status(16'b0),
        .settings, .step_write, .step_address, .step,
        .load, .fill, .stop(stop_command)
    );

    reg [1:0] halt_sync = 0;
    reg       stop = 0;
    always @(posedge clk) begin
        halt_sync <= {halt_sync[0], halt};
        stop      <= halt_sync[1] || stop_command;
    end

    wire started, line_ended, sampled;

    player player (
        .clk, .stop, .step_write, .step_address,
        .step_samples(step[79]),
        .step_repeats(step[78]),
        .step_ends_line(step[77]),
        .step_outer(step[76]),
        .step_jumps(step[75]),
        .step_target(step[72:64]),
        .step_count(step[63:48]),
        .step_driven(step[47:24]),
        .step_levels(step[23:0]),
        .new_last_clock(settings[175:168]),
        .new_last_line(settings[167:164]),
        .load, .pending, .running, .started, .line_ended, .sampled, .driven, .levels
    );

    recorder recorder (
        .clk, .stop, .pins_rising, .pins_falling, .started, .line_ended, .sampled,
        .skip_lines(settings[163:160]),
        .enable(settings[159]),
        .last_look(settings[154:152]),
        .sample_point(settings[148:144]),
        .last_address(settings[143:128]),
        .lanes(settings[127:0]),
        .fill, .busy(memory_busy), .read_address(address), .read_word(memory_word)
    );
endmodule
