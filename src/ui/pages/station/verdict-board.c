#include "ui/pages/station/verdict-board.h"

#include "base/i18n.h"
#include "result/describe-standing.h"
#include "result/format.h"
#include "ui/widgets/forms.h"

#define DRAWING_SIZE 100 /* of the font, before the word is scaled to fill its room */

struct _AfeVerdictBoard {
    GtkBox parent;
    GtkLabel *serial;
    GtkDrawingArea *word;
    GtkWidget *simulated;
    GtkWidget *marginal;
    GtkWidget *retest;
    GtkWidget *reference;
    GtkLabel *bin;
    GtkProgressBar *progress;
    GtkLabel *text;
    GtkLabel *ignored;
    GtkLabel *alerts;
    PangoLayout *layout;
};

G_DEFINE_FINAL_TYPE(AfeVerdictBoard, afe_verdict_board, GTK_TYPE_BOX)

static void draw_word(GtkDrawingArea *area, cairo_t *cairo, int width, int height, gpointer data)
{
    PangoLayout *layout = AFE_VERDICT_BOARD(data)->layout;
    PangoRectangle box;
    pango_layout_get_pixel_extents(layout, NULL, &box);
    if (box.width == 0 || width == 0 || height == 0)
        return;
    double scale = MIN(0.94 * width / box.width, (double)height / box.height);
    GdkRGBA colour;
    gtk_style_context_get_color(gtk_widget_get_style_context(GTK_WIDGET(area)), &colour);
    gdk_cairo_set_source_rgba(cairo, &colour);
    cairo_translate(cairo, (width - scale * box.width) / 2, (height - scale * box.height) / 2);
    cairo_scale(cairo, scale, scale);
    pango_cairo_layout_path(cairo, layout);
    cairo_fill(cairo);
}

static void show_word(AfeVerdictBoard *self, AfeVerdict verdict, gboolean marginal,
                      const char *word)
{
    g_autofree char *capitals = g_utf8_strup(word, -1);
    g_autofree char *text = afe_verdict_with_sign(verdict, capitals);
    afe_widget_set_verdict(GTK_WIDGET(self), verdict, marginal);
    if (g_str_equal(text, pango_layout_get_text(self->layout)))
        return;
    pango_layout_set_text(self->layout, text, -1);
    afe_widget_set_label(GTK_WIDGET(self->word), capitals);
    gtk_widget_queue_draw(GTK_WIDGET(self->word));
}

static gboolean is_marginal(const AfeRun *run)
{
    return run && run->marginal && !afe_run_is_overruled(run);
}

static char *explain(const AfeRun *run)
{
    if (afe_run_is_overruled(run))
        return afe_describe_superseded(run);
    if (run->reference && run->verdict == AFE_VERDICT_PASS)
        return g_strdup(_("The reference part passed. Put it away, and go on with the lot."));
    g_autofree char *reason = afe_describe_reason(run);
    guint failures = 0;
    for (guint i = 0; i < run->measurements->len; i++)
        failures += ((AfeMeasurement *)run->measurements->pdata[i])->verdict == AFE_VERDICT_FAIL;
    if (run->verdict != AFE_VERDICT_FAIL || failures < 2)
        return g_steal_pointer(&reason);
    g_autofree char *more = g_strdup_printf(
        ngettext("%u more measurement failed.", "%u more measurements failed.", failures - 1),
        failures - 1);
    return g_strjoin("\n", reason, more, NULL);
}

static void show_flags(AfeVerdictBoard *self, const AfeRun *run)
{
    gboolean overruled = run && afe_run_is_overruled(run);
    guint number = overruled ? run->part->bin : run ? run->bin : 0;
    g_autofree char *bin =
        number ? afe_describe_bin(number, overruled ? run->part->bin_name : run->bin_name) : NULL;
    g_autofree char *text = bin ? g_strdup_printf(_("Bin %s"), bin) : NULL;
    afe_label_show(self->bin, text);
    gtk_widget_set_visible(self->simulated, run && run->simulated);
    gtk_widget_set_visible(self->marginal, is_marginal(run));
    gtk_widget_set_visible(self->reference, run && run->reference);
    gtk_widget_set_visible(self->retest, run && run->retest);
}

static char *recall(const AfeShiftState *state, const char *serial)
{
    const AfeRun *run = state->run;
    return g_strdup_printf(_("The previous part was %s: %s"), serial,
                           run ? afe_format_verdict(afe_run_sorted_as(run), is_marginal(run))
                               : afe_verdict_label(AFE_VERDICT_ERROR));
}

/* Returns the text that goes under the word. */
static char *show_phase(AfeVerdictBoard *self, const AfeShiftState *state)
{
    switch (state->phase) {
    case AFE_PART_CONNECTING:
        show_word(self, AFE_VERDICT_NONE, FALSE, _("Testing…"));
        return g_strdup(_("Connecting to the device"));
    case AFE_PART_TESTING:
        show_word(self, AFE_VERDICT_NONE, FALSE, _("Testing…"));
        return g_strdup(state->text);
    case AFE_PART_LOGGED:
        show_word(self, afe_run_sorted_as(state->run), is_marginal(state->run),
                  afe_verdict_label(afe_run_sorted_as(state->run)));
        return explain(state->run);
    case AFE_PART_NO_VERDICT:
        show_word(self, AFE_VERDICT_ERROR, FALSE, afe_verdict_label(AFE_VERDICT_ERROR));
        return g_strjoin("\n", _("This part has no verdict, and nothing was logged."), state->text,
                         NULL);
    default:
        show_word(self, AFE_VERDICT_NONE, FALSE, C_("station", "Ready"));
        if (state->reference)
            return g_strdup_printf(_("Insert the reference part %s, and scan it."),
                                   state->reference);
        return g_strdup(_("Insert a part, then scan or type its serial number."));
    }
}

static void show_ignored(AfeVerdictBoard *self, const AfeShiftState *state, const char *serial)
{
    g_autofree char *other = afe_format_line(state->ignored);
    g_autofree char *text = g_strdup_printf(
        _("⚠ %s was NOT tested: it was scanned during the test of %s. Scan it again."), other,
        serial);
    afe_label_show(self->ignored, state->ignored ? text : NULL);
}

static void show_alerts(AfeVerdictBoard *self, const AfeRun *run)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 0; run && i < run->alerts->len; i++) {
        g_autofree char *line = afe_format_line(run->alerts->pdata[i]);
        g_string_append_printf(text, "%s⚠ %s", i ? "\n" : "", line);
    }
    afe_label_show(self->alerts, text->str);
}

void afe_verdict_board_show(AfeVerdictBoard *self, const AfeShiftState *state, gboolean superseded)
{
    gboolean busy = state->phase == AFE_PART_CONNECTING || state->phase == AFE_PART_TESTING;
    gboolean past = superseded && !busy && state->phase != AFE_PART_NONE;
    g_autofree char *serial = afe_format_line(state->serial);
    g_autofree char *text = past ? recall(state, serial) : show_phase(self, state);
    if (past)
        show_word(self, AFE_VERDICT_NONE, FALSE, C_("station", "Ready"));
    afe_label_update(self->serial, past ? "" : serial);
    afe_label_show(self->text, text);
    show_flags(self, past ? NULL : state->run);
    show_ignored(self, state, serial);
    show_alerts(self, state->run);
    afe_widget_set_class(GTK_WIDGET(self), "busy", busy);
    gtk_widget_set_visible(GTK_WIDGET(self->progress), busy);
    gtk_progress_bar_set_fraction(self->progress, state->fraction);
}

static void afe_verdict_board_finalize(GObject *object)
{
    g_object_unref(AFE_VERDICT_BOARD(object)->layout);
    G_OBJECT_CLASS(afe_verdict_board_parent_class)->finalize(object);
}

static void afe_verdict_board_class_init(AfeVerdictBoardClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = afe_verdict_board_finalize;
    gtk_widget_class_set_template_from_resource(widget_class,
                                                AFE_PAGE_RESOURCE("verdict-board.ui"));
    afe_class_bind_children(widget_class, AfeVerdictBoard, serial, word, simulated, marginal,
                            retest, reference, bin, progress, text, ignored, alerts);
}

static void afe_verdict_board_init(AfeVerdictBoard *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    PangoFontDescription *font = pango_font_description_new();
    pango_font_description_set_weight(font, PANGO_WEIGHT_HEAVY);
    pango_font_description_set_absolute_size(font, DRAWING_SIZE * PANGO_SCALE);
    self->layout = gtk_widget_create_pango_layout(GTK_WIDGET(self->word), "");
    pango_layout_set_font_description(self->layout, font);
    pango_font_description_free(font);
    gtk_drawing_area_set_draw_func(self->word, draw_word, self, NULL);
}
