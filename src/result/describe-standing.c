#include "result/describe-standing.h"

#include "base/i18n.h"
#include "result/format.h"

const char *afe_standing_label(const AfePartStanding *part)
{
    return part->waived ? _("Pass (waived)") : afe_format_verdict(part->verdict, part->marginal);
}

gboolean afe_run_is_overruled(const AfeRun *run)
{
    return run->verdict == AFE_VERDICT_PASS && run->part && run->part->verdict != AFE_VERDICT_PASS;
}

AfeVerdict afe_run_sorted_as(const AfeRun *run)
{
    return afe_run_is_overruled(run) ? run->part->verdict : run->verdict;
}

char *afe_describe_verdict(const AfeRun *run)
{
    if (afe_run_is_overruled(run))
        return g_strdup_printf(_("Pass superseded: %s"), afe_standing_label(run->part));
    return g_strdup(afe_format_verdict(run->verdict, run->marginal));
}

char *afe_describe_superseded(const AfeRun *run)
{
    const AfePartStanding *part = run->part;
    if (!part || run->verdict != AFE_VERDICT_PASS)
        return NULL;
    if (part->last_miss_us >= run->sequence_us)
        return g_strdup_printf(_("This pass was superseded by a later run. The part’s standing is "
                                 "“%s”. %s."),
                               afe_standing_label(part), part->reason);
    if (part->verdict != AFE_VERDICT_PASS || part->waived)
        return g_strdup_printf(_("This pass does not settle an earlier run. The part’s standing is "
                                 "“%s”. %s."),
                               afe_standing_label(part), part->reason);
    return NULL;
}

AfeGrid *afe_grid_standings(const GPtrArray *parts, gboolean notes)
{
    const char *const headings[] = {
        _("Serial number"), _("Lot"), _("Chip"), _("Attempts"), notes ? _("Plan") : _("Reason"),
        _("Standing")};
    AfeGrid *grid = afe_grid_new("lllrll", headings);
    for (guint i = 0; i < parts->len; i++) {
        const AfePartStanding *part = parts->pdata[i];
        AfeGridRow *row = afe_grid_add_row(grid);
        row->source = part;
        row->verdict = part->verdict;
        row->marginal = part->marginal || part->waived;
        afe_grid_put(grid, part->serial);
        afe_grid_put(grid, part->lot);
        afe_grid_take(grid, part->chip ? g_ascii_strup(part->chip, -1) : NULL);
        afe_grid_put_count(grid, part->attempts);
        afe_grid_take(grid, notes ? afe_revision_label(part->plan, part->revision)
                                  : g_strdup(part->reason));
        if (notes && (part->verdict != AFE_VERDICT_PASS || part->waived || part->by_clock))
            row->note = g_strdup(part->reason);
        afe_grid_put(grid, afe_standing_label(part));
    }
    return grid;
}
