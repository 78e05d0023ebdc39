/* Tells a dead channel from a bad stimulus: the offset DAC moves the output with no generator. */
#include "base/i18n.h"
#include "bench/run/input-range.h"
#include "bench/run/procedure.h"

/* Several, so that a stuck bit cannot fold all of them onto one code. */
#define LEVELS 5
#define LEAST_RESPONSE_LSB 2
#define LEAST_RAILED_RESPONSE_LSB 0.25

typedef struct {
    AfeEstimate swing;
    AfeLevelReading last;
    gboolean railed; /* some level was, so the swing shows only part of the DAC's effect */
} Response;

static gboolean is_alive(const Response *response)
{
    double least_lsb = response->railed ? LEAST_RAILED_RESPONSE_LSB : LEAST_RESPONSE_LSB;
    return response->swing.value > least_lsb + 3 * response->swing.uncertainty;
}

static gboolean swing_offset(AfeProbe probe, Response *response, GError **error)
{
    int min = 0;
    int max = 0;
    afe_probe_offset_range(&probe, &min, &max);
    double lowest = INFINITY;
    double highest = -INFINITY;
    double scatter = 0;
    response->railed = FALSE;
    for (int i = 0; i < LEVELS; i++) {
        afe_probe_set_offset(&probe, min + (max - min) * i / (LEVELS - 1));
        if (!afe_probe_read(&probe, AFE_READING_SAMPLES, &response->last, error))
            return FALSE;
        lowest = fmin(lowest, response->last.codes.mean);
        highest = fmax(highest, response->last.codes.mean);
        scatter = fmax(scatter, response->last.scatter);
        response->railed |= response->last.clipped;
    }
    response->swing = (AfeEstimate){highest - lowest, G_SQRT2 * scatter};
    return TRUE;
}

/* An input that rests beyond a rail hides the DAC. Double sampling or the generator frees it. */
static gboolean swing_off_rail(AfeProbe *probe, Response *response, GError **error)
{
    AfeTrial plain = {.rig = probe->rig, .test = &(AfePlanTest){0}};
    AfeProbe sensor;
    if (afe_probe_init_from(&sensor, &plain, probe->channel, "sensor", NULL) &&
        afe_chip_path(probe->rig->chip, &sensor.registers)->kind == AFE_PATH_CDS)
        return afe_probe_ground(&sensor, error) && swing_offset(sensor, response, error);
    AfeLevelReading reading;
    return afe_input_range_centre(probe, &reading, error) && swing_offset(*probe, response, error);
}

gboolean afe_dead_channel_check(AfeProbe *probe, AfeRun *results, GError **error)
{
    int min = 0;
    int max = 0;
    afe_probe_offset_range(probe, &min, &max);
    if (fabs(afe_probe_offset_step_lsb(probe)) * (max - min) < 4 * LEAST_RESPONSE_LSB)
        return TRUE;

    Response response;
    if (!afe_probe_ground(probe, error) || !swing_offset(*probe, &response, error))
        return FALSE;
    if (!is_alive(&response) && response.last.clipped && probe->driven &&
        !swing_off_rail(probe, &response, error))
        return FALSE;

    AfeMeasurement *measurement =
        afe_run_add_measurement(results, "offset_response", probe->channel->name,
                                response.swing.value, response.swing.uncertainty);
    if (is_alive(&response))
        return TRUE;
    if (response.last.codes.min == response.last.codes.max)
        afe_measurement_rule(measurement, AFE_VERDICT_FAIL,
                             _("The channel is dead: it gives code %u whatever its offset DAC "
                               "does. If every channel is, check that a chip is in the socket."),
                             response.last.codes.min);
    else
        afe_measurement_rule(measurement, AFE_VERDICT_FAIL,
                             _("The channel is dead: its output does not follow its offset DAC. If "
                               "every channel is, check that a chip is in the socket."));
    return TRUE;
}
