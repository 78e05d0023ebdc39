#include "bench/run/conditions.h"

#include "base/i18n.h"

/* A room is as good as the temperature that figures are stated for. */
#define ROOM_SPREAD_C 5.0

static char *find_breach(const AfeRun *run, const AfeChip *chip, double supply_v)
{
    const AfeOperatingConditions *stated = &chip->conditions;
    g_autoptr(GStrvBuilder) causes = g_strv_builder_new();
    if (supply_v < stated->supply_min_v || supply_v > stated->supply_max_v) {
        g_autofree char *cause =
            g_strdup_printf(_("The supply is %g V, and the %s’s limits hold from %g V to %g V."),
                            supply_v, chip->name, stated->supply_min_v, stated->supply_max_v);
        g_strv_builder_add(causes, cause);
    }
    if (run->temperature_c < stated->temperature_min_c ||
        run->temperature_c > stated->temperature_max_c) {
        g_autofree char *cause = g_strdup_printf(
            _("The temperature is %g °C, and the %s’s limits hold from %g °C to %g °C."),
            run->temperature_c, chip->name, stated->temperature_min_c, stated->temperature_max_c);
        g_strv_builder_add(causes, cause);
    }
    g_auto(GStrv) sentences = g_strv_builder_end(causes);
    return *sentences ? g_strjoinv(" ", sentences) : NULL;
}

void afe_conditions_judge(AfeRun *run, const AfeChip *chip, double supply_v)
{
    if (fabs(run->temperature_c - chip->conditions.stated_at_c) > ROOM_SPREAD_C)
        afe_run_warn(run,
                     _("The temperature is %g °C, and the %s’s figures are stated at %g °C only."),
                     run->temperature_c, chip->name, chip->conditions.stated_at_c);
    g_autofree char *breach = find_breach(run, chip, supply_v);
    if (!breach)
        return;
    afe_run_warn(run, "%s", breach);
    for (guint i = 0; i < run->measurements->len; i++) {
        AfeMeasurement *measurement = run->measurements->pdata[i];
        AfeOrigin origin = measurement->limit.origin;
        if (measurement->verdict != AFE_VERDICT_PASS || origin == AFE_ORIGIN_USER ||
            origin == AFE_ORIGIN_NONE)
            continue;
        measurement->verdict = AFE_VERDICT_INCONCLUSIVE;
        measurement->marginal = FALSE;
        g_free(measurement->note);
        measurement->note = g_strdup(breach);
    }
}
