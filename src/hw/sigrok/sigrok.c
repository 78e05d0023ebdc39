/* Each burst is one acquisition, with no trigger, since not every analyser has one. Some deliver
 * only when their buffer is full, so an acquisition starts short, and grows if it must. */
#include "hw/sigrok/sigrok.h"

#include "base/i18n.h"
#include "hw/sigrok/analyser.h"
#include "hw/sigrok/sampler.h"

#include <string.h>

#define MAX_BITS 64
#define MOST_EDGES (1 << 20)
#define SAMPLES_PER_PERIOD 5
#define LEAST_SAMPLES 4096
#define FIRST_S 0.02
#define GROWTH 16
#define WATCH_MS 20
/* How much longer than its samples last an analyser may stay silent. */
#define SILENCE_S 0.7
/* fx2lafw lists 24 MHz, but streams only half that from more than eight channels. */
#define FX2_WIDE_HZ 12e6

typedef struct {
    AfeTap tap;
    AfeAnalyser analyser;
    GPtrArray *probes; /* the logic channels' names */
    guint bits[AFE_MAX_PINS];
    double rate_hz;
    double samples_per_edge; /* 0 until a clock has been seen */
    guint64 line_edges;

    /* Of the acquisition that runs. */
    AfePinSampler sampler;
    struct sr_session *session;
    GCancellable *cancellable;
    double silence_s;
    gint64 asked_us, heard_us;
    guint64 received;
    gboolean stopped, silent, broken;
} Sigrok;

static double seconds_since(gint64 then_us)
{
    return (double)(g_get_monotonic_time() - then_us) / G_USEC_PER_SEC;
}

static void stop(Sigrok *sigrok)
{
    if (!sigrok->stopped)
        sigrok->analyser.sr->session_stop(sigrok->session);
    sigrok->stopped = TRUE;
}

/* Time passes between two frames, so only the first is taken. */
static void on_packet(G_GNUC_UNUSED const struct sr_dev_inst *device,
                      const struct sr_datafeed_packet *packet, void *data)
{
    Sigrok *sigrok = data;
    const struct sr_datafeed_logic *logic = packet->payload;
    if (packet->type == SR_DF_FRAME_END)
        stop(sigrok);
    if (packet->type != SR_DF_LOGIC || sigrok->stopped || logic->unitsize == 0)
        return;
    sigrok->broken |= logic->length % logic->unitsize != 0 ||
                      g_bit_storage(sigrok->sampler.mask) > 8U * logic->unitsize;
    sigrok->received += logic->length / logic->unitsize;
    afe_pin_sampler_add(&sigrok->sampler, logic->data, logic->length / logic->unitsize,
                        logic->unitsize);
    sigrok->heard_us = g_get_monotonic_time();
    /* The samples may come more slowly than they were taken. */
    const AfeBurst *burst = sigrok->sampler.burst;
    gboolean alive = burst->lines > 0 || burst->pixels > 0;
    if (afe_burst_is_over(burst) ||
        (!alive && seconds_since(sigrok->asked_us) > AFE_TAP_PATIENCE_S))
        stop(sigrok);
}

static gboolean watch(gpointer data)
{
    Sigrok *sigrok = data;
    sigrok->silent |= !sigrok->stopped && seconds_since(sigrok->heard_us) > sigrok->silence_s;
    if (sigrok->silent || g_cancellable_is_cancelled(sigrok->cancellable))
        stop(sigrok);
    return G_SOURCE_CONTINUE;
}

static int run_session(Sigrok *sigrok)
{
    const AfeSigrok *sr = sigrok->analyser.sr;
    g_autoptr(GMainContext) context = g_main_context_new();
    g_autoptr(GSource) timer = g_timeout_source_new(WATCH_MS);
    g_source_set_callback(timer, watch, sigrok, NULL);
    g_source_attach(timer, context);
    g_main_context_push_thread_default(context);
    int status = sr->session_dev_add(sigrok->session, sigrok->analyser.device);
    if (status == SR_OK)
        status = sr->session_datafeed_callback_add(sigrok->session, on_packet, sigrok);
    if (status == SR_OK)
        status = sr->session_start(sigrok->session);
    sigrok->heard_us = g_get_monotonic_time();
    while (status == SR_OK && sr->session_is_running(sigrok->session) > 0)
        g_main_context_iteration(context, TRUE);
    g_main_context_pop_thread_default(context);
    g_source_destroy(timer);
    return status;
}

static gboolean acquire(Sigrok *sigrok, AfeBurst *burst, guint64 samples, GError **error)
{
    const AfeAnalyser *analyser = &sigrok->analyser;
    const AfeSigrok *sr = analyser->sr;
    gboolean clocked = isnan(sigrok->tap.sample_period_s);
    afe_pin_sampler_start(&sigrok->sampler, &sigrok->tap, sigrok->bits, burst);
    sigrok->silence_s =
        clocked ? AFE_TAP_PATIENCE_S : (double)samples / sigrok->rate_hz + SILENCE_S;
    sigrok->received = 0;
    sigrok->stopped = sigrok->silent = sigrok->broken = FALSE;
    int status = sr->config_set(analyser->device, NULL, SR_CONF_LIMIT_SAMPLES,
                                g_variant_new_uint64(samples));
    if (status == SR_OK)
        status = sr->session_new(analyser->context, &sigrok->session);
    if (status == SR_OK) {
        status = run_session(sigrok);
        sr->session_destroy(sigrok->session);
    }
    if (!afe_analyser_check(analyser, status, error) ||
        g_cancellable_set_error_if_cancelled(sigrok->cancellable, error))
        return FALSE;
    if (sigrok->silent && clocked)
        return afe_tap_fail_no_clock(&sigrok->tap, sigrok->tap.chip->timing.clock, error);
    if (sigrok->silent || sigrok->broken || (!sigrok->stopped && sigrok->received < samples))
        return afe_fail(error, AFE_ERROR_DEVICE,
                        _("%s: The analyser lost samples, and gave %llu of %llu. Lower its "
                          "samplerate, or give it a USB port of its own."),
                        sigrok->tap.name, (unsigned long long)sigrok->received,
                        (unsigned long long)samples);
    afe_pin_sampler_finish(&sigrok->sampler);
    return TRUE;
}

static gboolean has_enough(const AfeBurst *burst, guint64 edges)
{
    return afe_burst_is_over(burst) || (burst->starts > 0 && burst->lines == 0 &&
                                        burst->bus.edges - burst->start_edge >= edges);
}

static void learn(Sigrok *sigrok, const AfeBurst *burst)
{
    if (burst->bus.edges > 0)
        sigrok->samples_per_edge = (double)sigrok->sampler.samples / (double)burst->bus.edges;
    sigrok->line_edges = MAX(sigrok->line_edges, burst->line_edges);
}

static gboolean fail_stalled(Sigrok *sigrok, const AfeBurst *burst, GError **error)
{
    AfeTap *tap = &sigrok->tap;
    const AfeTiming *timing = &tap->chip->timing;
    if (burst->bus.edges == 0 || burst->starts > 0 ||
        sigrok->sampler.last_edge < sigrok->sampler.samples / 2)
        return afe_tap_fail_no_clock(tap, timing->clock, error);
    if (timing->cycle_pin != timing->clock && isnan(burst->bus.cycle_start_time))
        return afe_tap_fail_no_clock(tap, timing->cycle_pin, error);
    return afe_tap_fail_no_line(tap, error);
}

static gboolean sigrok_record(AfeTap *tap, AfeBurst *burst, guint64 edges,
                              GCancellable *cancellable, GError **error)
{
    Sigrok *sigrok = (Sigrok *)tap;
    sigrok->cancellable = cancellable;
    sigrok->asked_us = g_get_monotonic_time();
    double samples = 1.25 * (double)(edges + sigrok->line_edges) * sigrok->samples_per_edge;
    if (samples == 0)
        samples = FIRST_S * sigrok->rate_hz;
    for (double most_s = AFE_TAP_PATIENCE_S;;) {
        samples = fmin(fmax(samples, LEAST_SAMPLES), most_s * sigrok->rate_hz);
        if (!acquire(sigrok, burst, (guint64)ceil(samples), error))
            return FALSE;
        learn(sigrok, burst);
        gboolean was_longest = samples >= most_s * sigrok->rate_hz;
        if (has_enough(burst, edges) ||
            (burst->lines > 0 && (was_longest || burst->wanted.round_lines == 1)))
            return TRUE;
        /* A board that is alive gets the time for a line's wait and a whole line. */
        gboolean alive = burst->starts > 0 && burst->pixels > 0;
        most_s =
            alive ? 2 * AFE_TAP_PATIENCE_S : AFE_TAP_PATIENCE_S - seconds_since(sigrok->asked_us);
        if (alive ? samples >= most_s * sigrok->rate_hz : was_longest || most_s < FIRST_S)
            return fail_stalled(sigrok, burst, error);
        samples *= GROWTH;
    }
}

static gboolean map_channels(Sigrok *sigrok, const char *pins, GError **error)
{
    const AfeSigrok *sr = sigrok->analyser.sr;
    g_autoptr(GPtrArray) logic = g_ptr_array_new();
    for (GSList *each = sr->dev_inst_channels_get(sigrok->analyser.device); each;
         each = each->next) {
        struct sr_channel *channel = each->data;
        sr->dev_channel_enable(channel, FALSE);
        if (channel->type == SR_CHANNEL_LOGIC && channel->index < MAX_BITS) {
            g_ptr_array_add(logic, channel);
            g_ptr_array_add(sigrok->probes, channel->name);
        }
    }
    g_ptr_array_add(sigrok->probes, NULL);
    if (!afe_tap_map_pins(&sigrok->tap, (const char *const *)sigrok->probes->pdata, pins, NULL,
                          error))
        return FALSE;
    for (int pin = 0; pin < AFE_MAX_PINS; pin++) {
        /* Some drivers count the enabled channels, and take them to be the first. */
        for (int probe = 0; probe <= sigrok->tap.map.probe[pin]; probe++) {
            struct sr_channel *channel = logic->pdata[probe];
            sigrok->bits[pin] = (guint)channel->index;
            sr->dev_channel_enable(channel, TRUE);
        }
    }
    return TRUE;
}

static gboolean choose_rate(Sigrok *sigrok, double clock_hz, GError **error)
{
    const AfeAnalyser *analyser = &sigrok->analyser;
    guint top = 0;
    for (guint pin = 0; pin < AFE_MAX_PINS; pin++)
        top = MAX(top, sigrok->bits[pin]);
    gboolean wide = top >= 8 && g_str_equal(analyser->driver->name, "fx2lafw");
    double wanted_hz = SAMPLES_PER_PERIOD * (clock_hz > 0 ? clock_hz : sigrok->tap.chip->clock_hz);
    if (!analyser->has_own_rate &&
        !afe_analyser_choose_rate(analyser, wanted_hz, wide ? FX2_WIDE_HZ : INFINITY, error))
        return FALSE;
    g_autoptr(GVariant) rate = afe_analyser_get(analyser, SR_CONF_SAMPLERATE);
    sigrok->rate_hz = rate ? (double)g_variant_get_uint64(rate) : 0;
    return sigrok->rate_hz > 0 ||
           afe_fail(error, AFE_ERROR_INPUT, _("%s has no sample rate. Give samplerate=RATE."),
                    sigrok->tap.name);
}

/* Sampled at the analyser's own pace, a bus without its clock would repeat and skip pixels. */
static gboolean check_clocking(Sigrok *sigrok, double clock_hz, GError **error)
{
    AfeTap *tap = &sigrok->tap;
    const AfeTiming *timing = &tap->chip->timing;
    g_autoptr(GVariant) external = afe_analyser_get(&sigrok->analyser, SR_CONF_EXTERNAL_CLOCK);
    gboolean is_external = external && g_variant_get_boolean(external);
    if (afe_tap_has_pin(tap, timing->clock) && !is_external) {
        tap->sample_period_s = 1 / sigrok->rate_hz;
        return clock_hz * 4 <= sigrok->rate_hz || afe_tap_fail_too_fast(tap, error);
    }
    tap->sample_period_s = NAN;
    if ((is_external || tap->made_up) && !afe_tap_has_pin(tap, timing->clock) &&
        !afe_tap_has_pin(tap, timing->line) && timing->n_reads == 1 &&
        timing->cycle_pin == timing->clock)
        return TRUE;
    return afe_fail(error, AFE_ERROR_INPUT,
                    _("%s=none and the key external_clock=on go together. They take a chip with "
                      "one whole sample per clock, and no line pin."),
                    tap->chip->pins.names[timing->clock]);
}

static gboolean sigrok_close(AfeTap *tap, G_GNUC_UNUSED GError **error)
{
    g_autofree Sigrok *sigrok = (Sigrok *)tap;
    afe_analyser_close(&sigrok->analyser);
    g_ptr_array_unref(sigrok->probes);
    g_free(tap->name);
    return TRUE;
}

AfeTap *afe_sigrok_open(const AfeChip *chip, const char *argument, const AfeDeviceOptions *options,
                        GError **error)
{
    gsize length = strcspn(argument, ":");
    g_autofree char *driver = g_ascii_strdown(argument, (gssize)length);
    Sigrok *sigrok = g_new0(Sigrok, 1);
    sigrok->tap = (AfeTap){.chip = chip,
                           .name = g_strconcat("sigrok:", driver, NULL),
                           .most_edges = MOST_EDGES,
                           .made_up = g_str_equal(driver, AFE_SIGROK_DEMO),
                           .record = sigrok_record,
                           .close = sigrok_close};
    sigrok->analyser.name = sigrok->tap.name;
    sigrok->probes = g_ptr_array_new();
    if (afe_analyser_open(&sigrok->analyser, driver, argument[length] ? argument + length + 1 : "",
                          error) &&
        map_channels(sigrok, options->pins, error) &&
        choose_rate(sigrok, options->clock_hz, error) &&
        check_clocking(sigrok, options->clock_hz, error))
        return &sigrok->tap;
    sigrok_close(&sigrok->tap, NULL);
    return NULL;
}
