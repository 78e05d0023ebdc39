/* A wiring diagram as a picture: the adapters on the left, the parts on the right. */
#pragma once

#include "result/diagram.h"

#include <cairo.h>

#define AFE_DIAGRAM_WIDTH 560

double afe_diagram_height(const AfeDiagram *diagram);

/* Draws the wires, without the notes and on no background, from the origin. */
void afe_diagram_draw(const AfeDiagram *diagram, cairo_t *cr, gboolean dark);

/* Writes the wires and the notes as .png, .svg or .pdf, by the extension. */
gboolean afe_diagram_save(const AfeDiagram *diagram, const char *path, GError **error);
