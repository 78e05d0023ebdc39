#include "analysis/sensor/series.h"

AfeExposureSeries *afe_exposure_series_new(guint bits)
{
    AfeExposureSeries *series = g_new0(AfeExposureSeries, 1);
    series->bits = bits;
    GArray **arrays[] = {&series->lit, &series->dark, &series->lit_stacks, &series->dark_stacks,
                         &series->floors};
    for (gsize i = 0; i < G_N_ELEMENTS(arrays); i++)
        *arrays[i] = g_array_new(FALSE, FALSE, sizeof(AfeExposurePoint));
    return series;
}

void afe_exposure_series_free(AfeExposureSeries *series)
{
    g_array_unref(series->lit);
    g_array_unref(series->dark);
    g_array_unref(series->lit_stacks);
    g_array_unref(series->dark_stacks);
    g_array_unref(series->floors);
    g_free(series);
}
