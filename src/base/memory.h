/* How much more memory the program can have. Ask before an allocation whose size a user chose: GLib
 * aborts when one fails, and under a cgroup's limit the kernel kills the program instead. */
#pragma once

#include <glib.h>

typedef struct {
    guint64 limit_bytes;
    guint64 free_bytes;
} AfeMemoryRoom;

/* The tightest of RLIMIT_AS, RLIMIT_DATA, the program's cgroups and the machine's memory with its
 * swap. /proc and /sys are read below `root`, which is "/" but in tests. */
AfeMemoryRoom afe_memory_room(const char *root);

/* Whether `bytes` more fit. If not, the AFE_ERROR_INPUT states the limit and ends in `advice`. */
gboolean afe_memory_check(guint64 bytes, const char *advice, GError **error);
