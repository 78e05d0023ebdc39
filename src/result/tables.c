#include "result/tables.h"

#include "base/i18n.h"
#include "result/describe.h"
#include "result/format.h"
#include "result/measurements.h"

/* Moves each row up behind the last of its name, so that channels stand together. */
static AfeGrid *group_rows(AfeGrid *grid)
{
    GPtrArray *rows = grid->rows;
    for (guint i = 2; i < rows->len; i++) {
        const AfeGridRow *row = rows->pdata[i];
        guint place = i;
        while (place > 1 &&
               !g_str_equal(((AfeGridRow *)rows->pdata[place - 1])->cells[0], row->cells[0]))
            place--;
        if (place > 1)
            g_ptr_array_insert(rows, (int)place, g_ptr_array_steal_index(rows, i));
    }
    return grid;
}

static void put_name(AfeGrid *grid, const char *name, const char *channel)
{
    ((AfeGridRow *)grid->rows->pdata[grid->rows->len - 1])->hint =
        g_strdup(afe_measurement_meaning(name));
    afe_grid_put(grid, afe_measurement_label(name));
    afe_grid_put(grid, afe_translate(channel));
}

static void put_side(AfeGrid *grid, const AfeMeasurement *measurement)
{
    afe_grid_take(grid, measurement ? afe_format_measurement(measurement) : afe_format_number(NAN));
    gboolean judged = measurement && measurement->verdict != AFE_VERDICT_NONE;
    afe_grid_put(grid, judged ? afe_verdict_label(measurement->verdict) : "");
}

AfeGrid *afe_grid_differences(const AfeRun *first, const AfeRun *second)
{
    g_autofree char *first_name = g_strdup_printf(_("Run %lld"), (long long)first->id);
    g_autofree char *second_name = g_strdup_printf(_("Run %lld"), (long long)second->id);
    const char *const headings[] = {_("Measurement"), _("Channel"), _("Unit"),  first_name, "",
                                    second_name,      "",           _("Change")};
    AfeGrid *grid = afe_grid_new("lllrlrlr", headings);

    g_autoptr(GArray) differences = afe_describe_differences(first, second);
    for (guint i = 0; i < differences->len; i++) {
        const AfeDifference *difference = &g_array_index(differences, AfeDifference, i);
        const AfeMeasurement *either = difference->first ? difference->first : difference->second;
        afe_grid_add_row(grid)->source = either;
        put_name(grid, either->name, either->channel);
        afe_grid_put(grid, either->unit);
        put_side(grid, difference->first);
        put_side(grid, difference->second);
        afe_grid_take(grid, afe_format_value(difference->change, difference->uncertainty));
    }
    return group_rows(grid);
}

/* The first entry for the address, or with `own` the first that is the user's own setting. */
static const AfeRunRegister *find_register(const AfeRun *run, guint address, gboolean own)
{
    for (guint i = 0; i < run->registers->len; i++) {
        const AfeRunRegister *reg = run->registers->pdata[i];
        if (reg->address == address && !(own && reg->test))
            return reg;
    }
    return NULL;
}

static char *list_changes(const AfeRun *run, guint address, const AfeRunRegister *own)
{
    GString *changes = g_string_new(NULL);
    for (guint i = 0; i < run->registers->len; i++) {
        const AfeRunRegister *reg = run->registers->pdata[i];
        if (reg->address == address && reg->test && !(own && own->value == reg->value))
            g_string_append_printf(changes, "%s%s 0x%02x", changes->len ? ", " : "", reg->test,
                                   reg->value);
    }
    return g_string_free(changes, FALSE);
}

AfeGrid *afe_grid_registers(const AfeRun *run)
{
    const char *const headings[] = {_("Address"), _("Register"), _("Setting"),
                                    _("Changed for tests")};
    AfeGrid *grid = afe_grid_new("llrl", headings);
    for (guint i = 0; i < run->registers->len; i++) {
        const AfeRunRegister *reg = run->registers->pdata[i];
        if (find_register(run, reg->address, FALSE) != reg)
            continue;
        const AfeRunRegister *own = find_register(run, reg->address, TRUE);
        afe_grid_add_row(grid);
        afe_grid_take(grid, g_strdup_printf("0x%02x", reg->address));
        afe_grid_put(grid, reg->name);
        afe_grid_take(grid, own ? g_strdup_printf("0x%02x", own->value) : NULL);
        afe_grid_take(grid, list_changes(run, reg->address, own));
    }
    return grid;
}

static const char *flags_of(const AfeRun *run)
{
    if (run->reference)
        return run->simulated ? _("simulated, reference") : _("reference");
    if (run->simulated)
        return run->retest ? _("simulated, retest") : _("simulated");
    return run->retest ? _("retest") : "";
}

AfeGrid *afe_grid_runs(const GPtrArray *runs)
{
    const char *const headings[] = {_("Run"),           _("Started"), _("Chip"),
                                    _("Serial number"), _("Lot"),     _("Plan"),
                                    _("Revision"),      _("Remarks"), _("Verdict")};
    AfeGrid *grid = afe_grid_new("rllllllll", headings);
    for (guint i = 0; i < runs->len; i++) {
        const AfeRun *run = runs->pdata[i];
        AfeGridRow *row = afe_grid_add_row(grid);
        row->source = run;
        row->verdict = run->verdict;
        row->marginal = run->marginal;
        afe_grid_take(grid, g_strdup_printf("%lld", (long long)run->id));
        afe_grid_take(grid, afe_format_time(run->started_us));
        afe_grid_take(grid, run->chip ? g_ascii_strup(run->chip, -1) : NULL);
        afe_grid_put(grid, run->serial);
        afe_grid_put(grid, run->lot);
        afe_grid_put(grid, run->plan);
        afe_grid_put(grid, run->revision);
        afe_grid_put(grid, flags_of(run));
        afe_grid_put(grid, afe_format_verdict(run->verdict, run->marginal));
    }
    return grid;
}

AfeGrid *afe_grid_points(const AfeRun *run, const char *name, const char *uncertainties)
{
    const AfeCurve *first = afe_run_find_curve(run, name, NULL);
    if (!first)
        return afe_grid_new("", (const char *const[]){NULL});
    g_autoptr(GPtrArray) curves = g_ptr_array_new();
    g_autoptr(GPtrArray) headings = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(headings, afe_plot_axis_title(afe_translate(first->x_label), first->x_unit));
    for (guint i = 0; i < run->curves->len; i++) {
        AfeCurve *curve = run->curves->pdata[i];
        if (!g_str_equal(curve->name, name) || curve->length != first->length)
            continue;
        const char *label = afe_translate(curve->channel ? curve->channel : curve->y_label);
        g_ptr_array_add(curves, curve);
        g_ptr_array_add(headings, afe_plot_axis_title(label, curve->y_unit));
    }

    g_autofree char *alignments = g_strnfill(headings->len, 'r');
    AfeGrid *grid = afe_grid_new(g_intern_string(alignments), (const char *const *)headings->pdata);
    for (gsize point = 0; point < first->length; point++) {
        afe_grid_add_row(grid);
        afe_grid_take(grid, afe_format_number(first->x[point]));
        for (guint i = 0; i < curves->len; i++) {
            const AfeCurve *curve = curves->pdata[i];
            const AfeCurve *uncertainty = afe_run_find_curve(run, uncertainties, curve->channel);
            gboolean known = uncertainty && point < uncertainty->length;
            afe_grid_take(grid,
                          afe_format_value(curve->y[point], known ? uncertainty->y[point] : NAN));
        }
    }
    return grid;
}

AfeGrid *afe_grid_writes(const AfeWriteLog *log, guint most)
{
    const char *const headings[] = {_("Time"),  _("Address"), _("Register"),
                                    _("Value"), _("Section"), _("Meaning")};
    AfeGrid *grid = afe_grid_new("rlllrl", headings);
    for (guint i = 0; i < MIN(log->writes->len, most); i++) {
        const AfeLoggedWrite *write = &g_array_index(log->writes, AfeLoggedWrite, i);
        afe_grid_add_row(grid)->note =
            write->doubtful ? g_strdup(_("This frame could not be read for sure.")) : NULL;
        afe_grid_take(grid, isnan(write->time_s) ? g_strdup_printf("%.12g", write->position)
                                                 : g_strdup_printf("%.3f µs", write->time_s * 1e6));
        afe_grid_take(grid, write->address < 0 ? NULL : g_strdup_printf("0x%02x", write->address));
        afe_grid_put(grid, write->name);
        afe_grid_take(grid, write->address < 0 ? NULL : g_strdup_printf("0x%02x", write->value));
        afe_grid_take(grid, write->section ? g_strdup_printf("%u", write->section) : NULL);
        afe_grid_put(grid, write->meaning);
    }
    return grid;
}
