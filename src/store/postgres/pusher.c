#include "store/postgres/pusher.h"

#include "base/error.h"
#include "store/postgres/push.h"

#define RETRY_US (10 * G_TIME_SPAN_SECOND)
#define CATCH_UP_US (60 * G_TIME_SPAN_SECOND)
/* Only the look-up of a host's name takes longer than this to cancel. */
#define ENDING_US (300 * G_TIME_SPAN_MILLISECOND)

/* Its owner and its thread each hold a reference. */
struct AfePusher {
    char *log_path;
    char *url;
    GCancellable *cancellable;

    GMutex lock;
    GCond changed;
    guint asked;
    guint answered; /* the value of `asked` when the last push that has ended began */
    char *cause;    /* why that failed */
    gboolean ended;
};

static void clear(gpointer data)
{
    AfePusher *pusher = data;
    g_free(pusher->log_path);
    g_free(pusher->url);
    g_free(pusher->cause);
    g_object_unref(pusher->cancellable);
    g_mutex_clear(&pusher->lock);
    g_cond_clear(&pusher->changed);
}

/* Gives the cause of a failure. */
static char *push_once(const AfePusher *pusher)
{
    g_autoptr(GError) error = NULL;
    AfePushCounts counts;
    g_autoptr(AfeStore) store = afe_store_open(pusher->log_path, AFE_STORE_READ, &error);
    /* The first run has yet to create the log. */
    if (g_error_matches(error, AFE_ERROR, AFE_ERROR_INPUT))
        return NULL;
    if (store && afe_store_push(store, pusher->url, &counts, pusher->cancellable, &error))
        return NULL;
    return g_strdup(error->message);
}

static gpointer work(gpointer data)
{
    AfePusher *pusher = data;
    g_mutex_lock(&pusher->lock);
    while (!g_cancellable_is_cancelled(pusher->cancellable)) {
        guint asked = pusher->asked;
        g_mutex_unlock(&pusher->lock);
        char *cause = push_once(pusher);
        g_mutex_lock(&pusher->lock);
        g_free(pusher->cause);
        pusher->cause = cause;
        pusher->answered = asked;
        g_cond_broadcast(&pusher->changed);

        gint64 next_us = g_get_monotonic_time() + (cause ? RETRY_US : CATCH_UP_US);
        while (pusher->asked == asked &&
               g_cond_wait_until(&pusher->changed, &pusher->lock, next_us))
            continue;
    }
    pusher->ended = TRUE;
    g_cond_broadcast(&pusher->changed);
    g_mutex_unlock(&pusher->lock);
    g_atomic_rc_box_release_full(pusher, clear);
    return NULL;
}

AfePusher *afe_pusher_new(const char *log_path, const char *url, GError **error)
{
    g_autofree char *checked = afe_push_check_url(url, error);
    if (!checked)
        return NULL;
    AfePusher *pusher = g_atomic_rc_box_new0(AfePusher);
    pusher->log_path = g_strdup(log_path);
    pusher->url = g_strdup(url);
    pusher->cancellable = g_cancellable_new();
    pusher->asked = 1;
    g_mutex_init(&pusher->lock);
    g_cond_init(&pusher->changed);
    g_thread_unref(g_thread_new("push", work, g_atomic_rc_box_acquire(pusher)));
    return pusher;
}

void afe_pusher_wake(AfePusher *pusher)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&pusher->lock);
    pusher->asked++;
    g_cond_broadcast(&pusher->changed);
}

AfePushState afe_pusher_get_state(AfePusher *pusher, guint patience_ms, char **cause)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&pusher->lock);
    gint64 end_us = g_get_monotonic_time() + patience_ms * G_TIME_SPAN_MILLISECOND;
    while (pusher->answered != pusher->asked &&
           g_cond_wait_until(&pusher->changed, &pusher->lock, end_us))
        continue;
    *cause = g_strdup(pusher->cause);
    if (pusher->cause)
        return AFE_PUSH_FAILED;
    return pusher->answered == pusher->asked ? AFE_PUSH_DONE : AFE_PUSH_BUSY;
}

void afe_pusher_free(AfePusher *pusher)
{
    g_cancellable_cancel(pusher->cancellable);
    afe_pusher_wake(pusher);
    /* A program should not exit while the thread is inside libpq's TLS library. */
    gint64 end_us = g_get_monotonic_time() + ENDING_US;
    g_mutex_lock(&pusher->lock);
    while (!pusher->ended && g_cond_wait_until(&pusher->changed, &pusher->lock, end_us))
        continue;
    g_mutex_unlock(&pusher->lock);
    g_atomic_rc_box_release_full(pusher, clear);
}
