#include "ui/app/diagram-view.h"

#include "base/i18n.h"
#include "io/plot/diagram-picture.h"
#include "ui/widgets/widgets.h"

#include <adwaita.h>
#include <math.h>

#define MAX_SCALE 1.5

struct _AfeDiagramView {
    GtkWidget parent;
    const AfeDiagram *diagram;
};

G_DEFINE_FINAL_TYPE(AfeDiagramView, afe_diagram_view, GTK_TYPE_WIDGET)

void afe_diagram_view_show(AfeDiagramView *self, const AfeDiagram *diagram)
{
    g_autofree char *text = diagram ? afe_diagram_describe(diagram) : g_strdup("");
    self->diagram = diagram;
    gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, text,
                                   -1);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void afe_diagram_view_snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
    const AfeDiagram *diagram = AFE_DIAGRAM_VIEW(widget)->diagram;
    float width = (float)gtk_widget_get_width(widget);
    float height = (float)gtk_widget_get_height(widget);
    if (!diagram || width < 1 || height < 1)
        return;
    double own_height = afe_diagram_height(diagram);
    double scale = fmin(fmin(width / AFE_DIAGRAM_WIDTH, height / own_height), MAX_SCALE);
    cairo_t *cr = gtk_snapshot_append_cairo(snapshot, &GRAPHENE_RECT_INIT(0, 0, width, height));
    cairo_translate(cr, (width - scale * AFE_DIAGRAM_WIDTH) / 2, (height - scale * own_height) / 2);
    cairo_scale(cr, scale, scale);
    afe_diagram_draw(diagram, cr, adw_style_manager_get_dark(adw_style_manager_get_default()));
    cairo_destroy(cr);
}

static void afe_diagram_view_class_init(AfeDiagramViewClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    widget_class->snapshot = afe_diagram_view_snapshot;
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
    gtk_widget_class_set_css_name(widget_class, "diagram");
}

static void afe_diagram_view_init(AfeDiagramView *self)
{
    gtk_widget_set_focusable(GTK_WIDGET(self), TRUE);
    afe_widget_set_label(GTK_WIDGET(self), _("Wiring diagram"));
    afe_follow(adw_style_manager_get_default(), "notify::dark", gtk_widget_queue_draw, self);
}
