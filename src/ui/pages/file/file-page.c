/* A capture file: its samples under the best guess, the open question, and its analysis. */
#include "ui/pages/pages.h"

#include "base/i18n.h"
#include "ui/app/workspace-device.h"
#include "ui/pages/file/asking.h"
#include "ui/pages/file/file-work.h"
#include "ui/pages/file/preview-view.h"
#include "ui/results/run-view.h"
#include "ui/widgets/forms.h"
#include "ui/widgets/status-view.h"

#define PROGRESS_MS 100

#define AFE_TYPE_FILE_PAGE (afe_file_page_get_type())
G_DECLARE_FINAL_TYPE(AfeFilePage, afe_file_page, AFE, FILE_PAGE, GtkBox)

struct _AfeFilePage {
    GtkBox parent;
    GtkWidget *bar;
    GtkWidget *back;
    GtkLabel *name;
    GtkWidget *spinner;
    GtkWidget *scope;
    GtkToggleButton *unfold;
    GtkWidget *analyze;
    GtkStack *stack;
    AfeStatusView *status;
    AfeFileOptions *options;
    GtkBox *test_box;
    GtkLabel *suggestion;
    GtkBox *chip_box;
    AfePreviewView *preview;
    AfeRunView *run;

    AfeWorkspace *workspace;
    char *path;
    AfeGuess *guess;      /* what is drawn, or NULL */
    gboolean test_chosen; /* by the user, so that no suggestion replaces it */
    gboolean leading;     /* the next preview takes the focus to the next step */
    GCancellable *reading;
    GCancellable *analyzing;
    guint progress_timer;
    int *permille;
};

G_DEFINE_FINAL_TYPE(AfeFilePage, afe_file_page, GTK_TYPE_BOX)

/* The button names a guessed resolution, so that pressing it confirms that. */
static void offer_analysis(AfeFilePage *self)
{
    const AfeGuess *guess = self->guess;
    gboolean ready = guess && !guess->question && !self->reading;
    gboolean to_view = guess && guess->shape == AFE_SHAPE_SENSOR_LINE && !self->test_chosen;
    g_autofree char *label = guess && guess->bits && !guess->preview->error
                                 ? g_strdup_printf(_("Analyse as %u Bits"), guess->bits)
                                 : g_strdup(_("Analyse"));
    gtk_button_set_label(GTK_BUTTON(self->analyze), label);
    afe_widget_set_class(self->analyze, "suggested-action", !to_view);
    afe_widget_set_class(self->scope, "suggested-action",
                         to_view && gtk_widget_get_visible(self->analyze));
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "file.analyze", ready);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "file.scope", ready && guess->preview->samples);
}

static void turn_to(AfeFilePage *self, const char *name)
{
    gboolean previewing = g_str_equal(name, "preview");
    gtk_stack_set_visible_child_name(self->stack, name);
    gtk_widget_set_visible(self->bar, self->path != NULL);
    gtk_widget_set_visible(self->back, !previewing);
    gtk_widget_set_visible(self->analyze, previewing);
    gtk_widget_set_visible(GTK_WIDGET(self->unfold), previewing);
    gtk_widget_set_visible(self->spinner, self->reading != NULL);
    offer_analysis(self);
}

static void focus_next_step(AfeFilePage *self)
{
    gboolean to_view = gtk_widget_has_css_class(self->scope, "suggested-action");
    if (gtk_widget_get_mapped(GTK_WIDGET(self)) &&
        !gtk_widget_grab_focus(to_view ? self->scope : self->analyze))
        afe_question_view_focus(afe_preview_view_get_question(self->preview));
}

static void stop_analysis(AfeFilePage *self)
{
    afe_work_cancel(&self->analyzing);
    g_clear_handle_id(&self->progress_timer, g_source_remove);
    g_clear_pointer(&self->permille, g_atomic_rc_box_release);
}

static void on_back(AfeFilePage *self)
{
    stop_analysis(self);
    turn_to(self, "preview");
    focus_next_step(self);
}

static const char *window_chip(AfeFilePage *self)
{
    const AfeConnection *connection = afe_workspace_get_connection(self->workspace);
    return connection->chip_name;
}

static void ask(AfeFilePage *self, const GError *error)
{
    afe_ask(&(AfeAsking){afe_preview_view_get_question(self->preview), self->options, self->guess,
                         afe_workspace_get_chip(self->workspace), window_chip(self)},
            error);
}

/* Takes `guess`, which may be NULL. */
static void show_guess(AfeFilePage *self, AfeGuess *guess)
{
    g_clear_pointer(&self->guess, afe_guess_free);
    self->guess = guess;
    gboolean seen = guess && !guess->preview->error;
    gtk_label_set_text(self->suggestion, seen ? afe_suggest_reason(guess->shape) : "");
    if (guess && !self->test_chosen)
        afe_file_options_set(self->options, "test",
                             afe_analyze_test_choices[afe_suggest_test(guess->shape)].name);
    afe_preview_view_show(self->preview, guess);
    ask(self, guess ? guess->question : NULL);
}

/* The window's chip may come from a file that is in no list. */
static void list_chips(AfeFilePage *self, GStrv known)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_addv(builder, (const char **)known);
    if (!g_strv_contains((const char *const *)known, window_chip(self)))
        g_strv_builder_add(builder, window_chip(self));
    g_auto(GStrv) ids = g_strv_builder_end(builder);
    afe_file_options_set_chips(self->options, ids);
}

static void on_previewed(gpointer owner, gpointer data, const GError *error G_GNUC_UNUSED)
{
    AfeFilePage *self = owner;
    AfeFileWork *work = data;
    list_chips(self, work->chips);
    show_guess(self, g_steal_pointer(&work->guess));
    turn_to(self, "preview");
    if (self->leading)
        focus_next_step(self);
}

/* NULL, with the reason on show, when an option cannot be read. */
static AfeFileWork *new_work(AfeFilePage *self)
{
    g_autoptr(GError) error = NULL;
    AfeAnalyzeOptions *options = afe_file_options_read(self->options, &error);
    if (options)
        return afe_file_work_new(self->path, options);
    show_guess(self, NULL);
    ask(self, error);
    return NULL;
}

static void preview_afresh(AfeFilePage *self, gboolean leading)
{
    afe_work_cancel(&self->reading);
    stop_analysis(self);
    self->leading = leading;
    AfeFileWork *work = new_work(self);
    if (work) {
        work->any_test = !self->test_chosen;
        afe_file_work_preview(&self->reading, work, on_previewed, self);
    }
    turn_to(self, "preview");
}

static void on_option_changed(AfeFilePage *self, const char *name)
{
    self->test_chosen |= g_str_equal(name, "test");
    preview_afresh(self, FALSE);
}

void afe_file_page_open(GtkWidget *page, const char *path)
{
    AfeFilePage *self = AFE_FILE_PAGE(page);
    g_free(self->path);
    self->path = g_strdup(path);
    g_autofree char *name = g_filename_display_basename(path);
    g_autofree char *whole = g_filename_display_name(path);
    gtk_label_set_text(self->name, name);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->name), whole);
    /* Options that suited the last file could misread this one without a word. */
    afe_file_options_reset(self->options);
    self->test_chosen = FALSE;
    show_guess(self, NULL);
    preview_afresh(self, TRUE);
}

static void on_analyzed(gpointer owner, gpointer data, const GError *error)
{
    AfeFilePage *self = owner;
    const AfeFileWork *work = data;
    stop_analysis(self);
    if (error) {
        ask(self, error);
        turn_to(self, "preview");
        afe_question_view_focus(afe_preview_view_get_question(self->preview));
        return;
    }
    afe_run_view_show(self->run, work->run, NULL);
    turn_to(self, "run");
    if (work->run->id)
        afe_workspace_notify_log_changed(self->workspace);
}

static gboolean show_progress(gpointer data)
{
    AfeFilePage *self = data;
    afe_status_view_set_progress(self->status, g_atomic_int_get(self->permille) / 1000.0, NULL);
    return G_SOURCE_CONTINUE;
}

static void confirm_bits(AfeFilePage *self)
{
    g_autofree char *bits = g_strdup_printf("%u", self->guess->bits);
    afe_file_options_set(self->options, "bits", bits);
    afe_guess_confirm_bits(self->guess);
    show_guess(self, g_steal_pointer(&self->guess));
}

static void on_analyze(AfeFilePage *self)
{
    if (self->guess->bits)
        confirm_bits(self);
    AfeFileWork *work = new_work(self);
    if (!work)
        return;
    stop_analysis(self);
    work->db_path = g_strdup(afe_workspace_get_log_path(self->workspace));
    self->permille = g_atomic_rc_box_acquire(work->permille);
    self->progress_timer = g_timeout_add(PROGRESS_MS, show_progress, self);
    afe_file_work_analyze(&self->analyzing, work, on_analyzed, self);
    afe_status_view_show_busy(self->status, _("Analysing"), "file.back");
    turn_to(self, "status");
    gtk_widget_grab_focus(self->back);
}

static void on_loaded(gpointer owner, gpointer data, const GError *error)
{
    AfeFilePage *self = owner;
    const AfeFileWork *work = data;
    turn_to(self, gtk_stack_get_visible_child_name(self->stack));
    if (error) {
        ask(self, error);
        turn_to(self, "preview");
    } else if (work->frame) {
        const char *name = gtk_label_get_text(self->name);
        gboolean whole = work->preview->complete &&
                         work->frame->lines * work->frame->pixels >= work->preview->info->samples;
        g_autofree char *start = g_strdup_printf(_("%s (its start only)"), name);
        afe_workspace_show_file(self->workspace, whole ? name : start, work->frame);
    }
}

static void on_scope(AfeFilePage *self)
{
    AfeFileWork *work = new_work(self);
    if (work) {
        work->options->read.bits = MAX(work->options->read.bits, self->guess->bits);
        afe_file_work_load(&self->reading, work, on_loaded, self);
    }
    turn_to(self, gtk_stack_get_visible_child_name(self->stack));
}

static void on_set(GtkWidget *page, const char *action G_GNUC_UNUSED, GVariant *target)
{
    AfeFilePage *self = AFE_FILE_PAGE(page);
    g_autofree const char **pairs = g_variant_get_strv(target, NULL);
    for (const char **pair = pairs; pair[0] && pair[1]; pair += 2) {
        /* A chip brings its own resolution. */
        if (g_str_equal(pair[0], "chip") && *pair[1])
            afe_file_options_set(self->options, "bits", "");
        afe_file_options_set(self->options, pair[0], pair[1]);
    }
    preview_afresh(self, TRUE);
}

static void on_focus(AfeFilePage *self)
{
    gtk_toggle_button_set_active(self->unfold, TRUE);
    afe_file_options_focus_mark(self->options);
}

GtkWidget *afe_file_page_new(AfeWorkspace *workspace)
{
    AfeFilePage *self = g_object_new(AFE_TYPE_FILE_PAGE, NULL);
    self->workspace = workspace;
    afe_follow(self->options, "changed", on_option_changed, self);
    afe_status_view_show(
        self->status, "document-open-symbolic", _("Open a Capture File"),
        _("Drop a file here: text, raw binary, Excel, NumPy, MATLAB, FITS, WAV, an image, a "
          "histogram, an EMVA 1288 descriptor, or a logic analyser’s recording."));
    afe_status_view_offer(self->status, _("Open…"), "win.open");
    turn_to(self, "status");
    return GTK_WIDGET(self);
}

static void afe_file_page_dispose(GObject *object)
{
    AfeFilePage *self = AFE_FILE_PAGE(object);
    afe_work_cancel(&self->reading);
    stop_analysis(self);
    g_clear_pointer(&self->guess, afe_guess_free);
    g_clear_pointer(&self->path, g_free);
    G_OBJECT_CLASS(afe_file_page_parent_class)->dispose(object);
}

static void afe_file_page_class_init(AfeFilePageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = afe_file_page_dispose;
    afe_types_ensure(AFE_TYPE_FILE_OPTIONS, AFE_TYPE_PREVIEW_VIEW, AFE_TYPE_RUN_VIEW,
                     AFE_TYPE_STATUS_VIEW);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_PAGE_RESOURCE("file-page.ui"));
    afe_class_bind_children(widget_class, AfeFilePage, bar, back, name, spinner, scope, unfold,
                            analyze, stack, status, options, test_box, suggestion, chip_box,
                            preview, run);
    afe_class_add_action(widget_class, "file.analyze", G_CALLBACK(on_analyze));
    afe_class_add_action(widget_class, "file.scope", G_CALLBACK(on_scope));
    afe_class_add_action(widget_class, "file.back", G_CALLBACK(on_back));
    afe_class_add_action(widget_class, "file.focus", G_CALLBACK(on_focus));
    gtk_widget_class_install_action(widget_class, "file.set", "as", on_set);
}

static void afe_file_page_init(AfeFilePage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_file_options_move(self->options, "test", self->test_box);
    afe_file_options_move(self->options, "chip", self->chip_box);
    afe_page_make_accessible(GTK_WIDGET(self));
}
