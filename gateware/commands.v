// The host's frames: command, address, count, `count` words of payload, and a CRC of all that.
// A command takes effect only once its CRC has matched. src/hw/fpga/frame.c has the protocol.
`default_nettype none

module commands #(
    parameter [15:0] VERSION = 1, FEATURES = 0
) (
    input  wire         clk,
    input  wire [31:0]  clock_hz,

    input  wire         idle,
    input  wire         received,
    input  wire [15:0]  rx,
    output reg  [15:0]  tx,

    input  wire         running,
    input  wire         busy,
    output reg  [15:0]  address,
    input  wire [15:0]  memory_word,
    input  wire [15:0]  extra_status,    // status word `address`, from 8 to 15

    output reg  [191:0] settings,        // steady while `busy`
    output reg          step_write = 0,
    output reg  [8:0]   step_address,
    output reg  [79:0]  step,

    output reg          load = 0,        // each for one clock
    output reg          fill = 0,
    output reg          stop = 0
);
    localparam [15:0] MAGIC = 16'hAFEB;
    localparam [15:0] STATUS = 1, READ = 2, LOAD = 3, FILL = 4, STOP = 5;
    localparam [3:0]  SETTINGS_WORDS = 12;
    localparam [2:0]  STEP_WORDS = 5;
    localparam [2:0]  COMMAND = 0, ADDRESS = 1, COUNT = 2, PAYLOAD = 3, CRC_HIGH = 4, CRC_LOW = 5,
                      DONE = 6;

    reg [2:0]  state = COMMAND;
    reg        is_status, is_read, is_load, is_fill, is_stop;
    reg        follows;  // this LOAD must not restart a bridge that has stopped
    reg [15:0] left;
    reg        high_matched;
    reg [15:0] accepted = 0;  // counts the commands that took effect
    reg [15:0] owner = 0;     // the host's tag for the program that is playing

    reg [15:0] status_word;
    always @(posedge clk) if (address[3]) status_word <= extra_status;
    else case (address[2:0])
        0: status_word <= MAGIC;
        1: status_word <= VERSION;
        2: status_word <= clock_hz[31:16];
        3: status_word <= clock_hz[15:0];
        4: status_word <= accepted;
        5: status_word <= owner;
        6: status_word <= {14'b0, busy, running};
        default: status_word <= FEATURES;
    endcase

    // A word takes two clocks: one to choose it and one to act on it. The next is 18 away.
    reg        ready = 0;
    reg [15:0] word;
    reg        is_crc_high, is_crc_low;
    reg        last_word;

    wire [31:0] crc;
    crc32 crc32 (.clk, .clear(idle), .add(ready && state <= PAYLOAD), .word, .crc);

    always @(posedge clk) begin
        ready <= received;
        if (received) begin
            word        <= state != PAYLOAD ? rx : is_status ? status_word
                         : is_read ? memory_word : rx;
            is_crc_high <= rx == crc[31:16];
            is_crc_low  <= rx == crc[15:0];
            last_word   <= state == COUNT ? rx == 0 : left == 1;
        end
    end

    always @(posedge clk) begin
        {load, fill, stop} <= 0;
        if (idle) begin
            state <= COMMAND;
        end else if (ready) begin
            case (state)
                COMMAND: begin
                    is_status <= word == STATUS;
                    is_read   <= word == READ;
                    is_load   <= word == LOAD && !busy;
                    is_fill   <= word == FILL && !busy;
                    is_stop   <= word == STOP;
                    state     <= ADDRESS;
                end
                ADDRESS: begin
                    address <= word;
                    follows <= word[0];
                    state   <= COUNT;
                end
                COUNT: begin
                    left  <= word;
                    state <= last_word ? CRC_HIGH : PAYLOAD;
                end
                PAYLOAD: begin
                    tx      <= word;
                    address <= address + 1;
                    left    <= left - 1;
                    if (last_word) state <= CRC_HIGH;
                end
                CRC_HIGH: begin
                    tx           <= crc[31:16];
                    high_matched <= is_crc_high;
                    state        <= CRC_LOW;
                end
                CRC_LOW: begin
                    tx    <= crc[15:0];
                    state <= DONE;
                    if (high_matched && is_crc_low)
                        {load, fill, stop} <= {is_load && (running || !follows), is_fill, is_stop};
                end
                default: ;
            endcase
        end
        if (load || fill || stop) accepted <= accepted + 1;
        if (load) owner <= settings[191:176];
    end

    // LOAD's payload is the settings and then the steps. Neither is in use until `load`.
    reg [3:0] settings_left;
    reg [2:0] step_left;
    reg       to_settings = 0, to_step = 0;
    wire      loading = received && is_load && state == PAYLOAD;

    always @(posedge clk) begin
        to_settings <= loading && settings_left != 0;
        to_step     <= loading && settings_left == 0;
        step_write  <= to_step && step_left == 1;

        if (to_settings) begin
            settings      <= {settings[175:0], word};
            settings_left <= settings_left - 1;
        end
        if (to_step) begin
            step      <= {step[63:0], word};
            step_left <= step_left == 1 ? STEP_WORDS : step_left - 1;
        end
        if (step_write) step_address <= step_address + 1;

        if (idle) begin
            settings_left <= SETTINGS_WORDS;
            step_left     <= STEP_WORDS;
            step_address  <= 0;
        end
    end
endmodule
