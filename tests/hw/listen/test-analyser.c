/* What only a USB analyser does, played by libsigrok's demo driver with single calls replaced. */
#include "hw/device.h"
#include "hw/sigrok/library.h"

#include <string.h>

#define DEMO "sigrok:demo:logic_channels=16,pattern=graycode"
#define PINS "data=D2..D11,CLK=D1,BOL=D12"
#define NO_CLOCK "data=D0..D9,CLK=none,BOL=none"

static AfeSigrok real, *calls;
static AfeChip *chip;
static guint64 chosen_hz;

static AfeDevice *open_demo(const char *name, const char *pins, double clock_hz, GError **error)
{
    AfeDeviceOptions options = {.name = name, .pins = pins, .clock_hz = clock_hz};
    return afe_device_open(chip, &options, NULL, error);
}

static void check_refused(const char *name, const char *pins, int code, const char *message)
{
    g_autoptr(GError) error = NULL;
    g_assert_null(open_demo(name, pins, 0, &error));
    g_assert_error(error, AFE_ERROR, code);
    g_assert_nonnull(strstr(error->message, message));
}

static int end_early(const struct sr_dev_inst *device, const struct sr_channel_group *group,
                     uint32_t key, GVariant *value)
{
    if (key != SR_CONF_LIMIT_SAMPLES)
        return real.config_set(device, group, key, value);
    g_variant_unref(value);
    return real.config_set(device, group, key, g_variant_new_uint64(1000));
}

static void test_early_end(void)
{
    *calls = real;
    calls->config_set = end_early;
    check_refused(DEMO ",samplerate=80m", PINS, AFE_ERROR_DEVICE, "lost samples, and gave 1000 of");
}

static int never_end(const struct sr_dev_inst *device, const struct sr_channel_group *group,
                     uint32_t key, GVariant *value)
{
    if (key != SR_CONF_LIMIT_SAMPLES)
        return real.config_set(device, group, key, value);
    g_variant_unref(value);
    return SR_OK;
}

static int deliver_nothing(G_GNUC_UNUSED struct sr_session *session,
                           G_GNUC_UNUSED sr_datafeed_callback callback, G_GNUC_UNUSED void *data)
{
    return SR_OK;
}

static void test_silence(void)
{
    *calls = real;
    calls->config_set = never_end;
    calls->session_datafeed_callback_add = deliver_nothing;
    check_refused(DEMO ",samplerate=1m", PINS, AFE_ERROR_DEVICE, "lost samples, and gave 0 of");
}

static int list_rates(const struct sr_dev_driver *driver, const struct sr_dev_inst *device,
                      const struct sr_channel_group *group, uint32_t key, GVariant **value)
{
    if (key != SR_CONF_SAMPLERATE)
        return real.config_list(driver, device, group, key, value);
    *value = g_variant_ref_sink(g_variant_new_parsed(
        "{'samplerates': <@at [1000000, 24000000, 8000000, 16000000, 12000000]>}"));
    return SR_OK;
}

static int note_rate(const struct sr_dev_inst *device, const struct sr_channel_group *group,
                     uint32_t key, GVariant *value)
{
    if (key == SR_CONF_SAMPLERATE)
        chosen_hz = g_variant_get_uint64(value);
    return real.config_set(device, group, key, value);
}

/* The demo's clock follows its sample rate, so it is not the stated one, and opening fails. */
static guint64 rate_for(double clock_hz)
{
    chosen_hz = 0;
    calls->config_set = note_rate;
    afe_device_free(open_demo(DEMO, PINS, clock_hz, NULL));
    return chosen_hz;
}

static void test_rate_from_list(void)
{
    *calls = real;
    calls->config_list = list_rates;
    g_assert_cmpuint(rate_for(2e6), ==, 12000000);
    g_assert_cmpuint(rate_for(1.6e6), ==, 8000000);
    g_assert_cmpuint(rate_for(5e6), ==, 24000000);
}

static void test_rate_from_range(void)
{
    *calls = real;
    g_assert_cmpuint(rate_for(2e6), ==, 10000000);
}

static int claim_external_clock(const struct sr_dev_driver *driver,
                                const struct sr_dev_inst *device,
                                const struct sr_channel_group *group, uint32_t key,
                                GVariant **value)
{
    if (key != SR_CONF_EXTERNAL_CLOCK)
        return real.config_get(driver, device, group, key, value);
    *value = g_variant_ref_sink(g_variant_new_boolean(TRUE));
    return SR_OK;
}

static void test_external_clock(void)
{
    *calls = real;
    calls->config_get = claim_external_clock;
    check_refused(DEMO, PINS, AFE_ERROR_INPUT, "CLK=none and the key external_clock=on");

    g_autoptr(AfeDevice) device = open_demo(DEMO ",samplerate=1m", NO_CLOCK, 0, NULL);
    g_autoptr(AfeCapture) capture =
        afe_device_capture(device, &(AfeCaptureRequest){.lines = 1, .pixels = 200}, NULL, NULL);
    /* Neighbours in a Gray code differ in one bit, unless a sample is repeated or skipped. */
    for (gsize i = 1; i < capture->pixels; i++)
        g_assert_cmpint(__builtin_popcount(capture->samples[i] ^ capture->samples[i - 1]), <=, 1);
    g_assert_cmpint(capture->samples[0], !=, capture->samples[1]);
    g_assert_true(isnan(capture->sample_rate_hz));
    check_refused(DEMO, NO_CLOCK, AFE_ERROR_DEVICE, "Another logic analyser is open");
    g_clear_pointer(&device, afe_device_free);

    calls->config_set = never_end;
    calls->session_datafeed_callback_add = deliver_nothing;
    check_refused(DEMO ",samplerate=1m", NO_CLOCK, AFE_ERROR_DEVICE, "There is no clock");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    calls = (AfeSigrok *)afe_sigrok_load(NULL);
    real = *calls;
    g_autoptr(AfeChip) loaded = chip = afe_chip_load("lm98501", NULL);
    g_test_add_func("/analyser/early-end", test_early_end);
    g_test_add_func("/analyser/silence", test_silence);
    g_test_add_func("/analyser/rate-from-list", test_rate_from_list);
    g_test_add_func("/analyser/rate-from-range", test_rate_from_range);
    g_test_add_func("/analyser/external-clock", test_external_clock);
    return g_test_run();
}
