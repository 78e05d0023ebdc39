/* Each sensor's clocks, by its datasheet. Times are in ns. */
#include "sensor.h"
#include "standin.h"

#define ROSE(pin) (self->rose >> (pin)&1)
#define FELL(pin) (self->fell >> (pin)&1)
#define HIGH(pin) (self->levels >> (pin)&1)

static void require(const Sensor *self, gboolean holds, const char *rule)
{
    if (!holds)
        standin_violation(self->now_ns, "sensor: %s", rule);
}

static double last_edge_ns(const Sensor *self, int pin)
{
    return ROSE(pin) || FELL(pin) ? self->now_ns : MAX(self->rose_ns[pin], self->fell_ns[pin]);
}

static void require_wait(const Sensor *self, double since_ns, double least_ns, const char *rule)
{
    if (since_ns > 0 && self->now_ns - since_ns < least_ns - 0.01)
        standin_violation(self->now_ns, "sensor: %s: %.1f ns, but at least %.1f are needed", rule,
                          self->now_ns - since_ns, least_ns);
}

/* The lowest rate holds while pixels come out. */
static void check_clock(const Sensor *self, int pin, double min_mhz, double max_mhz, int pixels)
{
    if (!ROSE(pin))
        return;
    require_wait(self, self->rose_ns[pin], 1e3 / max_mhz, "clock period");
    if (self->started && self->pixel > 1 && self->pixel < pixels)
        require(self, (self->now_ns - self->rose_ns[pin]) * min_mhz <= 1e3,
                "the clock is too slow");
}

static double end_exposure(Sensor *self)
{
    double exposure_ns = self->now_ns - self->exposed_since_ns;
    self->exposed_since_ns = self->now_ns;
    return exposure_ns;
}

static void next_pixel(Sensor *self, OutputState output)
{
    self->pixel++;
    sensor_show(self, output);
}

static void tcd1304_shutter(Sensor *self, gboolean transfers)
{
    double period_ns = end_exposure(self);
    require(self, period_ns >= 10000 - 0.01, "the integration time is below 10 µs");
    self->shutter_ns[0] = self->shutter_ns[0] > 0 ? MIN(self->shutter_ns[0], period_ns) : period_ns;
    self->shutter_ns[1] = MAX(self->shutter_ns[1], period_ns);
    if (transfers)
        sensor_start_line(self, period_ns);
}

static void tcd1304(Sensor *self)
{
    enum {
        FM,
        SH,
        ICG
    };
    check_clock(self, FM, 0.8, 4, 3694);
    if (FELL(ICG))
        require(self, !self->started || self->pixel >= 3694, "ICG cut a line short");
    if (ROSE(SH) && !HIGH(ICG)) {
        require_wait(self, last_edge_ns(self, ICG), 100, "ICG to SH");
        require(self, self->now_ns - self->fell_ns[ICG] <= 1000, "SH is late after ICG");
    }
    if (FELL(SH)) {
        require_wait(self, self->rose_ns[SH], 1000, "SH pulse");
        tcd1304_shutter(self, !HIGH(ICG));
    }
    if (ROSE(ICG)) {
        require(self, !HIGH(SH) && HIGH(FM) && !ROSE(FM), "ICG rose with SH high or FM low");
        require_wait(self, last_edge_ns(self, SH), 1000, "SH to ICG");
        next_pixel(self, OUTPUT_VIDEO);
    }
    if (ROSE(FM) && HIGH(ICG) && ++self->clocks % 4 == 0)
        next_pixel(self, OUTPUT_VIDEO);
}

static void ilx511(Sensor *self)
{
    enum {
        CLK,
        ROG
    };
    check_clock(self, CLK, 0, 2, 0);
    require(self, HIGH(ROG) || (HIGH(CLK) && !ROSE(CLK)), "CLK must stay high while ROG is low");
    if (FELL(ROG))
        require(self, !self->started || self->clocks >= 2088, "fewer than 2088 clocks");
    if (ROSE(ROG)) {
        require_wait(self, self->fell_ns[ROG], 3000, "ROG pulse");
        sensor_start_line(self, end_exposure(self));
    }
    if (FELL(CLK)) {
        require_wait(self, last_edge_ns(self, ROG), 1000, "ROG to CLK");
        next_pixel(self, OUTPUT_RESET);
    }
    if (ROSE(CLK)) {
        self->clocks++;
        sensor_show(self, OUTPUT_VIDEO);
    }
}

static void s11639(Sensor *self)
{
    enum {
        CLK,
        ST
    };
    check_clock(self, CLK, 0.2, 10, 2048);
    if (ROSE(ST)) {
        require(self, !self->started || self->clocks >= 2140, "a line of fewer than 2140 clocks");
        self->clocks = 0;
    }
    if (FELL(ST)) {
        double high_ns = self->now_ns - self->rose_ns[ST];
        require(self, self->clocks >= 6, "ST was high for fewer than 6 clocks");
        sensor_start_line(self, high_ns + 48 * high_ns / MAX(self->clocks, 1));
    }
    if (ROSE(CLK)) {
        require_wait(self, last_edge_ns(self, ST), 10, "ST to CLK");
        if (++self->clocks >= 89 && !HIGH(ST))
            next_pixel(self, OUTPUT_VIDEO);
    }
}

static void tcd2905d(Sensor *self)
{
    enum {
        F1,
        F2,
        SH,
        RS,
        CP
    };
    check_clock(self, F1, 0.15, 5, 10878);
    require(self, HIGH(F1) != HIGH(F2), "φ2 must be the opposite of φ1");
    require(self, !HIGH(SH) || HIGH(F1), "φ1 must stay high during SH");
    if (ROSE(SH)) {
        require_wait(self, last_edge_ns(self, F1), 110, "φ1 to SH");
        require(self, !self->started || self->pixel >= 10878, "SH cut a line short");
    }
    if (FELL(SH)) {
        require_wait(self, self->rose_ns[SH], 3000, "SH pulse");
        sensor_start_line(self, end_exposure(self));
    }
    if (FELL(RS))
        next_pixel(self, OUTPUT_INVALID);
    if (ROSE(RS))
        require_wait(self, self->fell_ns[RS], 15, "RS pulse");
    if (ROSE(CP)) {
        require_wait(self, self->fell_ns[CP], 25, "CP pulse");
        require(self, HIGH(RS) && self->fell_ns[CP] > self->fell_ns[RS], "CP must follow RS");
        sensor_show(self, OUTPUT_RESET);
    }
    if (ROSE(F1) || FELL(F1)) {
        require_wait(self, last_edge_ns(self, SH), 800, "SH to φ1");
        require_wait(self, last_edge_ns(self, CP), 10, "CP to φ");
        require(self, !self->started || self->pixel == self->clocks++, "one RS for each φ edge");
        sensor_show(self, OUTPUT_VIDEO);
    }
}

static void cis(Sensor *self)
{
    enum {
        CLK,
        SI
    };
    check_clock(self, CLK, 0, 3, 0);
    if (ROSE(SI) || FELL(SI))
        require_wait(self, FELL(CLK) ? self->now_ns : self->fell_ns[CLK], 25, "SI hold");
    if (FELL(CLK))
        require_wait(self, last_edge_ns(self, SI), 20, "SI setup");
    if (FELL(CLK) && HIGH(SI)) {
        require(self, !self->started || self->pixel >= 1728, "SI came again within a line");
        sensor_start_line(self, end_exposure(self));
    }
    if (ROSE(CLK))
        next_pixel(self, OUTPUT_VIDEO);
}

/* The settling times are assumed. */
const SensorModel sensor_models[] = {
    {"tcd1304", {"FM", "SH", "ICG"}, 32, 3648, -0.6, 150, tcd1304},
    {"ilx511", {"CLK", "ROG"}, 32, 2048, -0.8, 100, ilx511},
    {"s11639", {"CLK", "ST"}, 0, 2048, 2, 60, s11639},
    {"tcd2905d", {"F1", "F2", "SH", "RS", "CP"}, 64, 10800, -2.5, 30, tcd2905d},
    {"cis", {"CLK", "SI"}, 0, 1728, 1, 100, cis},
};
