#include "ui/widgets/instrument-entry.h"

#include "base/i18n.h"
#include "hw/instruments/instrument.h"
#include "ui/widgets/background-work.h"
#include "ui/widgets/forms.h"

struct _AfeInstrumentEntry {
    GtkBox parent;
    GtkEditable *address;
    GtkWidget *check;
    GtkLabel *answer;

    AfeRole role;
    GCancellable *checking;
};

G_DEFINE_FINAL_TYPE(AfeInstrumentEntry, afe_instrument_entry, GTK_TYPE_BOX)

typedef struct {
    char *resource;
    AfeRole role;
    char *answer;
} Inquiry;

static void inquiry_free(gpointer data)
{
    Inquiry *inquiry = data;
    g_free(inquiry->resource);
    g_free(inquiry->answer);
    g_free(inquiry);
}

static gboolean inquire(gpointer data, GCancellable *cancellable, GError **error)
{
    Inquiry *inquiry = data;
    g_autoptr(AfeInstrument) instrument =
        afe_instrument_open(inquiry->resource, inquiry->role, cancellable, error);
    if (instrument)
        inquiry->answer =
            g_strdup_printf("✓ %s (%s)", instrument->identity, instrument->family->id);
    return instrument != NULL;
}

static void on_answered(gpointer owner, gpointer data, const GError *error)
{
    AfeInstrumentEntry *self = owner;
    afe_label_show(self->answer, error ? error->message : ((Inquiry *)data)->answer);
}

static gboolean is_virtual(const char *resource)
{
    return g_ascii_strcasecmp(resource, "virtual") == 0;
}

static void on_check(AfeInstrumentEntry *self)
{
    static const AfeWorkFuncs funcs = {inquire, inquiry_free};
    Inquiry *inquiry = g_new(Inquiry, 1);
    *inquiry = (Inquiry){afe_instrument_entry_dup_resource(self), self->role, NULL};
    afe_label_show(self->answer, _("Connecting…"));
    afe_work_start(&self->checking, &funcs, inquiry, on_answered, self);
}

static void on_changed(AfeInstrumentEntry *self)
{
    g_autofree char *resource = afe_instrument_entry_dup_resource(self);
    afe_work_cancel(&self->checking);
    afe_label_show(self->answer, NULL);
    gtk_widget_set_sensitive(self->check, resource && !is_virtual(resource));
}

void afe_instrument_entry_set_role(AfeInstrumentEntry *self, AfeRole role, const char *label)
{
    g_autofree char *check = g_strdup_printf(_("Check: %s"), label);
    self->role = role;
    afe_widget_set_label(GTK_WIDGET(self->address), label);
    afe_widget_set_label(self->check, check);
    gtk_widget_set_tooltip_text(self->check, check);
}

GtkEditable *afe_instrument_entry_get_editable(AfeInstrumentEntry *self)
{
    return self->address;
}

char *afe_instrument_entry_dup_resource(AfeInstrumentEntry *self)
{
    g_autofree char *text = afe_entry_dup_text(self->address);
    if (!text || is_virtual(text) || afe_resource_is_meant(text))
        return g_steal_pointer(&text);
    return g_strconcat("scpi:", text, NULL);
}

static void afe_instrument_entry_dispose(GObject *object)
{
    afe_work_cancel(&AFE_INSTRUMENT_ENTRY(object)->checking);
    G_OBJECT_CLASS(afe_instrument_entry_parent_class)->dispose(object);
}

static void afe_instrument_entry_class_init(AfeInstrumentEntryClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = afe_instrument_entry_dispose;
    gtk_widget_class_set_template_from_resource(widget_class,
                                                AFE_UI_RESOURCE("instrument-entry.ui"));
    afe_class_bind_children(widget_class, AfeInstrumentEntry, address, check, answer);
    afe_class_bind_callbacks(widget_class, on_check, on_changed);
}

static void afe_instrument_entry_init(AfeInstrumentEntry *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
