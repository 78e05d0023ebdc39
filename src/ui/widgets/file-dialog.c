#include "ui/widgets/file-dialog.h"

#include "base/i18n.h"
#include "ui/widgets/widgets.h"

#include <string.h>

typedef struct {
    GtkWidget *widget;
    AfeFileChosen chosen;
} Request;

static void on_response(GtkFileChooser *chooser, int response, Request *request)
{
    g_autoptr(GFile) file =
        response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file(chooser) : NULL;
    if (file && gtk_widget_get_root(request->widget)) {
        if (g_file_peek_path(file))
            request->chosen(request->widget, g_file_peek_path(file));
        else
            afe_widget_show_error(
                request->widget,
                _("That place is not a folder of this computer. Choose one that is."));
    }
    g_object_unref(request->widget);
    g_free(request);
    g_object_unref(chooser);
}

static void add_filter(GtkFileChooser *chooser, const char *name, const char *extension_list)
{
    g_autoptr(GtkFileFilter) filter = gtk_file_filter_new();
    g_auto(GStrv) extensions = g_strsplit(extension_list, " ", -1);
    gtk_file_filter_set_name(filter, name);
    for (GStrv extension = extensions; *extension; extension++)
        gtk_file_filter_add_suffix(filter, *extension);
    if (!extensions[0])
        gtk_file_filter_add_pattern(filter, "*");
    g_object_set_data_full(G_OBJECT(filter), "extension", g_strdup(extensions[0]), g_free);
    gtk_file_chooser_add_filter(chooser, filter);
}

static void on_filter_changed(GtkFileChooser *chooser)
{
    GtkFileFilter *filter = gtk_file_chooser_get_filter(chooser);
    const char *extension = filter ? g_object_get_data(G_OBJECT(filter), "extension") : NULL;
    g_autofree char *name = gtk_file_chooser_get_current_name(chooser);
    if (!extension || !name)
        return;
    char *dot = strrchr(name, '.');
    if (dot)
        *dot = '\0';
    g_autofree char *renamed = g_strconcat(name, ".", extension, NULL);
    gtk_file_chooser_set_current_name(chooser, renamed);
}

static GtkFileChooser *new_chooser(GtkWidget *widget, const char *title,
                                   GtkFileChooserAction action, const char *const *filters,
                                   AfeFileChosen chosen)
{
    GtkFileChooserNative *dialog = gtk_file_chooser_native_new(
        title, GTK_WINDOW(gtk_widget_get_root(widget)), action, NULL, NULL);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(dialog), TRUE);
    for (const char *const *filter = filters; filter && *filter; filter += 2)
        add_filter(GTK_FILE_CHOOSER(dialog), filter[0], filter[1]);

    Request *request = g_new(Request, 1);
    *request = (Request){g_object_ref(widget), chosen};
    g_signal_connect(dialog, "response", G_CALLBACK(on_response), request);
    return GTK_FILE_CHOOSER(dialog);
}

void afe_file_dialog_open(GtkWidget *widget, const char *title, const char *const *filters,
                          AfeFileChosen chosen)
{
    GtkFileChooser *chooser =
        new_chooser(widget, title, GTK_FILE_CHOOSER_ACTION_OPEN, filters, chosen);
    if (filters)
        add_filter(chooser, _("All files"), "");
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

void afe_file_dialog_save(GtkWidget *widget, const char *title, const char *name,
                          const char *const *filters, AfeFileChosen chosen)
{
    GtkFileChooser *chooser =
        new_chooser(widget, title, GTK_FILE_CHOOSER_ACTION_SAVE, filters, chosen);
    gtk_file_chooser_set_current_name(chooser, name);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
    g_signal_connect(chooser, "notify::filter", G_CALLBACK(on_filter_changed), NULL);
}
