/* An iCEBreaker behind the stand-in's FT2232H: the Verilated gateware, clock by clock.
 *
 * bench.ini's [fpga] section has the bitstream's `clock_mhz`, its `design` ("bridge", "other" or
 * "none"), the fastest SCK at which MISO is still right, `link_mhz`, and the faults of faults.h.
 *
 * Most of the adapter's time goes by in waiting for USB, with nothing new to simulate. So the board
 * keeps its own time, in which no such wait is longer than `usb_wait_us`. */
#include "faults.h"
#include "simulator.h"
#include "standin.h"
#include "wires.h"

#define SCK 0x01
#define MOSI 0x02
#define MISO 0x04
#define SELECT 0x08
#define FLASH_SELECT 0x10
#define CDONE 0x40
#define CRESET 0x80

#define PRESS_NS 1000.0

/* The FPGA stays powered between commands. */
typedef struct {
    FpgaPins pins;
    double adapter_ns; /* the adapter's time when the board's was `now_ns` */
    double now_ns;
    double edge_ns; /* the clock's next */
} Lasting;

static Lasting *lasting;
static char *state_path;
static double clock_hz;
static double half_clock_ns;
static double longest_wait_ns;
static double shortest_bit_ns;
static gboolean is_bridge;
static gboolean is_configured;

static guint16 adapter = 0xffff;
static double release_ns;
static double bit_ns;
static gboolean old_miso;

void standin_target_open(G_GNUC_UNUSED double now_ns)
{
    const char *design = standin_setting("fpga", "design", "bridge");
    is_bridge = g_str_equal(design, "bridge");
    is_configured = !g_str_equal(design, "none");
    clock_hz = standin_number("fpga", "clock_mhz", 54) * 1e6;
    half_clock_ns = 0.5e9 / clock_hz;
    longest_wait_ns = standin_number("fpga", "usb_wait_us", 5) * 1e3;
    shortest_bit_ns = 1e3 / standin_number("fpga", "link_mhz", 31);
    lasting = standin_map("fpga.pins", sizeof *lasting);
    state_path = standin_path("fpga.state");
    faults_open();
    wires_open();
    simulator_configure((guint32)clock_hz);
    if (g_file_test(state_path, G_FILE_TEST_EXISTS))
        simulator_restore(state_path);
}

__attribute__((destructor)) static void save(void)
{
    if (state_path)
        simulator_save(state_path);
}

static void run_until(double adapter_ns)
{
    FpgaPins *pins = &lasting->pins;
    lasting->now_ns += MIN(adapter_ns - lasting->adapter_ns, longest_wait_ns);
    lasting->adapter_ns = adapter_ns;
    for (; lasting->edge_ns <= lasting->now_ns; lasting->edge_ns += half_clock_ns) {
        if (pins->pins_matter)
            pins->pins = wires_sense(lasting->edge_ns);
        pins->button = lasting->edge_ns < release_ns;
        pins->clk = !pins->clk;
        simulator_eval(pins);
        if (pins->clk)
            wires_drive(lasting->edge_ns, pins->levels, pins->driven);
    }
}

double icebreaker_catch_up(double adapter_ns)
{
    run_until(adapter_ns);
    return lasting->now_ns;
}

static void clock_bit(double now_ns, gboolean mosi)
{
    Fault fault = faults_due();
    faults_add_bit(mosi);
    if (fault == FAULT_BUTTON)
        release_ns = lasting->now_ns + PRESS_NS;
    if (fault == FAULT_RESTART)
        simulator_configure((guint32)clock_hz);
    old_miso = lasting->pins.miso;
    bit_ns = now_ns;
    lasting->pins.mosi = mosi != (fault == FAULT_MOSI);
    lasting->pins.sck = fault != FAULT_SCK;
}

void standin_target_drive(double now_ns, guint16 levels, guint16 outputs)
{
    if (~levels & (FLASH_SELECT | CRESET))
        standin_violation(now_ns, "The flash is selected, or the FPGA is held in reset");
    if (!is_configured && outputs & SELECT)
        standin_violation(now_ns, "SPI is driven while the FPGA looks for a bitstream");
    if (outputs & MISO && ~levels & SELECT)
        standin_violation(now_ns, "MISO is driven from both ends");
    if (!is_bridge)
        return;

    run_until(now_ns);
    guint16 changed = levels ^ adapter;
    adapter = levels;
    if (changed & SELECT)
        faults_start_frame();
    lasting->pins.select = !(levels & SELECT);
    if (changed & levels & SCK)
        clock_bit(now_ns, (levels & MOSI) != 0);
    else if (changed & SCK)
        lasting->pins.sck = FALSE;
    if (changed & (SCK | SELECT))
        simulator_eval(&lasting->pins);
}

guint16 standin_target_sense(double now_ns)
{
    guint16 levels = is_configured ? adapter : adapter & ~CDONE;
    if (!is_bridge || adapter & SELECT)
        return levels;
    gboolean miso = now_ns - bit_ns < shortest_bit_ns ? old_miso : lasting->pins.miso;
    return miso != (faults_due() == FAULT_MISO) ? levels | MISO : levels & ~MISO;
}
