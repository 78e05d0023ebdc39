#include "ui/app/preferences.h"

#include "base/number.h"
#include "base/output.h"
#include "base/text.h"

#include <glib/gstdio.h>
#include <math.h>
#include <string.h>

#define FORMAT 1
#define MAX_SIZE (256 * 1024)
#define SAVE_DELAY_S 2

struct AfePreferences {
    char *path;
    GKeyFile *keys;
    guint save_timer;
    GThreadPool *writer; /* one thread, so the newest text is written last */
};

typedef struct {
    AfePreferences *preferences;
    char *group;
    char *key;
} Binding;

static void write_text(gpointer data, gpointer user_data)
{
    g_autofree char *text = data;
    const char *path = user_data;
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(GError) error = NULL;
    g_mkdir_with_parents(folder, 0700);
    if (!afe_output_write(path, text, strlen(text), &error))
        g_message("%s", error->message);
}

AfePreferences *afe_preferences_load(const char *path)
{
    AfePreferences *self = g_new0(AfePreferences, 1);
    self->path = g_strdup(path);
    self->keys = g_key_file_new();
    self->writer = g_thread_pool_new(write_text, self->path, 1, FALSE, NULL);

    g_autofree char *text = afe_text_load(path, MAX_SIZE, NULL);
    if (!text || !g_key_file_load_from_data(self->keys, text, strlen(text), 0, NULL) ||
        g_key_file_get_integer(self->keys, "afebench", "format", NULL) < 1) {
        g_key_file_unref(self->keys);
        self->keys = g_key_file_new();
        g_key_file_set_integer(self->keys, "afebench", "format", FORMAT);
    }
    return self;
}

static gboolean save(gpointer data)
{
    AfePreferences *self = data;
    self->save_timer = 0;
    g_thread_pool_push(self->writer, g_key_file_to_data(self->keys, NULL, NULL), NULL);
    return G_SOURCE_REMOVE;
}

void afe_preferences_free(AfePreferences *self)
{
    if (self->save_timer) {
        g_source_remove(self->save_timer);
        save(self);
    }
    g_thread_pool_free(self->writer, FALSE, TRUE);
    g_key_file_unref(self->keys);
    g_free(self->path);
    g_free(self);
}

char *afe_preferences_get_string(AfePreferences *self, const char *group, const char *key,
                                 const char *fallback)
{
    char *value = g_key_file_get_string(self->keys, group, key, NULL);
    return value ? g_strchomp(value) : g_strdup(fallback);
}

int afe_preferences_get_int(AfePreferences *self, const char *group, const char *key, int min,
                            int max, int fallback)
{
    g_autofree char *text = afe_preferences_get_string(self, group, key, "");
    gint64 value = 0;
    return g_ascii_string_to_signed(text, 10, min, max, &value, NULL) ? (int)value : fallback;
}

void afe_preferences_set_string(AfePreferences *self, const char *group, const char *key,
                                const char *value)
{
    g_autofree char *before = afe_preferences_get_string(self, group, key, NULL);
    if (g_strcmp0(before, value) == 0)
        return;
    /* A file's name need not be UTF-8, and then a key file cannot hold it. */
    if (value && g_utf8_validate(value, -1, NULL))
        g_key_file_set_string(self->keys, group, key, value);
    else
        g_key_file_remove_key(self->keys, group, key, NULL);
    if (!self->save_timer)
        self->save_timer = g_timeout_add_seconds(SAVE_DELAY_S, save, self);
}

void afe_preferences_set_int(AfePreferences *self, const char *group, const char *key, int value)
{
    g_autofree char *text = g_strdup_printf("%d", value);
    afe_preferences_set_string(self, group, key, text);
}

static gboolean parse_value(const char *text, GValue *value)
{
    if (G_VALUE_HOLDS_STRING(value)) {
        g_value_set_string(value, text);
        return TRUE;
    }
    if (G_VALUE_HOLDS_BOOLEAN(value)) {
        g_value_set_boolean(value, g_str_equal(text, "true"));
        return g_str_equal(text, "true") || g_str_equal(text, "false");
    }
    double number = 0;
    if (!afe_number_parse(text, &number) ||
        (!G_VALUE_HOLDS_DOUBLE(value) && fabs(number) > G_MAXINT))
        return FALSE;
    if (G_VALUE_HOLDS_UINT(value) && number < 0)
        return FALSE;
    g_auto(GValue) parsed = G_VALUE_INIT;
    g_value_set_double(g_value_init(&parsed, G_TYPE_DOUBLE), number);
    return g_value_transform(&parsed, value);
}

static char *format_value(const GValue *value)
{
    if (G_VALUE_HOLDS_STRING(value))
        return g_value_dup_string(value);
    if (G_VALUE_HOLDS_BOOLEAN(value))
        return g_strdup(g_value_get_boolean(value) ? "true" : "false");
    g_auto(GValue) number = G_VALUE_INIT;
    g_value_transform(value, g_value_init(&number, G_TYPE_DOUBLE));
    return g_strdup_printf("%.15g", g_value_get_double(&number));
}

static void on_notify(GObject *object, GParamSpec *spec, const Binding *binding)
{
    g_auto(GValue) value = G_VALUE_INIT;
    g_object_get_property(object, spec->name, &value);
    g_autofree char *text = format_value(&value);
    afe_preferences_set_string(binding->preferences, binding->group, binding->key, text);
}

static void free_binding(gpointer data, GClosure *closure G_GNUC_UNUSED)
{
    Binding *binding = data;
    g_free(binding->group);
    g_free(binding->key);
    g_free(binding);
}

void afe_preferences_bind(AfePreferences *self, const char *group, const char *key, gpointer object,
                          const char *property)
{
    GParamSpec *spec = g_object_class_find_property(G_OBJECT_GET_CLASS(object), property);
    g_return_if_fail(spec != NULL);

    g_autofree char *text = afe_preferences_get_string(self, group, key, NULL);
    g_auto(GValue) value = G_VALUE_INIT;
    g_value_init(&value, spec->value_type);
    if (text && parse_value(text, &value) && g_param_value_is_valid(spec, &value))
        g_object_set_property(object, property, &value);

    Binding *binding = g_new(Binding, 1);
    *binding = (Binding){self, g_strdup(group), g_strdup(key)};
    g_autofree char *signal = g_strconcat("notify::", property, NULL);
    g_signal_connect_data(object, signal, G_CALLBACK(on_notify), binding, free_binding, 0);
}
