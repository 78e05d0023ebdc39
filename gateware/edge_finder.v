// Finds the edges of a board's own clock in pins that are sampled twice a clock, and gives one
// pin sample for each: the last before that edge.
`default_nettype none

module edge_finder (
    input  wire        clk,
    input  wire [23:0] pins_rising,   // as at the last rising edge of `clk`
    input  wire [23:0] pins_falling,  // as at the falling edge after it

    input  wire [23:0] clock_pin,     // a mask of one pin
    input  wire [23:0] line_pin,      // likewise, or of none
    input  wire        line_active,   // its level during a line

    output reg         rose = 0,      // for one clock, without the delay that pin samples may have
    output reg         overrun = 0,   // for one clock: an edge was lost
    output reg         runt = 0,      // for one clock: a pulse was only one sample long

    output reg         found = 0,     // rising and falling edges take turns
    output reg         edge_rises,
    output reg         edge_marked,   // a line has started since the edge before
    output reg  [23:0] edge_pins      // with the mark in the place of the clock
);
    // Choosing a pin takes two clocks, and the samples wait for it.
    (* mem2reg *) reg [23:0] first[0:2], second[0:3];
    reg [5:0]  clock_first, clock_second, line_first, line_second;
    reg [2:0]  clock = 0, line = 0;  // three samples in a row, the oldest in bit 0
    integer    i;

    always @(posedge clk) begin
        {first[2], first[1], first[0]} <= {first[1], first[0], pins_rising};
        {second[3], second[2], second[1], second[0]} <=
            {second[2], second[1], second[0], pins_falling};
        for (i = 0; i < 6; i = i + 1) begin
            clock_first[i]  <= |(first[0][4 * i +: 4] & clock_pin[4 * i +: 4]);
            clock_second[i] <= |(second[0][4 * i +: 4] & clock_pin[4 * i +: 4]);
            line_first[i]   <= |(first[0][4 * i +: 4] & line_pin[4 * i +: 4]);
            line_second[i]  <= |(second[0][4 * i +: 4] & line_pin[4 * i +: 4]);
        end
        clock <= {|clock_second, |clock_first, clock[2]};
        line  <= {|line_second == line_active, |line_first == line_active, line[2]};
    end

    wire [1:0] rises = clock[2:1] & ~clock[1:0];
    wire [1:0] falls = ~clock[2:1] & clock[1:0];
    wire [1:0] starts = line[2:1] & ~line[1:0];

    // The mark keeps a line pulse that comes and goes while the clock stands still.
    reg  mark = 0;
    reg  changed = 0;  // between the two samples before `clock[1]`
    wire later_mark = starts[0] || (mark && !rises[0] && !falls[0]);

    // One clock can hold both edges, so each kind waits in a register of its own.
    reg [24:0] at_rise, at_fall;
    reg        rise_waits = 0, fall_waits = 0, rise_next = 0;
    wire       take_rise = rise_waits && rise_next;
    wire       take_fall = fall_waits && !rise_next;
    wire [24:0] taken = rise_next ? at_rise : at_fall;

    always @(posedge clk) begin
        mark <= starts[1] || (later_mark && !rises[1] && !falls[1]);
        if (|rises) at_rise <= clock[1] ? {mark, second[3]} : {later_mark, first[2]};
        if (|falls) at_fall <= clock[1] ? {later_mark, first[2]} : {mark, second[3]};
        rise_waits <= |rises || (rise_waits && !rise_next);
        fall_waits <= |falls || (fall_waits && rise_next);
        if (take_rise || take_fall) rise_next <= !rise_next;
        else if (!rise_waits && !fall_waits) rise_next <= !clock[0];

        rose    <= |rises;
        changed <= rises[1] || falls[1];
        runt    <= clock[1] != clock[0] && (changed || clock[2] != clock[1]);
        overrun <= (|rises && rise_waits && !rise_next) || (|falls && fall_waits && rise_next);

        found       <= take_rise || take_fall;
        edge_rises  <= rise_next;
        edge_marked <= taken[24];
        edge_pins   <= (taken[23:0] & ~clock_pin) | ({24{taken[24]}} & clock_pin);
    end
endmodule
