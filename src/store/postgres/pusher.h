/* Pushes a log in the background: at once, when asked, and now and then to catch up. */
#pragma once

#include <glib.h>

typedef struct AfePusher AfePusher;

typedef enum {
    AFE_PUSH_BUSY,
    AFE_PUSH_DONE, /* the server has all that the log held when it was last asked */
    AFE_PUSH_FAILED,
} AfePushState;

/* Fails only for a bad `url`. A NULL `log_path` is the default log. */
AfePusher *afe_pusher_new(const char *log_path, const char *url, GError **error);

/* The log has something new. */
void afe_pusher_wake(AfePusher *pusher);

/* Waits up to `patience_ms` while the pusher is busy. A failure stays the state until a push
 * succeeds. `cause` is set to its text, which the caller frees, or to NULL. */
AfePushState afe_pusher_get_state(AfePusher *pusher, guint patience_ms, char **cause);

/* Ends a push that is under way. */
void afe_pusher_free(AfePusher *pusher);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfePusher, afe_pusher_free)
