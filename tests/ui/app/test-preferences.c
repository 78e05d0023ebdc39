#include "ui/app/preferences.h"

#include "tests/scratch-home.h"

#include <gio/gio.h>

static char *settings_path(void)
{
    g_mkdir_with_parents(g_get_user_config_dir(), 0700);
    return g_build_filename(g_get_user_config_dir(), "window.ini", NULL);
}

/* A socket client has plain properties of several types: a timeout of 0 and no TLS at first. */
static GSocketClient *bound_object(AfePreferences *preferences)
{
    GSocketClient *object = g_socket_client_new();
    afe_preferences_bind(preferences, "test", "number", object, "timeout");
    afe_preferences_bind(preferences, "test", "switch", object, "tls");
    return object;
}

static void test_round_trip(void)
{
    g_autofree char *path = settings_path();
    const char *text = " Müller;\n[x]=\\";
    AfePreferences *first = afe_preferences_load(path);
    GSocketClient *object = bound_object(first);
    g_object_set(object, "timeout", 70, "tls", TRUE, NULL);
    afe_preferences_set_string(first, "test", "text", text);
    g_object_unref(object);
    afe_preferences_free(first);

    g_autoptr(AfePreferences) second = afe_preferences_load(path);
    g_autoptr(GSocketClient) restored = bound_object(second);
    g_autofree char *read = afe_preferences_get_string(second, "test", "text", NULL);
    g_assert_cmpstr(read, ==, text);
    g_assert_cmpuint(g_socket_client_get_timeout(restored), ==, 70);
    g_assert_true(g_socket_client_get_tls(restored));
    g_assert_cmpint(afe_preferences_get_int(second, "test", "number", 0, 69, 5), ==, 5);
}

static void test_damage(void)
{
    static const char *const files[] = {
        "",
        "\xff\xfe\xfd binary",
        "[test]\nnumber=70\nswitch=true\n",
        "[afebench]\nformat=1\n[test]\nnumber=70\nswitch=true\ncut off in the mid",
        "[afebench]\nformat=1\n[test]\nnumber=-1\nswitch=perhaps\n",
        "[afebench]\nformat=1\n[test]\nnumber=1e99\nswitch=\\q\n",
        "[afebench]\nformat=1\n[test]\nnumber=nan\n",
    };
    g_autofree char *path = settings_path();
    for (gsize i = 0; i < G_N_ELEMENTS(files); i++) {
        g_assert_true(g_file_set_contents(path, files[i], -1, NULL));
        g_autoptr(AfePreferences) preferences = afe_preferences_load(path);
        g_autoptr(GSocketClient) object = bound_object(preferences);
        g_assert_cmpuint(g_socket_client_get_timeout(object), ==, 0);
        g_assert_false(g_socket_client_get_tls(object));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/preferences/round-trip", test_round_trip);
    g_test_add_func("/preferences/damage", test_damage);
    return scratch_home_run_tests();
}
