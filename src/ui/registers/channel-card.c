#include "ui/registers/channel-card.h"

#include "base/i18n.h"
#include "result/plot.h"
#include "ui/registers/field-row.h"
#include "ui/widgets/widgets.h"

struct _AfeChannelCard {
    GtkBox parent;
    GtkLabel *title;
    GtkWidget *unused;
    AfeWorkspace *workspace;
    guint index;
};

G_DEFINE_FINAL_TYPE(AfeChannelCard, afe_channel_card, GTK_TYPE_BOX)

static void update(AfeChannelCard *self)
{
    AfePattern pattern = afe_chip_pattern(afe_workspace_get_chip(self->workspace),
                                          afe_workspace_get_registers(self->workspace));
    gtk_widget_set_visible(self->unused, !afe_pattern_has(&pattern, self->index));
}

/* Each colour gets a style class the first time that it is needed. */
static void colour_sliders(AfeChannelCard *self, guint32 colour)
{
    GdkDisplay *display = gtk_widget_get_display(GTK_WIDGET(self));
    g_autofree char *class = g_strdup_printf("channel-%06x", colour);
    gtk_widget_add_css_class(GTK_WIDGET(self), class);
    if (g_object_get_data(G_OBJECT(display), class))
        return;
    g_autofree char *css =
        g_strdup_printf(".%s highlight { background-color: #%06x; }", class, colour);
    GtkCssProvider *provider = gtk_css_provider_new();
    gtk_css_provider_load_from_data(provider, css, -1);
    gtk_style_context_add_provider_for_display(display, GTK_STYLE_PROVIDER(provider),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
    g_object_set_data_full(G_OBJECT(display), class, provider, g_object_unref);
}

GtkWidget *afe_channel_card_new(AfeWorkspace *workspace, const AfeChannel *channel)
{
    AfeChannelCard *self = g_object_new(AFE_TYPE_CHANNEL_CARD, NULL);
    const char *label = afe_translate(channel->label);
    guint32 colour = afe_plot_channel_colour(channel->name, channel->index);
    self->workspace = workspace;
    self->index = channel->index;
    afe_label_set_channel(self->title, label, colour);
    colour_sliders(self, colour);

    /* TRANSLATORS: %s is a channel, such as "Red". */
    g_autofree char *gain = g_strdup_printf(_("%s gain"), label);
    g_autofree char *offset = g_strdup_printf(_("%s offset"), label);
    gtk_box_append(GTK_BOX(self), afe_field_row_new(workspace, channel->gain, _("Gain"), gain));
    const char *title = channel->offset_kind == AFE_OFFSET_CLAMP ? _("Black") : _("Offset");
    if (channel->offset_kind != AFE_OFFSET_NONE)
        gtk_box_append(GTK_BOX(self), afe_field_row_new(workspace, channel->offset, title, offset));
    update(self);
    afe_follow(workspace, "registers-changed", update, self);
    return GTK_WIDGET(self);
}

static void afe_channel_card_class_init(AfeChannelCardClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_UI_RESOURCE("channel-card.ui"));
    afe_class_bind_children(widget_class, AfeChannelCard, title, unused);
}

static void afe_channel_card_init(AfeChannelCard *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
