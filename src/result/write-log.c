#include "result/write-log.h"

static void clear_write(gpointer data)
{
    AfeLoggedWrite *write = data;
    g_free(write->name);
    g_free(write->meaning);
}

AfeWriteLog *afe_write_log_new(void)
{
    AfeWriteLog *log = g_atomic_rc_box_new0(AfeWriteLog);
    log->writes = g_array_new(FALSE, FALSE, sizeof(AfeLoggedWrite));
    log->sections = g_array_new(FALSE, FALSE, sizeof(AfeLoggedSection));
    g_array_set_clear_func(log->writes, clear_write);
    return log;
}

AfeWriteLog *afe_write_log_ref(AfeWriteLog *log)
{
    return g_atomic_rc_box_acquire(log);
}

static void clear_log(gpointer data)
{
    AfeWriteLog *log = data;
    g_array_unref(log->writes);
    g_array_unref(log->sections);
}

void afe_write_log_unref(AfeWriteLog *log)
{
    g_atomic_rc_box_release_full(log, clear_log);
}
