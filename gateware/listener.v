// Records a board that runs by itself, from the start of one of its lines. It has no way to drive
// a pin. src/hw/fpga/listener.c describes its settings and its status.
`default_nettype none

module listener (
    input  wire        clk,
    input  wire [31:0] clock_hz,

    input  wire        sck,
    input  wire        select_n,
    input  wire        mosi,
    output wire        miso,

    input  wire [23:0] pins_rising,   // from registers in the pads
    input  wire [23:0] pins_falling,
    output wire        busy
);
    localparam [7:0] EDGES_BEFORE = 32;  // the record starts this long before the line

    wire        idle, received;
    wire [15:0] rx, tx;

    spi_port spi_port (.clk, .sck, .select_n, .mosi, .miso, .idle, .received, .rx, .tx);

    /* verilator lint_off UNUSEDSIGNAL */  // what only the bridge has a use for
    wire [191:0] settings;
    wire [79:0]  step;
    wire         step_write;
    wire [8:0]   step_address;
    /* verilator lint_on UNUSEDSIGNAL */
    wire         load, fill, stop;
    wire [15:0]  address, memory_word;
    reg  [15:0]  extra_status;
    reg          running = 0;

    commands #(.VERSION(16'h0101)) commands (
        .clk, .clock_hz, .idle, .received, .rx, .tx,
        .running, .busy, .address, .memory_word, .extra_status,
        .settings, .step_write, .step_address, .step, .load, .fill, .stop
    );

    // These outlast a job, so that lines are counted while the next one is being loaded.
    reg [23:0] clock_pin = 0, line_pin = 0;
    reg        line_active = 0, needs_line = 0, started = 0, afresh = 0;
    always @(posedge clk) begin
        started <= load;
        afresh  <= load && step[61];
        if (load) {needs_line, line_active, clock_pin, line_pin} <= {step[63:62], step[47:0]};
        if (load) running <= 1;
        if (stop) running <= 0;
    end

    wire        rose, overrun, runt, found, edge_rises, edge_marked;
    wire [23:0] edge_pins;

    edge_finder edge_finder (
        .clk, .pins_rising, .pins_falling, .clock_pin, .line_pin, .line_active,
        .rose, .overrun, .runt, .found, .edge_rises, .edge_marked, .edge_pins
    );

    (* no_rw_check *) reg [23:0] past[0:255];
    reg [7:0]  newest = EDGES_BEFORE, oldest = 0;
    reg [23:0] past_pins;
    reg        past_found = 0, past_rises, past_marked;

    always @(posedge clk) begin
        if (found) begin
            past[newest] <= edge_pins;
            newest       <= newest + 1;
            oldest       <= oldest + 1;
        end
        past_pins <= past[oldest];
        {past_found, past_rises, past_marked} <= {found, edge_rises, found && edge_marked};
    end

    // Twelve lines hold whole rounds of any pattern of up to four.
    reg [11:0] turn = 1;
    reg [6:0]  warm_up = 0;  // until `past` holds nothing from before the pins were chosen
    reg        wanted, recording = 0, triggered = 0, passing = 0, sampled = 0;
    reg        clocked = 0, lost = 0, glitched = 0;
    reg [15:0] periods;
    reg [23:0] sample;

    always @(posedge clk) begin
        recording <= busy && running && !load && !started;
        wanted    <= recording && warm_up[6] && (|(turn & step[59:48]));
        if (past_found && !warm_up[6]) warm_up <= warm_up + 1;
        if (past_marked) turn <= {turn[10:0], turn[11]};
        if (wanted && (past_marked || !needs_line)) triggered <= 1;
        if (triggered && past_found && !past_rises) passing <= 1;

        sampled <= recording && passing && past_found;
        sample  <= past_pins;
        if (recording && passing && past_found && past_rises) periods <= periods + 1;
        if (rose) clocked <= 1;
        if (recording && overrun && warm_up[6]) lost <= 1;
        if (recording && triggered && runt) glitched <= 1;

        if (started) {wanted, triggered, passing, clocked, lost, glitched, periods} <= 0;
        if (afresh) {warm_up, turn} <= 1;
    end

    wire [15:0] shortest, longest;
    wire [31:0] total;
    reg         metering = 0;
    always @(posedge clk) metering <= recording && triggered;

    clock_meter clock_meter (
        .clk, .clear(started), .enable(metering), .rose, .window(step[79:64]),
        .shortest, .longest, .total
    );

    always @(posedge clk) case (address[2:0])
        0: extra_status <= {11'b0, glitched, lost, triggered, warm_up[6], clocked};
        1: extra_status <= periods;
        2: extra_status <= shortest;
        3: extra_status <= longest;
        4: extra_status <= total[31:16];
        5: extra_status <= total[15:0];
        default: extra_status <= 0;
    endcase

    recorder recorder (
        .clk, .stop, .pins_rising(sample), .pins_falling(24'b0),
        .started, .line_ended(1'b0), .sampled,
        .skip_lines(4'b0), .enable(1'b1), .sample_point(5'b0),
        .last_look({2'b0, settings[152]}),
        .last_address(settings[143:128]),
        .lanes(settings[127:0]),
        .fill, .busy, .read_address(address), .read_word(memory_word)
    );
endmodule
