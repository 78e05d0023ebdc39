/* What the getters of keys.h need of a file. */
#pragma once

#include "base/keys.h"

/* All that follows the “=”, or NULL. The key then counts as known. */
const char *afe_keys_raw(AfeKeys *keys, const char *section, const char *key);

gboolean afe_keys_is_format_1(const AfeKeys *keys);

/* Takes `items`, and gives them as a list that lasts as long as `keys`. */
const char *const *afe_keys_keep_list(AfeKeys *keys, GPtrArray *items);
