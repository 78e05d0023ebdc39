#include "base/memory.h"

#include "base/error.h"
#include "base/i18n.h"

#include <string.h>
#include <sys/resource.h>

#define UNKNOWN G_MAXUINT64
/* Requests below this are the program's everyday needs, and not worth reading /proc for. */
#define SMALL_BYTES (16u << 20)
/* For the allocations that nobody asks about. */
#define RESERVE_BYTES (48u << 20)

/* The number after `key` at the start of a line, times `unit`. "" takes the file's first. */
static guint64 read_number(const char *folder, const char *name, const char *key, guint unit)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autofree char *text = NULL;
    if (!g_file_get_contents(path, &text, NULL, NULL))
        return UNKNOWN;
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (GStrv line = lines; *line; line++) {
        if (!g_str_has_prefix(*line, key))
            continue;
        const char *digits = g_strchug(*line + strlen(key));
        return g_ascii_isdigit(*digits) ? g_ascii_strtoull(digits, NULL, 10) * unit : UNKNOWN;
    }
    return UNKNOWN;
}

static guint64 or_zero(guint64 number)
{
    return number == UNKNOWN ? 0 : number;
}

static void tighten(AfeMemoryRoom *room, guint64 limit, guint64 used)
{
    guint64 left = limit - MIN(or_zero(used), limit);
    if (limit != UNKNOWN && left < room->free_bytes)
        *room = (AfeMemoryRoom){limit, left};
}

static void heed_rlimit(AfeMemoryRoom *room, const char *root, int resource, const char *key)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        tighten(room, limit.rlim_cur, read_number(root, "proc/self/status", key, 1024));
}

typedef struct {
    const char *controller; /* as /proc/self/cgroup has it */
    const char *mount;
    const char *limit;
    const char *usage;
    const char *cache[2]; /* in memory.stat: file pages, which count as used but give way */
} CgroupVersion;

static const CgroupVersion versions[] = {
    {"::", "sys/fs/cgroup", "memory.max", "memory.current", {"active_file ", "inactive_file "}},
    {":memory:",
     "sys/fs/cgroup/memory",
     "memory.limit_in_bytes",
     "memory.usage_in_bytes",
     {"total_active_file ", "total_inactive_file "}},
};

/* Every ancestor's limit holds too. A container sees its own group as the root. */
static void heed_cgroup(AfeMemoryRoom *room, const char *root, const CgroupVersion *version,
                        const char *groups)
{
    const char *entry = strstr(groups, version->controller);
    if (!entry)
        return;
    entry += strlen(version->controller);
    g_autofree char *group = g_strndup(entry, strcspn(entry, "\n"));
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        g_autofree char *folder = g_build_filename(root, version->mount, group, NULL);
        guint64 used = or_zero(read_number(folder, version->usage, "", 1));
        for (gsize i = 0; i < G_N_ELEMENTS(version->cache); i++) {
            guint64 cache = or_zero(read_number(folder, "memory.stat", version->cache[i], 1));
            used -= MIN(cache, used);
        }
        tighten(room, read_number(folder, version->limit, "", 1), used);
    }
}

static void heed_machine(AfeMemoryRoom *room, const char *root)
{
    const char *info = "proc/meminfo";
    guint64 available = read_number(root, info, "MemAvailable:", 1024);
    if (available == UNKNOWN)
        return;
    available += or_zero(read_number(root, info, "SwapFree:", 1024));
    guint64 total = or_zero(read_number(root, info, "MemTotal:", 1024)) +
                    or_zero(read_number(root, info, "SwapTotal:", 1024));
    tighten(room, MAX(total, available), total - MIN(available, total));
}

AfeMemoryRoom afe_memory_room(const char *root)
{
    AfeMemoryRoom room = {UNKNOWN, UNKNOWN};
    heed_machine(&room, root);
    heed_rlimit(&room, root, RLIMIT_AS, "VmSize:");
    heed_rlimit(&room, root, RLIMIT_DATA, "VmData:");
    g_autofree char *path = g_build_filename(root, "proc/self/cgroup", NULL);
    g_autofree char *groups = NULL;
    if (g_file_get_contents(path, &groups, NULL, NULL))
        for (gsize i = 0; i < G_N_ELEMENTS(versions); i++)
            heed_cgroup(&room, root, &versions[i], groups);
    return room;
}

gboolean afe_memory_check(guint64 bytes, const char *advice, GError **error)
{
    if (bytes < SMALL_BYTES)
        return TRUE;
    AfeMemoryRoom room = afe_memory_room("/");
    guint64 spare = room.free_bytes - MIN(RESERVE_BYTES, room.free_bytes);
    if (bytes <= spare)
        return TRUE;
    return afe_fail(
        error, AFE_ERROR_INPUT,
        _("This needs %llu MiB of memory, and the limit of %llu MiB leaves %llu MiB. %s"),
        (unsigned long long)((bytes - 1) >> 20) + 1, (unsigned long long)room.limit_bytes >> 20,
        (unsigned long long)spare >> 20, advice);
}
