// Times the periods of a board's clock, in clocks of our own.
`default_nettype none

module clock_meter (
    input  wire        clk,
    input  wire        clear,
    input  wire        enable,
    input  wire        rose,
    input  wire [15:0] window,    // how many periods go into `longest` and `total`

    output reg  [15:0] shortest,  // of all periods
    output reg  [15:0] longest,
    output reg  [31:0] total
);
    reg        complete;  // that many have passed
    reg        began, full, ended, compared, shorter, longer, counts, carry;
    reg [15:0] clocks, period, left;

    always @(posedge clk) begin
        full <= !rose && &clocks[15:2];
        if (rose) clocks <= 1;
        else if (!full) clocks <= clocks + 1;
        if (rose) period <= clocks;
        if (rose && enable) began <= 1;

        // A period lasts two clocks at least: one to compare it, and one to keep it.
        ended    <= rose && enable && began;
        compared <= ended;
        shorter  <= period < shortest;
        longer   <= period > longest && !complete;
        if (compared && shorter) shortest <= period;
        if (compared && longer) longest <= period;

        counts <= began && enable;
        carry  <= counts && !complete && &total[15:0];
        if (counts && !complete) total[15:0] <= total[15:0] + 1;
        if (carry) total[31:16] <= total[31:16] + 1;
        if (ended) left <= left - 1;
        if (ended && left == 1) complete <= 1;

        if (clear) begin
            {began, ended, compared, counts, carry, complete, longest, total} <= 0;
            shortest <= 16'hFFFF;
            left     <= window;
        end
    end
endmodule
