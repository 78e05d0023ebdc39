/* What the writers of runs and of lots share. Each adds one member. */
#pragma once

#include "result/json.h"

void afe_json_add_time(JsonBuilder *builder, const char *name, gint64 unix_us);

typedef void (*AfeJsonMembers)(JsonBuilder *builder, gconstpointer item);
void afe_json_add_objects(JsonBuilder *builder, const char *name, const GPtrArray *items,
                          AfeJsonMembers add_members);
