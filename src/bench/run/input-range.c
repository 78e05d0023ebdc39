/* The search for a DC level. */
#include "bench/run/input-range.h"

#include "base/i18n.h"

#define MAX_ATTEMPTS 14
/* As shares of full scale: a miss that casts doubt on the polarity, … */
#define SURPRISE 0.25
/* … the least change across the whole input range that counts as following, … */
#define LEAST_RESPONSE 0.02
/* … the rms noise that leaves no room for a level, … */
#define TOO_NOISY 0.05
/* … and the least distance between two readings that gives a slope. */
#define SLOPE_BASE 0.1
/* No working part's gain is this far from nominal, but a wrong load setting's is. */
#define SLOPE_DOUBT 1.4

static AfeInputModel *input_model(const AfeProbe *probe)
{
    AfeInputModel *model = &probe->rig->input;
    const AfePath *path = afe_chip_path(probe->rig->chip, &probe->registers);
    if (model->path != path)
        *model = (AfeInputModel){.path = path, .zero_v = path->zero_v, .scale = path->polarity};
    return model;
}

double afe_input_range_slope(const AfeProbe *probe)
{
    return input_model(probe)->scale * afe_probe_codes_per_v(probe);
}

double afe_input_range_predict_v(const AfeProbe *probe, double level)
{
    double signal_lsb = level - afe_probe_path(probe)->zero_code -
                        afe_probe_offset_lsb(probe, afe_probe_offset(probe));
    return input_model(probe)->zero_v + signal_lsb / afe_input_range_slope(probe);
}

double afe_input_range_settable_v(const AfeRig *rig, double pin_v)
{
    double step_v = rig->source->level_step_v;
    if (step_v > 0)
        pin_v = round(pin_v / step_v) * step_v;
    double max_v = rig->input.path ? rig->input.path->input_max_v : rig->chip->input_max_v;
    return CLAMP(pin_v, rig->chip->input_min_v, max_v);
}

typedef struct {
    AfeProbe *probe;
    const AfeAim *aim;
    AfeLevelReading *reading;
    double under_v; /* the nearest voltages known to read too low and too high, or NAN */
    double over_v;
    double known_v; /* the last unclipped reading, or NAN */
    double known_level;
} Search;

static gboolean read_at(Search *search, double pin_v, GError **error)
{
    AfeProbe *probe = search->probe;
    AfeStimulus dc = {
        .kind = AFE_STIMULUS_DC, .level_v = pin_v, .only_inputs = search->aim->only_inputs};
    return afe_rig_write(probe->rig, &probe->registers, error) &&
           afe_rig_apply(probe->rig, &dc, error) &&
           afe_probe_read(probe, AFE_READING_SAMPLES, search->reading, error);
}

static gboolean is_good(const Search *search)
{
    return !search->reading->clipped &&
           fabs(search->reading->level - search->aim->level) <= search->aim->tolerance;
}

/* Both ends of the input range show which way the output goes, and whether it moves at all. */
static gboolean check_polarity(Search *search, GError **error)
{
    AfeProbe *probe = search->probe;
    const AfeChip *chip = probe->rig->chip;
    double max_v = input_model(probe)->path->input_max_v;
    if (!read_at(search, chip->input_min_v, error))
        return FALSE;
    double at_min = search->reading->level;
    if (!read_at(search, max_v, error))
        return FALSE;
    double rise = search->reading->level - at_min;
    if (fabs(rise) < LEAST_RESPONSE * afe_probe_full_scale(probe))
        return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                        _("The output stays near code %.0f while the generator goes from %g V to "
                          "%g V. Check the cable, that the generator’s output is on, and that the "
                          "input is DC coupled."),
                        search->reading->codes.mean, chip->input_min_v, max_v);

    AfeInputModel *model = input_model(probe);
    if (rise * model->scale < 0) {
        model->scale = -model->scale;
        search->under_v = search->over_v = NAN;
        afe_run_warn(probe->rig->run, _("The input’s polarity is the opposite of what the chip "
                                        "file says. The tests used the measured polarity."));
    }
    model->polarity_checked = TRUE;
    return TRUE;
}

static void learn(Search *search, double pin_v)
{
    AfeProbe *probe = search->probe;
    AfeInputModel *model = input_model(probe);
    double level = search->reading->level;
    double scale =
        (level - search->known_level) / (pin_v - search->known_v) / afe_probe_codes_per_v(probe);
    if (fabs(level - search->known_level) > SLOPE_BASE * afe_probe_full_scale(probe) &&
        isfinite(scale) && scale * model->scale > 0)
        model->scale = scale;
    model->zero_v += pin_v - afe_input_range_predict_v(probe, level);
    search->known_v = pin_v;
    search->known_level = level;
}

static double next_voltage(Search *search, double pin_v)
{
    AfeProbe *probe = search->probe;
    gboolean under = search->reading->level < search->aim->level;
    *(under ? &search->under_v : &search->over_v) = pin_v;

    double stride_v = 0.6 * afe_probe_full_scale(probe) / afe_input_range_slope(probe);
    double next_v = search->reading->clipped ? pin_v + (under ? stride_v : -stride_v)
                                             : afe_input_range_predict_v(probe, search->aim->level);
    if ((next_v - search->under_v) * (next_v - search->over_v) >= 0)
        next_v = (search->under_v + search->over_v) / 2;
    return next_v;
}

static gboolean give_up(const Search *search, GError **error)
{
    const AfeHistogramSummary *codes = &search->reading->codes;
    if (codes->deviation > TOO_NOISY * afe_probe_full_scale(search->probe))
        return afe_fail(
            error, AFE_ERROR_INCONCLUSIVE,
            _("With a steady input the output varies by %.0f LSB rms, too much to keep "
              "clear of the rails. The part, the board or the generator is very noisy."),
            codes->deviation);
    return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                    _("No DC level brought the output to code %.0f; the last, %.4f V, gave %.0f. "
                      "Check the generator’s cable and load setting, and the chip file’s input "
                      "range."),
                    search->aim->level, search->probe->rig->stimulus.level_v,
                    search->reading->codes.mean);
}

gboolean afe_input_range_seek(AfeProbe *probe, const AfeAim *aim, AfeLevelReading *reading,
                              GError **error)
{
    AfeRig *rig = probe->rig;
    Search search = {probe, aim, reading, NAN, NAN, NAN, NAN};
    if (rig->has_stimulus && rig->stimulus.kind == AFE_STIMULUS_DC &&
        rig->stimulus.only_inputs == aim->only_inputs) {
        if (!read_at(&search, rig->stimulus.level_v, error))
            return FALSE;
        if (is_good(&search))
            return TRUE;
        if (!reading->clipped)
            learn(&search, rig->stimulus.level_v);
    }

    double wanted_v = afe_input_range_predict_v(probe, aim->level);
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        double pin_v = afe_input_range_settable_v(rig, wanted_v);
        if (!read_at(&search, pin_v, error))
            return FALSE;
        AfeLevelReading found = *reading;
        gboolean surprised =
            fabs(found.level - aim->level) > SURPRISE * afe_probe_full_scale(probe);
        if ((surprised || attempt >= 2) && !is_good(&search) &&
            !input_model(probe)->polarity_checked) {
            if (!check_polarity(&search, error) || !read_at(&search, pin_v, error))
                return FALSE;
        }
        if (!reading->clipped)
            learn(&search, pin_v);
        if (is_good(&search))
            return TRUE;
        wanted_v = next_voltage(&search, pin_v);
        if (afe_input_range_settable_v(rig, wanted_v) == pin_v)
            return !reading->clipped || give_up(&search, error);
    }
    return give_up(&search, error);
}

gboolean afe_input_range_centre(AfeProbe *probe, AfeLevelReading *reading, GError **error)
{
    double full_scale = afe_probe_full_scale(probe);
    return afe_input_range_seek(probe, &(AfeAim){full_scale / 2, full_scale / 10, 0}, reading,
                                error);
}

char *afe_input_range_check_slope(const AfeProbe *probe, double codes_per_v)
{
    double ratio = fabs(codes_per_v) / afe_probe_codes_per_v(probe);
    if (ratio < SLOPE_DOUBT && ratio > 1 / SLOPE_DOUBT)
        return NULL;
    return g_strdup_printf(
        _("The output moves %.2f times as far per volt as it should. Check the generator’s load "
          "setting, any attenuator, and the chip file’s full scale."),
        ratio);
}
