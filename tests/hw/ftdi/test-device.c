/* What only a program that keeps running meets: reconnecting, going on after a cancelled capture,
 * and changing many registers at once. Each case has a process and a stand-in bench of its own. */
#include "hw/device.h"
#include "hw/ftdi/mpsse.h"
#include "hw/selftest/selftest.h"
#include "tests/scratch-home.h"

#define CAMERA                                                                                     \
    "[wires]\nADBUS0=SCLK\nADBUS1=SI\nADBUS2=SO\nADBUS3=CE\nADBUS4=RESET\n[board]\nchip=lm98501\n"
#define SCANNER                                                                                    \
    "[wires]\nADBUS4=MCLK\nADBUS5=SampCLK\nADBUS6=NewLine\nACBUS0=D0\nACBUS1=D1\nACBUS2="          \
    "D2\nACBUS3=D3\nACBUS4=D4\nACBUS5=D5\n[board]\nchip=lm9820\n"
#define ADAPTER "[adapter0]\ntype=FT232H\nserial=FT01\n"

typedef struct {
    const char *path;
    const char *bench;
    GTestFunc run;
} Case;

static char *bench_file(const char *name)
{
    return g_build_filename(g_get_user_cache_dir(), name, NULL);
}

static void run_case(gconstpointer data)
{
    const Case *test = data;
    if (!g_test_subprocess()) {
        g_test_trap_subprocess(NULL, 0, G_TEST_SUBPROCESS_INHERIT_STDERR);
        g_test_trap_assert_passed();
        return;
    }
    g_autofree char *settings = bench_file("bench.ini");
    g_autofree char *input = bench_file("input");
    g_autofree char *violations = bench_file("violations");
    g_assert_true(g_file_set_contents(settings, test->bench, -1, NULL));
    g_assert_true(g_file_set_contents(input, "sequence\n", -1, NULL));
    g_setenv("AFE_STANDIN", g_get_user_cache_dir(), TRUE);
    test->run();
    g_autofree char *broken = NULL;
    g_file_get_contents(violations, &broken, NULL, NULL);
    g_assert_cmpstr(broken, ==, NULL);
}

static AfeDevice *open_module(const char *id)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(AfeChip) chip = afe_chip_load(id, NULL);
    AfeDevice *device = afe_device_open(chip, &(AfeDeviceOptions){.name = "ftdi"}, NULL, &error);
    g_assert_no_error(error);
    return device;
}

static guint on_chip(guint address)
{
    g_autofree char *path = bench_file("chip0");
    g_autofree char *state = NULL;
    g_assert_true(g_file_get_contents(path, &state, NULL, NULL));
    return (guint8)state[address];
}

/* The LM9820 converts a red, a green and a blue line in turn. */
static void check_capture(AfeDevice *device)
{
    g_autoptr(AfeCapture) capture =
        afe_device_capture(device, &(AfeCaptureRequest){2, 20, FALSE}, NULL, NULL);
    g_assert_nonnull(capture);
    for (guint i = 0; i < 40; i++)
        g_assert_cmpuint(capture->samples[i], ==, i / 20 << 10 | 37 * (i % 20));
}

static void reconnects(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(AfeDevice) device = open_module("lm9820");
    g_assert_true(afe_device_write(device, 2, 9, NULL));
    g_assert_null(afe_device_capture(device, &(AfeCaptureRequest){1, 60000, FALSE}, NULL, &error));
    g_assert_error(error, AFE_ERROR, AFE_ERROR_DEVICE);
    g_assert_false(afe_device_write(device, 2, 10, NULL));
    g_assert_cmpuint(afe_device_registers(device)->value[2], ==, 9);

    g_clear_pointer(&device, afe_device_free);
    device = open_module("lm9820");
    g_assert_cmpuint(afe_device_registers(device)->value[2], ==, 9);
    check_capture(device);
}

static gpointer cancel_soon(gpointer cancellable)
{
    g_usleep(30 * G_TIME_SPAN_MILLISECOND);
    g_cancellable_cancel(cancellable);
    return NULL;
}

static void goes_on_after_cancelling(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(AfeDevice) device = open_module("lm9820");
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    GThread *thread = g_thread_new("cancel", cancel_soon, cancellable);
    g_assert_null(
        afe_device_capture(device, &(AfeCaptureRequest){300, 65536, FALSE}, cancellable, &error));
    g_thread_join(thread);
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    g_assert_true(afe_device_write(device, 3, 17, NULL));
    g_assert_cmpuint(on_chip(3), ==, 17);
    check_capture(device);
}

static void selftest_restores_when_cancelled(void)
{
    g_autoptr(AfeDevice) device = open_module("lm9820");
    g_assert_true(afe_device_write(device, 4, 33, NULL));
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_cancellable_cancel(cancellable);
    g_assert_null(afe_selftest_device(device, cancellable, NULL));
    g_assert_cmpuint(on_chip(4), ==, 33);
}

static void applies_around_locks(void)
{
    g_autoptr(AfeDevice) device = open_module("lm98501");
    AfeRegisters wanted = *afe_device_registers(device);
    wanted.value[4] = 11;
    g_assert_true(afe_device_apply(device, &wanted, NULL));
    g_assert_cmpuint(afe_device_registers(device)->value[4], ==, 0);

    wanted.value[12] = 0x46;
    g_assert_true(afe_device_apply(device, &wanted, NULL));
    g_assert_cmpuint(on_chip(4), ==, 11);

    wanted.value[4] = 22;
    wanted.value[12] = 0x4e;
    g_assert_true(afe_device_apply(device, &wanted, NULL));
    g_assert_cmpuint(on_chip(4), ==, 22);
    g_assert_cmpuint(on_chip(12), ==, 0x4e);
}

static void marks_a_mismatch(void)
{
    g_autoptr(AfeDevice) device = open_module("lm98501");
    g_assert_false(afe_device_write(device, 0, 0x03, NULL));
    g_assert_true(afe_device_mismatched(device, 0));
    g_assert_cmpuint(afe_device_registers(device)->value[0], ==, 0x02);
    g_assert_true(afe_device_write(device, 0, 0x04, NULL));
    g_assert_false(afe_device_mismatched(device, 0));
}

/* Far more than the adapter's buffers hold, in both directions. Nothing drives the input. */
static void shifts_any_length(void)
{
    enum {
        SIZE = 70000
    };
    AfeMpsse *mpsse = afe_mpsse_open(&(AfeMpsseRequest){.scheme = "ftdi", .serial = ""}, NULL);
    g_assert_cmpfloat(afe_mpsse_set_clock(mpsse, 14e6), ==, 10e6);
    g_autofree guint8 *out = g_malloc0(SIZE);
    afe_mpsse_set_pins(mpsse, 0x08, 0x0b);
    afe_mpsse_shift(mpsse, out, 3000, TRUE);
    afe_mpsse_shift(mpsse, NULL, SIZE, TRUE);
    afe_mpsse_shift(mpsse, out, SIZE, FALSE);
    afe_mpsse_read_pins(mpsse, 0x01);
    g_autoptr(GBytes) replies = afe_mpsse_run(mpsse, NULL, NULL);
    gsize size = 0;
    const guint8 *bytes = g_bytes_get_data(replies, &size);
    g_assert_cmpuint(size, ==, 3000 + SIZE + 1);
    g_assert_cmphex(bytes[size - 2], ==, 0xff);
    g_assert_cmphex(bytes[size - 1] & 0x0f, ==, 0x0c);
    g_assert_true(afe_mpsse_close(mpsse, NULL));
}

int main(int argc, char **argv)
{
    static const Case cases[] = {
        {"/device/reconnects", SCANNER ADAPTER "fault=unplugged\nfault_after=100000\n", reconnects},
        {"/device/goes-on-after-cancelling", SCANNER ADAPTER "write_us=1000\n",
         goes_on_after_cancelling},
        {"/device/selftest-restores-when-cancelled", SCANNER ADAPTER,
         selftest_restores_when_cancelled},
        {"/device/applies-around-locks", CAMERA ADAPTER, applies_around_locks},
        {"/device/marks-a-mismatch", CAMERA "dead_bits=1\n" ADAPTER, marks_a_mismatch},
        {"/mpsse/shifts-any-length", CAMERA ADAPTER, shifts_any_length},
    };
    g_test_init(&argc, &argv, NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
        g_test_add_data_func(cases[i].path, &cases[i], run_case);
    return scratch_home_run_tests();
}
