/* The noise view: where the noise of the latest lines comes from. */
#include "bench/live/monitor-private.h"

#include "analysis/noise/report.h"
#include "base/i18n.h"

void afe_monitor_forget_noise(AfeMonitor *monitor)
{
    for (guint i = 0; i < AFE_MAX_CHANNELS; i++)
        g_clear_pointer(&monitor->recent[i], afe_recent_lines_free);
}

static void give_figures(const AfeNoiseResult *noise, AfeLiveReading *reading, guint channel)
{
    double *figures = reading->figures[channel];
    const AfeSpur *spur = &noise->sources.spur;
    /* A tone's row noise is that of its fit, and not of the phases that the lines met. */
    AfeEstimate rms = noise->pixel.value > 0
                          ? (AfeEstimate){hypot(noise->row.value, noise->pixel.value), 0}
                          : noise->rms;
    figures[AFE_FIGURE_NOISE] = rms.value;
    figures[AFE_FIGURE_FLOOR_DB] = afe_noise_floor_db(rms, noise->bits).value;
    figures[AFE_FIGURE_ROW_NOISE] = noise->row.value;
    figures[AFE_FIGURE_PIXEL_NOISE] = noise->pixel.value;
    figures[AFE_FIGURE_FIXED_PATTERN] = noise->fixed_pattern.value;
    figures[AFE_FIGURE_SPUR] = spur->rms.value;
    if (isnan(spur->rms.value))
        return;
    figures[AFE_FIGURE_SPUR_FREQUENCY] = spur->frequency.value;
    g_autofree char *frequency = afe_spur_format_frequency(spur);
    afe_label_copy(reading->spur_frequencies[channel], sizeof *reading->spur_frequencies,
                   frequency);
}

void afe_monitor_read_noise(AfeMonitor *monitor, const AfeMonitorOptions *options,
                            AfeLiveReading *reading)
{
    const AfeFrame *frame = monitor->frame;
    if (afe_monitor_span_moved(options, &monitor->noise_span))
        afe_monitor_forget_noise(monitor);

    g_autoptr(AfeRun) run = afe_run_new_blank();
    for (guint i = 0; i < frame->n_channels; i++) {
        if (!afe_monitor_shows(monitor, options, i)) {
            g_clear_pointer(&monitor->recent[i], afe_recent_lines_free);
            continue;
        }
        gboolean is_new = !monitor->recent[i];
        if (is_new)
            monitor->recent[i] = afe_recent_lines_new(frame, i, options->span);
        if (is_new || !monitor->counted[AFE_LIVE_VIEW_NOISE])
            afe_recent_lines_add(monitor->recent[i], frame, options->still);

        const AfeNoiseResult *noise = afe_recent_lines_noise(monitor->recent[i]);
        if (!noise) {
            afe_live_reading_note(reading, i, _("Noise needs at least two lines of two pixels."));
            continue;
        }
        g_autofree char *sources = afe_noise_note_sources((AfeNoiseReadings){noise, NULL});
        afe_live_reading_note(reading, i, noise->note ? noise->note : sources);
        afe_run_add_dark_spectra(run, frame->channels[i].label, noise);
        if (noise->problem == AFE_PROBLEM_NONE)
            give_figures(noise, reading, i);
    }
    reading->plot = afe_monitor_plot_curves(monitor, run, "dark_spectrum");
    reading->slow_plot = afe_monitor_plot_curves(monitor, run, "slow_spectrum");
    if (!reading->plot)
        reading->plot = g_steal_pointer(&reading->slow_plot);
    if (!reading->plot && afe_pattern_channels(&frame->pattern) & ~options->hidden &&
        !reading->note)
        reading->note = g_strdup(_("The lines are too short for a spectrum."));
}
