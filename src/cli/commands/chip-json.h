/* A chip as JSON. Scripts read these members: add to them, and change none. */
#pragma once

#include "chip/chip.h"

#include <json-glib/json-glib.h>

/* Adds one object; with `details`, it holds the registers, their fields and the limits too. */
void afe_json_add_chip(JsonBuilder *builder, const AfeChip *chip, gboolean details);
