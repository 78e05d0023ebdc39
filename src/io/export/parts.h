/* A list of parts and their standing. */
#pragma once

#include <glib.h>
#include <stdio.h>

/* Writes AfePartStanding as .csv, .xlsx or .json, whole or not at all. */
gboolean afe_export_parts(const GPtrArray *parts, const char *path, GError **error);

/* The same JSON: an array with a part on each line. */
void afe_export_parts_json(const GPtrArray *parts, FILE *out);
