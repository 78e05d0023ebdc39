#include "ui/results/gauge-sheets.h"

#include "base/i18n.h"
#include "result/gauge.h"

static void add_once(GPtrArray *texts, const char *text)
{
    if (!g_ptr_array_find_with_equal_func(texts, text, g_str_equal, NULL))
        g_ptr_array_add(texts, g_strdup(text));
}

void afe_sheets_show_gauges(AfeSheets *sheets, const GPtrArray *studies)
{
    g_autoptr(GPtrArray) about = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
    afe_sheets_clear(sheets);
    for (guint i = 0; i < studies->len; i++) {
        const AfeGauge *gauge = studies->pdata[i];
        afe_sheets_add_grid(sheets,
                            gauge->by == AFE_GAUGE_BY_STATION ? _("By Station") : _("By Operator"),
                            afe_grid_gauge(gauge));
        g_ptr_array_add(about, afe_gauge_describe(gauge));
        if (gauge->simulated)
            add_once(warnings, _("All of these parts are simulated."));
        for (guint w = 0; w < gauge->warnings->len; w++)
            add_once(warnings, gauge->warnings->pdata[w]);
    }
    add_once(about, afe_gauge_legend());
    afe_sheets_add_paragraphs(sheets, _("About the Study"), about);
    afe_sheets_add_warnings(sheets, warnings);
}
