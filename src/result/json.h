/* Runs and lots as JSON. Scripts read these members: add to them, and change none. */
#pragma once

#include "result/lot.h"

#include <json-glib/json-glib.h>

/* Each includes those before it. */
typedef enum {
    AFE_DETAIL_HEAD,         /* who, what, when, the verdict and the warnings */
    AFE_DETAIL_MEASUREMENTS, /* and the measurements and registers */
    AFE_DETAIL_ALL,          /* and the curves, and the chip file and plan as they were */
} AfeDetail;

/* These add their members to an object that the caller has begun, and may add more to. */
void afe_json_add_run(JsonBuilder *builder, const AfeRun *run, AfeDetail detail);
void afe_json_add_comparison(JsonBuilder *builder, const AfeRun *first, const AfeRun *second);
void afe_json_add_lot(JsonBuilder *builder, const AfeLot *lot);
void afe_json_add_standing(JsonBuilder *builder, const AfePartStanding *part);
void afe_json_add_limit(JsonBuilder *builder, const AfeLimit *limit);

/* Adds "register_writes", "sections" and "section". */
void afe_json_add_writes(JsonBuilder *builder, const AfeWriteLog *log);

/* Each adds the one member of its name. */
void afe_json_add_registers(JsonBuilder *builder, const AfeRun *run);
void afe_json_add_marks(JsonBuilder *builder, const AfeCurve *curve);
void afe_json_add_curves(JsonBuilder *builder, const AfeRun *run);

/* Each adds one member. NULL, NAN and infinities become null, and text becomes valid UTF-8. */
void afe_json_add_string(JsonBuilder *builder, const char *name, const char *value);
void afe_json_add_number(JsonBuilder *builder, const char *name, double value);
void afe_json_add_int(JsonBuilder *builder, const char *name, gint64 value);
void afe_json_add_strings(JsonBuilder *builder, const char *name, const GPtrArray *strings);
void afe_json_add_strv(JsonBuilder *builder, const char *name, const char *const *strings);
void afe_json_add_bool(JsonBuilder *builder, const char *name, gboolean value);

/* Each begins a member, which the caller ends. */
JsonBuilder *afe_json_begin_object(JsonBuilder *builder, const char *name);
void afe_json_begin_array(JsonBuilder *builder, const char *name);

/* Nothing in it can control a terminal. */
char *afe_json_to_text(JsonBuilder *builder, gboolean pretty);
/* Ends the outermost object, and gives it as one line. */
char *afe_json_finish(JsonBuilder *builder);
