/* A wiring diagram, as large as there is room for, with its text for screen readers. */
#pragma once

#include "result/diagram.h"

#include <gtk/gtk.h>

#define AFE_TYPE_DIAGRAM_VIEW (afe_diagram_view_get_type())
G_DECLARE_FINAL_TYPE(AfeDiagramView, afe_diagram_view, AFE, DIAGRAM_VIEW, GtkWidget)

/* Borrows the diagram, which may be NULL. Call it again after a change. */
void afe_diagram_view_show(AfeDiagramView *self, const AfeDiagram *diagram);
