/* A capture file: how it was understood, the options that change that, and its analysis. */
#include "ui/pages/pages.h"

#include "base/i18n.h"
#include "ui/app/workspace-device.h"
#include "ui/pages/file/file-options.h"
#include "ui/pages/file/file-work.h"
#include "ui/pages/file/preview-view.h"
#include "ui/results/run-view.h"
#include "ui/widgets/forms.h"
#include "ui/widgets/status-view.h"

#define PROGRESS_MS 100
#define MAX_OFFERS 4

#define AFE_TYPE_FILE_PAGE (afe_file_page_get_type())
G_DECLARE_FINAL_TYPE(AfeFilePage, afe_file_page, AFE, FILE_PAGE, GtkBox)

struct _AfeFilePage {
    GtkBox parent;
    GtkWidget *bar;
    GtkWidget *back;
    GtkLabel *name;
    GtkWidget *spinner;
    GtkWidget *analyze;
    GtkStack *stack;
    AfeStatusView *status;
    AfeFileOptions *options;
    GtkWidget *problem_box;
    GtkLabel *problem;
    GtkBox *remedies;
    AfePreviewView *preview;
    AfeRunView *run;

    AfeWorkspace *workspace;
    char *path;
    gboolean readable;
    gboolean has_lines;
    GCancellable *reading;
    GCancellable *analyzing;
    guint progress_timer;
    int *permille;
};

G_DEFINE_FINAL_TYPE(AfeFilePage, afe_file_page, GTK_TYPE_BOX)

static void turn_to(AfeFilePage *self, const char *name)
{
    gboolean previewing = g_str_equal(name, "preview");
    gboolean ready = self->readable && !self->reading;
    gtk_stack_set_visible_child_name(self->stack, name);
    gtk_widget_set_visible(self->bar, self->path != NULL);
    gtk_widget_set_visible(self->back, !previewing);
    gtk_widget_set_visible(self->analyze, previewing);
    gtk_widget_set_visible(self->spinner, self->reading != NULL);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "file.analyze", ready);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "file.scope", ready && self->has_lines);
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
}

static void offer(AfeFilePage *self, const char *label, const char *option, const char *value)
{
    GtkWidget *button = gtk_button_new_with_label(label);
    GtkLabel *text = GTK_LABEL(gtk_button_get_child(GTK_BUTTON(button)));
    gtk_label_set_ellipsize(text, PANGO_ELLIPSIZE_END);
    gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "(ss)", option, value);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "file.set");
    gtk_box_append(self->remedies, button);
}

static void offer_columns(AfeFilePage *self, const AfeFileInfo *info)
{
    for (guint i = 0, offered = 0; i < info->columns->len && offered < MAX_OFFERS; i++) {
        if (afe_file_info_column(info, i)->kind != AFE_COLUMN_CODES)
            continue;
        g_autofree char *number = g_strdup_printf("%u", i + 1);
        g_autofree char *label = g_strdup_printf(_("Read Column %s"), number);
        offer(self, label, "column", number);
        offered++;
    }
}

static void offer_answers(AfeFilePage *self, const GError *error)
{
    const AfeAnswer *answer;
    for (guint i = 0; i < MAX_OFFERS && (answer = afe_error_answer(error, i)); i++) {
        g_autofree char *typed = *answer->value
                                     ? g_strdup_printf("--%s %s", answer->option, answer->value)
                                     : g_strdup_printf(_("Omit --%s"), answer->option);
        offer(self, answer->label ? answer->label : typed, answer->option, answer->value);
    }
}

static const char *window_chip(AfeFilePage *self)
{
    const AfeConnection *connection = afe_workspace_get_connection(self->workspace);
    return connection->chip_name;
}

/* `info` and `option` may be NULL. */
static void show_problem(AfeFilePage *self, const GError *error, const char *option,
                         const AfeFileInfo *info)
{
    const char *label = afe_file_options_mark(self->options, error ? option : NULL);
    self->readable = !error;
    afe_box_remove_all(self->remedies);
    afe_label_show(self->problem, error ? error->message : NULL);
    gtk_widget_set_visible(self->problem_box, error != NULL);
    gtk_widget_set_visible(GTK_WIDGET(self->remedies), label != NULL);
    if (!label)
        return;

    g_autofree char *text = g_strdup_printf(_("Change “%s”"), label);
    gtk_box_append(self->remedies,
                   g_object_new(GTK_TYPE_BUTTON, "label", text, "action-name", "file.focus", NULL));
    if (info && !info->chip && (g_str_equal(option, "bits") || g_str_equal(option, "chip"))) {
        g_autofree char *use =
            g_strdup_printf(_("Read as %s"), afe_workspace_get_chip(self->workspace)->name);
        offer(self, use, "chip", window_chip(self));
    }
    offer_answers(self, error);
    if (info && g_str_equal(option, "column") && !afe_error_answer(error, 0))
        offer_columns(self, info);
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
    const AfeFileWork *work = data;
    const AfePreview *preview = work->preview;
    list_chips(self, work->chips);
    /* A descriptor has only one test. Setting it starts a new preview. */
    if (g_strcmp0(afe_error_option(preview->error), "test") == 0 &&
        work->options->test != AFE_ANALYZE_PHOTON_TRANSFER) {
        afe_file_options_set(self->options, "test",
                             afe_analyze_test_choices[AFE_ANALYZE_PHOTON_TRANSFER].name);
        return;
    }
    self->has_lines = preview->samples != NULL;
    show_problem(self, preview->error, afe_error_option(preview->error), preview->info);
    afe_preview_view_show(self->preview, preview);
    turn_to(self, "preview");
}

/* NULL, with the reason on show, when an option cannot be read. */
static AfeFileWork *new_work(AfeFilePage *self)
{
    const char *culprit = NULL;
    g_autoptr(GError) error = NULL;
    AfeAnalyzeOptions *options = afe_file_options_read(self->options, &culprit, &error);
    if (options)
        return afe_file_work_new(self->path, options);
    show_problem(self, error, culprit, NULL);
    afe_preview_view_show(self->preview, NULL);
    return NULL;
}

static void preview_afresh(AfeFilePage *self)
{
    afe_work_cancel(&self->reading);
    AfeFileWork *work = new_work(self);
    if (work)
        afe_file_work_preview(&self->reading, work, on_previewed, self);
    on_back(self);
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
    show_problem(self, NULL, NULL, NULL);
    afe_preview_view_show(self->preview, NULL);
    preview_afresh(self);
}

static void on_analyzed(gpointer owner, gpointer data, const GError *error)
{
    AfeFilePage *self = owner;
    const AfeFileWork *work = data;
    stop_analysis(self);
    if (error) {
        afe_status_view_show_error(self->status, _("No Result"), error->message);
        afe_status_view_offer(self->status, _("Change the Options"), "file.back");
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

static void on_analyze(AfeFilePage *self)
{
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
}

static void on_loaded(gpointer owner, gpointer data, const GError *error)
{
    AfeFilePage *self = owner;
    const AfeFileWork *work = data;
    turn_to(self, gtk_stack_get_visible_child_name(self->stack));
    if (error) {
        afe_workspace_show_error(self->workspace, error);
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
    if (work)
        afe_file_work_load(&self->reading, work, on_loaded, self);
    turn_to(self, gtk_stack_get_visible_child_name(self->stack));
}

static void on_set(GtkWidget *page, const char *action G_GNUC_UNUSED, GVariant *target)
{
    const char *option = NULL, *value = NULL;
    g_variant_get(target, "(&s&s)", &option, &value);
    afe_file_options_set(AFE_FILE_PAGE(page)->options, option, value);
}

static void on_focus(AfeFilePage *self)
{
    afe_file_options_focus_mark(self->options);
}

GtkWidget *afe_file_page_new(AfeWorkspace *workspace)
{
    AfeFilePage *self = g_object_new(AFE_TYPE_FILE_PAGE, NULL);
    self->workspace = workspace;
    afe_follow(self->options, "changed", preview_afresh, self);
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
    afe_class_bind_children(widget_class, AfeFilePage, bar, back, name, spinner, analyze, stack,
                            status, options, problem_box, problem, remedies, preview, run);
    afe_class_add_action(widget_class, "file.analyze", G_CALLBACK(on_analyze));
    afe_class_add_action(widget_class, "file.scope", G_CALLBACK(on_scope));
    afe_class_add_action(widget_class, "file.back", G_CALLBACK(on_back));
    afe_class_add_action(widget_class, "file.focus", G_CALLBACK(on_focus));
    gtk_widget_class_install_action(widget_class, "file.set", "(ss)", on_set);
}

static void afe_file_page_init(AfeFilePage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_page_make_accessible(GTK_WIDGET(self));
}
