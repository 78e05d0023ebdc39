/* What the readers of a wiring file share. */
#pragma once

#include "base/keys.h"
#include "hw/wiring.h"

/* `path`, or if that is NULL, the user's file for the chip. NULL if there is none. */
char *afe_wiring_find_file(const AfeChip *chip, const char *path);
/* An index into `ports`; -1 for "none", and less for an unknown name. */
int afe_wiring_find_port(const char *const *ports, const char *name);
/* Accepts a section that is another reader's business. */
void afe_wiring_skip_section(AfeKeys *keys, const char *section);
