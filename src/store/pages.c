/* Offsets and formulas are from SQLite's "Database File Format", sections 1.3 and 1.6. */
#include "store/pages.h"

#include <glib.h>
#include <sqlite3.h>

#define MIN_PAGE_SIZE 512
#define MAX_PAGE_SIZE 65536
#define HEADER_RESERVED_BYTES 20
#define HEADER_AUTO_VACUUM 52
#define MIN_CELL_SIZE 4
#define PAGE_NUMBER_SIZE 4

enum {
    INDEX_INTERIOR = 2,
    TABLE_INTERIOR = 5,
    INDEX_LEAF = 10,
    TABLE_LEAF = 13
};

/* Follows the system's own sqlite3_file in memory, and stands in for its methods. */
typedef struct {
    sqlite3_io_methods methods;
    const sqlite3_io_methods *system;
    guint reserved_bytes;
    gboolean has_pointer_maps; /* whose pages start as those of a b-tree do */
} CheckedFile;

typedef struct {
    const guint8 *bytes;
    guint size;
    guint type;
} TreePage;

static guint two_bytes(const guint8 *at)
{
    return (guint)at[0] << 8 | at[1];
}

static guint64 read_varint(const TreePage *page, guint *at)
{
    guint64 value = 0;
    for (guint i = 0; i < 9 && *at < page->size; i++) {
        guint8 byte = page->bytes[(*at)++];
        value = value << 7 | (byte & 0x7f);
        if (byte < 0x80)
            break;
    }
    return value;
}

static guint local_size(const TreePage *page, guint64 payload)
{
    guint most = page->type == TABLE_LEAF ? page->size - 35 : (page->size - 12) * 64 / 255 - 23;
    if (payload <= most)
        return (guint)payload;
    guint least = (page->size - 12) * 32 / 255 - 23;
    guint kept = least + (guint)((payload - least) % (page->size - PAGE_NUMBER_SIZE));
    return (kept <= most ? kept : least) + PAGE_NUMBER_SIZE;
}

static guint cell_size(const TreePage *page, guint start)
{
    guint at = start + (page->type <= TABLE_INTERIOR ? PAGE_NUMBER_SIZE : 0);
    guint64 payload = page->type == TABLE_INTERIOR ? 0 : read_varint(page, &at);
    if (page->type == TABLE_INTERIOR || page->type == TABLE_LEAF)
        read_varint(page, &at);
    return MAX(at - start + local_size(page, payload), MIN_CELL_SIZE);
}

/* Cells, free blocks and fragments fill a b-tree page's content area exactly. */
static gboolean adds_up(const TreePage *page)
{
    const guint8 *bytes = page->bytes;
    guint cells = two_bytes(bytes + 3);
    guint content = two_bytes(bytes + 5) ? two_bytes(bytes + 5) : MAX_PAGE_SIZE;
    guint pointers = page->type <= TABLE_INTERIOR ? 12 : 8;
    if (content > page->size || pointers + 2 * cells > content)
        return FALSE;

    guint used = bytes[7];
    for (guint i = 0; i < cells; i++) {
        guint start = two_bytes(bytes + pointers + (gsize)2 * i);
        if (start < content || start >= page->size)
            return FALSE;
        used += cell_size(page, start);
    }
    for (guint block = two_bytes(bytes + 1), last = 0; block; block = two_bytes(bytes + block)) {
        if (block <= last || block + MIN_CELL_SIZE > page->size)
            return FALSE;
        used += two_bytes(bytes + block + 2);
        last = block;
    }
    return used == page->size - content;
}

static int read_checked(sqlite3_file *file, void *buffer, int size, sqlite3_int64 offset)
{
    CheckedFile *checked = (CheckedFile *)file->pMethods;
    const guint8 *bytes = buffer;
    int code = checked->system->xRead(file, buffer, size, offset);
    if (size < MIN_PAGE_SIZE)
        return code;
    sqlite3_int64 end = 0;
    if (code == SQLITE_IOERR_SHORT_READ && checked->system->xFileSize(file, &end) == SQLITE_OK &&
        end > offset)
        return SQLITE_CORRUPT;
    if (code != SQLITE_OK)
        return code;

    if (offset == 0) {
        checked->reserved_bytes = bytes[HEADER_RESERVED_BYTES];
        checked->has_pointer_maps =
            two_bytes(bytes + HEADER_AUTO_VACUUM) || two_bytes(bytes + HEADER_AUTO_VACUUM + 2);
    }
    /* Overflow and free pages start with a page number, and so with a byte below 2. */
    TreePage page = {bytes, (guint)size - checked->reserved_bytes, bytes[0]};
    gboolean leaf = page.type == INDEX_LEAF || page.type == TABLE_LEAF;
    gboolean interior = page.type == INDEX_INTERIOR || page.type == TABLE_INTERIOR;
    if (!(leaf || (interior && !checked->has_pointer_maps)) || adds_up(&page))
        return SQLITE_OK;
    /* In a file of more than 2^25 pages, that byte can be any. */
    checked->system->xFileSize(file, &end);
    return end / size >> 24 >= page.type ? SQLITE_OK : SQLITE_CORRUPT;
}

static sqlite3_vfs *system_vfs;

static int open_checked(G_GNUC_UNUSED sqlite3_vfs *vfs, const char *name, sqlite3_file *file,
                        int flags, int *granted)
{
    int code = system_vfs->xOpen(system_vfs, name, file, flags, granted);
    if (code != SQLITE_OK || !(flags & SQLITE_OPEN_MAIN_DB))
        return code;
    CheckedFile *checked = (CheckedFile *)((char *)file + system_vfs->szOsFile);
    *checked = (CheckedFile){.methods = *file->pMethods, .system = file->pMethods};
    checked->methods.xRead = read_checked;
    file->pMethods = &checked->methods;
    return code;
}

const char *afe_pages_vfs(void)
{
    static sqlite3_vfs vfs;
    static gsize registered;
    if (g_once_init_enter(&registered)) {
        system_vfs = sqlite3_vfs_find(NULL);
        vfs = *system_vfs;
        vfs.zName = "afebench";
        vfs.szOsFile += (int)sizeof(CheckedFile);
        vfs.xOpen = open_checked;
        sqlite3_vfs_register(&vfs, FALSE);
        g_once_init_leave(&registered, 1);
    }
    return vfs.zName;
}
