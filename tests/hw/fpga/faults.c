#include "faults.h"

#include "standin.h"

#define HEADER_BITS 48
#define REPLY_START 80
#define CRC_POLYNOMIAL 0x04c11db7U

static struct {
    Fault fault;
    guint command;
    guint count;
    guint bit;
    guint times;
} plan;

static guint64 header;
static guint n_bits;
static guint32 crc_change; /* a CRC is linear, so this is the CRC of the forged bit alone */

void faults_open(void)
{
    static const char *const names[] = {"none", "miso",   "mosi",   "forged",
                                        "sck",  "button", "restart"};
    for (guint i = 0; i < G_N_ELEMENTS(names); i++)
        if (g_str_equal(standin_setting("fpga", "fault", "none"), names[i]))
            plan.fault = (Fault)i;
    plan.command = (guint)standin_number("fpga", "fault_command", 0);
    plan.count = (guint)standin_number("fpga", "fault_count", 0);
    plan.bit = (guint)standin_number("fpga", "fault_bit", HEADER_BITS);
    plan.times = (guint)standin_number("fpga", "fault_times", 1);
}

void faults_start_frame(void)
{
    header = 0;
    n_bits = 0;
    crc_change = 0;
}

/* Within the header, only the command is known so far. */
static Fault planned(void)
{
    if (n_bits != plan.bit || plan.times == 0 || n_bits < 16)
        return FAULT_NONE;
    guint command = (guint)(header >> (MIN(n_bits, HEADER_BITS) - 16));
    gboolean long_enough = n_bits < HEADER_BITS || (header & 0xffff) >= plan.count;
    return command == plan.command && long_enough ? plan.fault : FAULT_NONE;
}

static gboolean is_in_crc(void)
{
    return n_bits >= REPLY_START + 16 * (header & 0xffff);
}

Fault faults_due(void)
{
    gboolean flips = planned() == FAULT_FORGED || (is_in_crc() && crc_change >> 31);
    return flips ? FAULT_MISO : planned();
}

void faults_add_bit(gboolean mosi)
{
    gboolean feeds_back = planned() == FAULT_FORGED || (!is_in_crc() && crc_change >> 31);
    crc_change = crc_change << 1 ^ (feeds_back ? CRC_POLYNOMIAL : 0);
    if (planned() != FAULT_NONE)
        plan.times--;
    if (n_bits++ < HEADER_BITS)
        header = header << 1 | (mosi ? 1 : 0);
}
