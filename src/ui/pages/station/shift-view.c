#include "ui/pages/station/shift-view.h"

#include "base/i18n.h"
#include "result/describe-standing.h"
#include "result/format.h"
#include "result/run-tables.h"
#include "ui/pages/station/verdict-board.h"
#include "ui/results/yield-view.h"
#include "ui/widgets/forms.h"
#include "ui/widgets/grid-view.h"
#include "ui/widgets/key-watch.h"

/* No scanner pauses this long between two characters. */
#define PAUSE_US (G_USEC_PER_SEC / 2)

struct _AfeShiftView {
    GtkBox parent;
    GtkLabel *setup;
    GtkWidget *serial;
    GtkWidget *cancel;
    GtkWidget *deaf;
    AfeVerdictBoard *board;
    GtkToggleButton *details_button;
    AfeGridView *details;
    GtkBox *recent;
    GtkWidget *simulated;
    AfeYieldView *yield;

    AfeShift *shift;
    AfeRun *detailed; /* the run in `details` */
    gint64 began_us;  /* when the entry got its first character; 0 if empty or abandoned */
    gint64 typed_us;  /* and its last */
    gboolean busy;
    AfeKeyWatch *keys;
};

G_DEFINE_FINAL_TYPE(AfeShiftView, afe_shift_view, GTK_TYPE_BOX)

static void show_details(AfeShiftView *self, AfeRun *run)
{
    gtk_widget_set_visible(GTK_WIDGET(self->details),
                           run && gtk_toggle_button_get_active(self->details_button));
    if (run == self->detailed)
        return;
    afe_grid_view_set_grid(self->details,
                           run ? afe_grid_results(run, AFE_RESULTS_JUDGED | AFE_RESULTS_COMPACT)
                               : NULL);
    afe_grid_view_select(self->details, run ? afe_describe_culprit(run) : NULL);
    g_clear_pointer(&self->detailed, afe_run_unref);
    self->detailed = run ? afe_run_ref(run) : NULL;
}

/* A scan that went to another window would leave the last part's verdict standing. */
static void check_keyboard(AfeShiftView *self)
{
    GtkRoot *window = gtk_widget_get_root(GTK_WIDGET(self));
    gtk_widget_set_visible(self->deaf,
                           window && !gtk_window_is_active(GTK_WINDOW(window)) && !self->busy);
}

static void update(AfeShiftView *self)
{
    const AfeShiftState *state = afe_shift_get_state(self->shift);
    gboolean busy = afe_shift_is_busy(self->shift);
    /* What was typed ahead and left must neither hide this verdict nor run into the next scan. */
    gboolean typing = self->began_us != 0 && self->typed_us > state->ended_us;
    if (self->busy && !busy && state->ended_us - self->typed_us > PAUSE_US) {
        gtk_editable_select_region(GTK_EDITABLE(self->serial), 0, -1);
        self->began_us = 0;
    }
    self->busy = busy;
    check_keyboard(self);
    afe_verdict_board_show(self->board, state, typing);
    gtk_widget_set_visible(self->cancel, busy);
    show_details(self, typing ? NULL : state->run);
}

static GtkWidget *new_recent_row(const AfeRun *run)
{
    AfeVerdict shown = afe_run_sorted_as(run);
    gboolean marginal = run->marginal && shown == AFE_VERDICT_PASS;
    g_autofree char *serial = afe_format_line(run->serial);
    g_autofree char *name = run->retest ? g_strdup_printf(_("%s (retest)"), serial) : NULL;
    g_autofree char *word = afe_verdict_with_sign(shown, afe_format_verdict(shown, marginal));
    GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8);
    GtkWidget *verdict = gtk_label_new(word);
    gtk_box_append(GTK_BOX(row), g_object_new(GTK_TYPE_LABEL, "label", name ? name : serial,
                                              "xalign", 0.0F, "hexpand", TRUE, "max-width-chars", 1,
                                              "ellipsize", PANGO_ELLIPSIZE_MIDDLE, NULL));
    gtk_box_append(GTK_BOX(row), verdict);
    gtk_widget_add_css_class(verdict, "verdict");
    afe_widget_set_verdict(row, shown, marginal);
    return row;
}

static void on_counted(AfeShiftView *self)
{
    const AfeShiftState *state = afe_shift_get_state(self->shift);
    afe_yield_view_show(self->yield, state->counted ? &state->yield : NULL);
    gtk_widget_set_visible(self->simulated, state->counted && state->simulated);
    afe_box_remove_all(self->recent);
    for (guint i = 0; state->counted && i < state->recent->len; i++)
        if (afe_run_is_attempt(state->recent->pdata[i]))
            gtk_box_append(self->recent, new_recent_row(state->recent->pdata[i]));
}

static void on_typed(AfeShiftView *self)
{
    self->typed_us = g_get_monotonic_time();
    if (!*gtk_editable_get_text(GTK_EDITABLE(self->serial)))
        self->began_us = 0;
    else if (!self->began_us)
        self->began_us = self->typed_us;
    update(self);
}

/* An empty line is passed over, because some scanners end with two. */
static void on_entered(AfeShiftView *self)
{
    g_autofree char *serial = afe_entry_dup_text(self->serial);
    if (serial)
        afe_shift_scan(self->shift, serial,
                       self->began_us ? self->began_us : g_get_monotonic_time());
    gtk_editable_set_text(GTK_EDITABLE(self->serial), "");
}

/* Scanners send a line feed as Ctrl+J, and some a carriage return as Ctrl+M. */
static gboolean ends_line(guint key, GdkModifierType modifiers)
{
    return key == GDK_KEY_Linefeed ||
           (modifiers & GDK_CONTROL_MASK && (key == GDK_KEY_j || key == GDK_KEY_m));
}

/* A scanner types wherever the focus is. Its first character brings the focus back to the entry,
 * so that none is lost and its Enter presses no button and picks nothing from a list. */
static gboolean on_key(gpointer owner, guint key, GdkModifierType modifiers)
{
    AfeShiftView *self = owner;
    GtkWidget *focus = gtk_root_get_focus(gtk_widget_get_root(GTK_WIDGET(self)));
    gunichar letter = gdk_keyval_to_unicode(key);
    if (ends_line(key, modifiers)) {
        on_entered(self);
        return GDK_EVENT_STOP;
    }
    if (!g_unichar_isgraph(letter) || modifiers & (GDK_CONTROL_MASK | GDK_ALT_MASK) ||
        (focus && GTK_IS_EDITABLE(focus) && gtk_widget_is_ancestor(focus, self->serial)))
        return GDK_EVENT_PROPAGATE;
    char text[8] = {0};
    g_unichar_to_utf8(letter, text);
    gtk_widget_grab_focus(self->serial);
    gtk_editable_set_text(GTK_EDITABLE(self->serial), text);
    gtk_editable_set_position(GTK_EDITABLE(self->serial), -1);
    return GDK_EVENT_STOP;
}

static void afe_shift_view_root(GtkWidget *widget)
{
    GTK_WIDGET_CLASS(afe_shift_view_parent_class)->root(widget);
    afe_follow(gtk_widget_get_root(widget), "notify::is-active", check_keyboard, widget);
    check_keyboard(AFE_SHIFT_VIEW(widget));
}

static void afe_shift_view_map(GtkWidget *widget)
{
    AfeShiftView *self = AFE_SHIFT_VIEW(widget);
    GTK_WIDGET_CLASS(afe_shift_view_parent_class)->map(widget);
    self->keys = afe_key_watch_new(gtk_widget_get_root(widget), on_key, self);
}

static void afe_shift_view_unmap(GtkWidget *widget)
{
    g_clear_object(&AFE_SHIFT_VIEW(widget)->keys);
    GTK_WIDGET_CLASS(afe_shift_view_parent_class)->unmap(widget);
}

static gboolean afe_shift_view_grab_focus(GtkWidget *widget)
{
    return gtk_widget_grab_focus(AFE_SHIFT_VIEW(widget)->serial);
}

static void show_setup(AfeShiftView *self)
{
    const AfePartJob *job = afe_shift_get_pattern(self->shift);
    const AfeRunLabels *labels = &job->options.labels;
    g_autofree char *revision = afe_revision_of(job->plan->text);
    g_autofree char *plan = afe_revision_label(job->plan->id, revision);
    g_autofree char *text =
        g_strdup_printf(_("Lot: %s     Operator: %s     Plan: %s"), labels->lot ? labels->lot : "–",
                        labels->operator_name ? labels->operator_name : "–", plan);
    g_autofree char *line = afe_format_line(text);
    gtk_label_set_text(self->setup, line);
}

GtkWidget *afe_shift_view_new(AfeShift *shift)
{
    AfeShiftView *self = g_object_new(AFE_TYPE_SHIFT_VIEW, NULL);
    self->shift = g_object_ref(shift);
    afe_follow(shift, "changed", update, self);
    afe_follow(shift, "counted", on_counted, self);
    afe_follow(self->serial, "changed", on_typed, self);
    afe_follow(self->serial, "activate", on_entered, self);
    afe_follow(self->details_button, "toggled", update, self);
    show_setup(self);
    update(self);
    return GTK_WIDGET(self);
}

static void afe_shift_view_dispose(GObject *object)
{
    AfeShiftView *self = AFE_SHIFT_VIEW(object);
    G_OBJECT_CLASS(afe_shift_view_parent_class)->dispose(object);
    g_clear_object(&self->shift);
    g_clear_pointer(&self->detailed, afe_run_unref);
}

static void afe_shift_view_class_init(AfeShiftViewClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = afe_shift_view_dispose;
    widget_class->root = afe_shift_view_root;
    widget_class->map = afe_shift_view_map;
    widget_class->unmap = afe_shift_view_unmap;
    widget_class->grab_focus = afe_shift_view_grab_focus;
    afe_types_ensure(AFE_TYPE_GRID_VIEW, AFE_TYPE_VERDICT_BOARD, AFE_TYPE_YIELD_VIEW);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_PAGE_RESOURCE("shift-view.ui"));
    afe_class_bind_children(widget_class, AfeShiftView, setup, serial, cancel, deaf, board,
                            details_button, details, recent, simulated, yield);
}

static void afe_shift_view_init(AfeShiftView *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_page_make_accessible(GTK_WIDGET(self));
    afe_grid_view_set_name(self->details, _("Measurements"));
}
