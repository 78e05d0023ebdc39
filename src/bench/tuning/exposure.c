/* Where a sensor saturates depends on the part and on the board's amplifier, so it is measured: the
 * exposure doubles until the brightest pixels stop following it. */
#include "bench/tuning/exposure.h"

#include "base/i18n.h"
#include "base/number.h"

#include <math.h>

#define TARGET 0.8
/* Beyond this, a search in the dark would take minutes. */
#define LONGEST_S 1.0
#define MAX_STEPS 40
/* This share of the pixels may be brighter than the peak, as hot ones are. */
#define HOT_SHARE 0.002
/* Of full scale: a smaller rise tells nothing about saturation, and a peak this high that does not
 * rise is no dark level. */
#define LEAST_RISE 0.03
#define BRIGHT 0.2
/* A doubling that adds less than this share of the rise so far has met saturation. */
#define PLATEAU 0.1

typedef struct {
    double exposure_s[MAX_STEPS];
    double peaks[AFE_MAX_CHANNELS][MAX_STEPS]; /* in shares of the highest code */
    guint steps;
} Ladder;

/* 0 for a channel without active pixels. */
static double peak_of(const AfeCapture *capture, guint channel)
{
    guint top = (1U << capture->chip->bits) - 1;
    AfePixelSpan active = capture->readout.map.active;
    g_autofree guint *counts = g_new0(guint, top + 1);
    double total = 0;
    for (gsize line = 0; line < capture->lines; line++) {
        for (gsize p = active.first; p < active.end; p++) {
            gboolean own = afe_pattern_channel(&capture->pattern, line, p) == channel;
            counts[capture->samples[line * capture->pixels + p]] += (guint)own;
            total += own;
        }
    }
    guint code = top;
    for (double above = counts[top]; code > 0 && above <= HOT_SHARE * total;)
        above += counts[--code];
    return (double)code / top;
}

static gboolean climb(Ladder *ladder, AfeDevice *device, double exposure_s,
                      GCancellable *cancellable, GError **error)
{
    const AfeChip *chip = afe_device_chip(device);
    AfeCaptureRequest request = {afe_chip_pattern(chip, afe_device_registers(device)).n_lines, 0,
                                 TRUE};
    g_autoptr(AfeCapture) capture = afe_device_set_exposure(device, exposure_s, error)
                                        ? afe_device_capture(device, &request, cancellable, error)
                                        : NULL;
    if (!capture)
        return FALSE;
    for (guint channel = 0; channel < chip->n_channels; channel++)
        ladder->peaks[channel][ladder->steps] = peak_of(capture, channel);
    ladder->exposure_s[ladder->steps++] = capture->readout.exposure_s;
    return TRUE;
}

static gboolean has_saturated(const double *peaks, guint steps)
{
    double now = peaks[steps - 1];
    if (now == 1 || steps < 2)
        return now == 1;
    double rise = peaks[steps - 2] - peaks[0];
    if (steps == 2 && now > BRIGHT)
        return now - peaks[0] < PLATEAU * PLATEAU * now;
    return rise > LEAST_RISE && now - peaks[steps - 2] < PLATEAU * rise;
}

/* The line through two steps short of saturation gives the dark level and the slope. It is 0 if
 * there are no two such. */
static double aim(const Ladder *ladder, const double *peaks)
{
    double full = peaks[ladder->steps - 1];
    guint last = ladder->steps - 1;
    while (last > 0 && peaks[last] - peaks[0] > (1 - PLATEAU / 2) * (full - peaks[0]))
        last--;
    if (last == 0 || peaks[last] <= peaks[last - 1])
        return 0;
    const double *times = ladder->exposure_s;
    double slope = (peaks[last] - peaks[last - 1]) / (times[last] - times[last - 1]);
    double dark = peaks[last] - slope * times[last];
    return TARGET * (full - dark) / slope;
}

static gboolean fail_light(gboolean bright, double exposure_s, GError **error)
{
    g_autofree char *exposure = afe_number_format_seconds(exposure_s);
    return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                    bright
                        ? _("The line is near saturation even at %s. Use less light or less gain.")
                        : _("The line does not saturate even at %s. Use more light, and check the "
                            "input path and the sampling instants."),
                    exposure);
}

/* If only the shortest exposure is short of saturation, a small step from it gives the slope. */
static gboolean aim_from_shortest(const Ladder *ladder, guint channel, AfeDevice *device,
                                  double *exposure_s, GCancellable *cancellable, GError **error)
{
    Ladder fine = *ladder;
    fine.steps = 1;
    if (!climb(&fine, device, ladder->exposure_s[0] * (1 + PLATEAU), cancellable, error))
        return FALSE;
    fine.peaks[channel][fine.steps++] = ladder->peaks[channel][ladder->steps - 1];
    *exposure_s = aim(&fine, fine.peaks[channel]);
    return TRUE;
}

static gboolean search(AfeDevice *device, GCancellable *cancellable, GError **error)
{
    AfeReadout readout = afe_device_readout(device);
    guint channels = afe_device_chip(device)->n_channels, first = channels;
    double longest_s = fmin(readout.max_exposure_s, LONGEST_S);
    Ladder ladder = {0};
    for (double next_s = readout.min_exposure_s; first == channels; next_s *= 2) {
        if (ladder.steps == MAX_STEPS || (ladder.steps > 0 && next_s > longest_s))
            return fail_light(FALSE, next_s / 2, error);
        if (!climb(&ladder, device, next_s, cancellable, error))
            return FALSE;
        for (first = 0; first < channels && !has_saturated(ladder.peaks[first], ladder.steps);)
            first++;
    }

    double exposure_s = aim(&ladder, ladder.peaks[first]);
    if (exposure_s == 0 &&
        !aim_from_shortest(&ladder, first, device, &exposure_s, cancellable, error))
        return FALSE;
    if (exposure_s < readout.min_exposure_s)
        return fail_light(TRUE, readout.min_exposure_s, error);
    return afe_device_set_exposure(device, fmin(exposure_s, readout.max_exposure_s), error);
}

gboolean afe_exposure_find(AfeDevice *device, GCancellable *cancellable, GError **error)
{
    if (!afe_device_check_sensor_timing(device, error))
        return FALSE;
    AfeSensorSettings before = afe_device_sensor_settings(device);
    if (search(device, cancellable, error))
        return TRUE;
    afe_device_set_sensor(device, &before, NULL);
    return FALSE;
}
