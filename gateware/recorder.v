// Samples the pins at the program's sample points and packs the samples into 16-bit words.
// Each bit of a word is a lane, which is told which pin it takes, and from which sample.
`default_nettype none

module recorder (
    input  wire         clk,
    input  wire         stop,

    input  wire [23:0]  pins_rising,   // as at the last rising clock edge
    input  wire [23:0]  pins_falling,  // as at the falling edge after it

    input  wire         started,
    input  wire         line_ended,
    input  wire         sampled,

    input  wire         enable,
    input  wire [3:0]   skip_lines,
    input  wire [4:0]   sample_point,  // in half clocks; 4 is the end of the step
    input  wire [2:0]   last_look,     // pin samples in a word, less one
    input  wire [15:0]  last_address,
    input  wire [127:0] lanes,         // a byte each: the sample (3 bits) and the pin (5 bits)

    input  wire         fill,          // writes the test pattern to the whole memory
    output wire         busy,

    input  wire [15:0]  read_address,
    output reg  [15:0]  read_word
);
    // Odd, so every address gets another word, and near 2^16 / phi, so every bit changes often.
    localparam [15:0] PATTERN_STEP = 16'h9E37;

    reg        recording = 0;
    reg        filling = 0;
    reg        first_line = 0;  // of a job that records nothing, whose end the host waits for
    reg [3:0]  lines_to_skip;
    reg [15:0] delay_line = 0;
    reg        look = 0;
    reg [23:0] rising, falling, pins;

    always @(posedge clk) begin
        if (started) lines_to_skip <= skip_lines;
        else if (line_ended && lines_to_skip != 0) lines_to_skip <= lines_to_skip - 1;

        delay_line <= {delay_line[14:0], sampled && recording && lines_to_skip == 0};
        look       <= delay_line[sample_point[4:1]];

        rising  <= pins_rising;
        falling <= pins_falling;  // has half a clock to get here, so no logic comes first
        pins    <= sample_point[0] ? falling : rising;
    end

    // Choosing one of 24 pins takes two clocks: one in each PMOD, and then the PMOD.
    reg [2:0]  looks;
    reg        looked = 0;
    reg [15:0] takes;
    reg [63:0] candidates;
    reg [1:0]  last = 0;
    integer    i;

    always @(posedge clk) begin
        looked <= look;
        last   <= {last[0], look && looks == last_look};
        if (look) begin
            looks <= looks == last_look ? 0 : looks + 1;
            for (i = 0; i < 16; i = i + 1) begin
                takes[i] <= lanes[8 * i + 5 +: 3] == looks;
                candidates[4 * i +: 4] <= {1'b0, pins[{2'd2, lanes[8 * i +: 3]}],
                                           pins[{2'd1, lanes[8 * i +: 3]}],
                                           pins[{2'd0, lanes[8 * i +: 3]}]};
            end
        end
        if (started) looks <= 0;
    end

    reg [15:0] word;
    reg [15:0] write_address;
    reg        wrote_last = 0;

    wire word_full = last[1];
    wire write = filling || (recording && word_full && !wrote_last);
    assign busy = recording || filling || first_line;

    always @(posedge clk) begin
        if (fill) word <= 0;
        else if (filling) word <= word + PATTERN_STEP;
        else if (looked)
            for (i = 0; i < 16; i = i + 1)
                if (takes[i]) word[i] <= candidates[{i[3:0], lanes[8 * i + 3 +: 2]}];

        if (write) write_address <= write_address + 1;
        wrote_last <= recording && word_full && write_address == last_address;
        if (wrote_last) recording <= 0;
        if (&write_address) filling <= 0;

        if (started || fill) write_address <= 0;
        if (line_ended) first_line <= 0;
        if (started) {recording, first_line} <= {enable, !enable};
        if (fill) filling <= 1;
        if (stop) {recording, first_line} <= 0;
    end

    // The four SPRAMs. They are far apart, so a register stands on each side of them.
    (* ram_style = "huge" *) reg [15:0] memory[0:65535];
    reg        memory_write = 0;
    reg [15:0] memory_address, memory_in, memory_out;

    always @(posedge clk) begin
        memory_write   <= write;
        memory_address <= recording || filling ? write_address : read_address;
        memory_in      <= word;
        if (memory_write) memory[memory_address] <= memory_in;
        else memory_out <= memory[memory_address];
        read_word <= memory_out;
    end
endmodule
