#include "bench/files/analyze.h"

#include "base/error.h"
#include "base/i18n.h"
#include "bench/records.h"
#include "io/plot/plot-file.h"

#include <glib/gstdio.h>

gboolean afe_analyze_check_plot(const char *plot_path, const char *capture_path, GError **error)
{
    GStatBuf plot, capture;
    if (g_stat(plot_path, &plot) == 0 && g_stat(capture_path, &capture) == 0 &&
        plot.st_dev == capture.st_dev && plot.st_ino == capture.st_ino)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The plot would replace the capture. Give --plot another name."));
    return afe_plot_check_path(plot_path, error);
}

static gboolean is_table(const char *path)
{
    g_autofree char *lower = g_ascii_strdown(path, -1);
    return g_str_has_suffix(lower, ".csv") || g_str_has_suffix(lower, ".npy");
}

gboolean afe_analyze_save_plot(const AfeRun *run, const char *curve, const char *plot_path,
                               GCancellable *cancellable, GError **error)
{
    g_auto(GStrv) names = afe_plot_names(run);
    if (!names[0])
        return afe_fail(error, AFE_ERROR_INCONCLUSIVE, _("The data gave no curve to plot."));
    if (!curve && is_table(plot_path))
        curve = afe_run_find_curve(run, "dnl", NULL) ? "dnl" : names[0];
    return afe_records_save_curves(run, NULL, curve, plot_path, cancellable, error);
}
