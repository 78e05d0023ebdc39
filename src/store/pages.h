/* Private to the store: a file layer under SQLite that refuses damaged pages.
 *
 * SQLite takes a page that is cut short, or partly overwritten, for rows of zeros or for fewer
 * rows. Through this layer, reading one is SQLITE_CORRUPT, whatever the query. */
#pragma once

/* The name of the VFS, for sqlite3_open_v2(). */
const char *afe_pages_vfs(void);
