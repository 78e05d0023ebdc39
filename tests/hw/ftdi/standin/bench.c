/* The bench's folder: its settings, its mapped files and its log of broken rules. */
#include "standin.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#define MAX_VIOLATIONS 20

char *standin_path(const char *name)
{
    const char *folder = g_getenv("AFE_STANDIN");
    if (!folder)
        g_error("The stand-in libusb needs a folder in AFE_STANDIN");
    return g_build_filename(folder, name, NULL);
}

const char *standin_setting(const char *section, const char *key, const char *fallback)
{
    static GKeyFile *settings;
    if (!settings) {
        g_autofree char *path = standin_path("bench.ini");
        settings = g_key_file_new();
        if (!g_key_file_load_from_file(settings, path, G_KEY_FILE_NONE, NULL))
            g_error("Cannot read %s", path);
    }
    g_autofree char *value = g_key_file_get_string(settings, section, key, NULL);
    return value ? g_intern_string(value) : fallback;
}

double standin_number(const char *section, const char *key, double fallback)
{
    const char *text = standin_setting(section, key, NULL);
    return text ? g_ascii_strtod(text, NULL) : fallback;
}

gpointer standin_map(const char *name, gsize size)
{
    g_autofree char *path = standin_path(name);
    int file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    gpointer memory = MAP_FAILED;
    if (file >= 0 && ftruncate(file, (off_t)size) == 0)
        memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (memory == MAP_FAILED)
        g_error("Cannot map %s", path);
    close(file);
    return memory;
}

void standin_violation(double now_ns, const char *format, ...)
{
    static guint count;
    if (count++ >= MAX_VIOLATIONS)
        return;
    va_list args;
    va_start(args, format);
    g_autofree char *text = g_strdup_vprintf(format, args);
    va_end(args);

    g_autofree char *path = standin_path("violations");
    FILE *log = fopen(path, "ae");
    if (!log)
        g_error("Cannot write %s", path);
    fprintf(log, "%.0f ns: %s\n", now_ns, text);
    fclose(log);
}
