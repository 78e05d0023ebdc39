// Plays a pin program: some steps once, then one line for ever. There are two banks. The host
// fills the one that is not playing, which takes over without a gap when a round of lines ends.
`default_nettype none

module player (
    input  wire        clk,
    input  wire        stop,

    input  wire        step_write,
    input  wire [8:0]  step_address,
    input  wire        step_samples,   // sample the pins as this step ends
    input  wire        step_repeats,   // go back to `step_target`, `step_count` times
    input  wire        step_ends_line, // always go back to `step_target`
    input  wire        step_outer,     // the repeat holds others; the step before says so too
    input  wire        step_jumps,     // go on at `step_target`, within the line
    input  wire [8:0]  step_target,
    input  wire [15:0] step_count,     // the step before must hold the same
    input  wire [23:0] step_driven,
    input  wire [23:0] step_levels,

    input  wire        load,
    input  wire [7:0]  new_last_clock, // clocks in a step, less one
    input  wire [3:0]  new_last_line,  // lines in a round, less one
    output reg         pending = 0,
    output reg         running = 0,

    output reg         started = 0,    // each for one clock
    output reg         line_ended = 0,
    output reg         sampled = 0,

    output wire [23:0] driven,
    output reg  [23:0] levels
);
    reg [7:0] last_clock = 0;
    reg [7:0] clocks_left = 0;
    reg       tick = 0;  // the step's last clock

    // The step that is playing
    reg        bank = 0;
    reg [8:0]  index = 0;
    reg        samples, repeats, ends_line, outer, leaves;
    reg [8:0]  target;
    reg [15:0] count;

    // These two are decided ahead, so a repeat needs at least two steps, and a line four.
    reg repeat_again;
    reg may_start = 0;

    wire       start = may_start && (ends_line || !running);
    wire       back = leaves || (repeats && repeat_again);
    wire [9:0] next = start ? {!bank, 9'd0} : {bank, back ? target : index + 9'd1};

    // A job's first step already has its own length, or a change of it would make a runt.
    wire [7:0] next_last_clock = start ? new_last_clock : last_clock;
    reg        new_is_one_clock = 1;

    always @(posedge clk) begin
        if (tick) last_clock <= next_last_clock;
        new_is_one_clock <= new_last_clock == 0;
        clocks_left      <= tick ? next_last_clock : clocks_left - 1;
        tick <= !tick ? clocks_left == 1 : start ? new_is_one_clock : last_clock == 0;
    end

    (* no_rw_check *) reg [29:0] flow[0:1023];
    (* no_rw_check *) reg [47:0] pins[0:1023];
    reg [23:0] wants_driven;

    always @(posedge clk) begin
        if (step_write) begin
            flow[{!bank, step_address}] <=
                {step_samples, step_repeats, step_ends_line, step_outer,
                 step_ends_line || step_jumps, step_target, step_count};
            pins[{!bank, step_address}] <= {step_driven, step_levels};
        end
        if (tick) begin
            {samples, repeats, ends_line, outer, leaves, target, count} <= flow[next];
            {bank, index} <= next;
        end
        {wants_driven, levels} <= pins[{bank, index}];
    end

    reg [15:0] repeated = 0, outer_repeated = 0;
    reg [3:0]  lines_left = 0;  // in this round, after this one
    reg [3:0]  last_line;
    reg        driving = 0;
    assign driven = driving ? wants_driven : 24'b0;

    always @(posedge clk) begin
        repeat_again <= outer ? outer_repeated != count : repeated != count;
        if (!running) {repeated, outer_repeated} <= 0;
        else if (tick && repeats && outer) outer_repeated <= repeat_again ? outer_repeated + 1 : 0;
        else if (tick && repeats) repeated <= repeat_again ? repeated + 1 : 0;

        started    <= tick && start;
        line_ended <= tick && running && ends_line;
        sampled    <= tick && running && samples;

        if (started) last_line <= new_last_line;
        if (started) lines_left <= new_last_line;
        else if (line_ended) lines_left <= lines_left == 0 ? last_line : lines_left - 1;
        may_start <= pending && !started && (lines_left == 0 || !running);

        if (load) pending <= 1;
        if (started) pending <= 0;
        if (tick && start) running <= 1;
        if (stop) {pending, may_start, running} <= 0;
        driving <= running;
    end
endmodule
