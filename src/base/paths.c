#include "base/paths.h"

#include "config.h"

#include <string.h>

typedef struct {
    char *data;
    char *locale;
} Shipped;

/* Test programs lie up to three folders below the build folder's marker file. */
static gboolean find_in_build(const char *program_dir, Shipped *shipped)
{
    static const char *const ups[] = {".", "..", "../..", "../../.."};
    for (gsize i = 0; i < G_N_ELEMENTS(ups); i++) {
        g_autofree char *build = g_canonicalize_filename(ups[i], program_dir);
        g_autofree char *marker = g_build_filename(build, "afebench-uninstalled", NULL);
        if (g_file_get_contents(marker, &shipped->data, NULL, NULL)) {
            shipped->locale = g_build_filename(build, "po", NULL);
            return TRUE;
        }
    }
    return FALSE;
}

static void find_shipped(Shipped *shipped)
{
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *program_dir = g_path_get_dirname(program ? program : "/");
    if (find_in_build(program_dir, shipped))
        return;

    /* Beside the program first, so that an installed tree can be moved. */
    g_autofree char *beside = g_canonicalize_filename("../share", program_dir);
    g_autofree char *chips = g_build_filename(beside, "afebench", "chips", NULL);
    const char *share = g_file_test(chips, G_FILE_TEST_IS_DIR) ? beside : AFE_DATADIR;
    shipped->data = g_build_filename(share, "afebench", NULL);
    shipped->locale = g_build_filename(share, "locale", NULL);
}

static const Shipped *get_shipped(void)
{
    static Shipped shipped;
    static gsize found;
    if (g_once_init_enter(&found)) {
        find_shipped(&shipped);
        g_once_init_leave(&found, 1);
    }
    return &shipped;
}

static GStrv search_folders(const char *kind)
{
    GStrv folders = g_new0(char *, 3);
    folders[0] = afe_paths_user_data(kind);
    folders[1] = g_build_filename(get_shipped()->data, kind, NULL);
    return folders;
}

char *afe_paths_shipped(const char *kind, const char *name, const char *suffix)
{
    g_autofree char *file = g_strconcat(name, suffix, NULL);
    return g_build_filename(get_shipped()->data, kind, file, NULL);
}

char *afe_paths_find(const char *kind, const char *name, const char *suffix)
{
    g_auto(GStrv) folders = search_folders(kind);
    for (GStrv folder = folders; *folder; folder++) {
        g_autofree char *path = g_strconcat(*folder, G_DIR_SEPARATOR_S, name, suffix, NULL);
        if (g_file_test(path, G_FILE_TEST_IS_REGULAR))
            return g_steal_pointer(&path);
    }
    return NULL;
}

static int compare_names(gconstpointer a, gconstpointer b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

GStrv afe_paths_list(const char *kind, const char *suffix)
{
    g_auto(GStrv) folders = search_folders(kind);
    GPtrArray *names = g_ptr_array_new();
    for (GStrv folder = folders; *folder; folder++) {
        g_autoptr(GDir) dir = g_dir_open(*folder, 0, NULL);
        for (const char *file; dir && (file = g_dir_read_name(dir));) {
            if (file[0] == '.' || !g_str_has_suffix(file, suffix))
                continue;
            g_autofree char *name = g_strndup(file, strlen(file) - strlen(suffix));
            if (!g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL))
                g_ptr_array_add(names, g_steal_pointer(&name));
        }
    }
    g_ptr_array_sort(names, compare_names);
    g_ptr_array_add(names, NULL);
    return (GStrv)g_ptr_array_free(names, FALSE);
}

char *afe_paths_resolve(const char *kind, const char *id_or_path, const char *suffix)
{
    if (strchr(id_or_path, G_DIR_SEPARATOR) || g_str_has_suffix(id_or_path, suffix))
        return g_strdup(id_or_path);

    g_auto(GStrv) ids = afe_paths_list(kind, suffix);
    for (GStrv id = ids; *id; id++) {
        char *path =
            g_ascii_strcasecmp(*id, id_or_path) == 0 ? afe_paths_find(kind, *id, suffix) : NULL;
        if (path)
            return path;
    }
    return g_file_test(id_or_path, G_FILE_TEST_IS_REGULAR) ? g_strdup(id_or_path) : NULL;
}

char *afe_paths_id(const char *path)
{
    g_autofree char *name = g_filename_display_basename(path);
    char *dot = strrchr(name, '.');
    if (dot && dot != name)
        *dot = '\0';
    return g_ascii_strdown(name, -1);
}

char *afe_paths_user_data(const char *name)
{
    return g_build_filename(g_get_user_data_dir(), "afebench", name, NULL);
}

char *afe_paths_locale_dir(void)
{
    return g_strdup(get_shipped()->locale);
}
