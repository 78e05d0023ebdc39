#include "base/error.h"
#include "base/keys.h"
#include "base/number.h"
#include "base/output.h"
#include "base/text.h"
#include "tests/scratch-home.h"

#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

static void test_numbers(void)
{
    gint64 whole;
    g_assert_true(afe_number_parse_int("010", &whole) && whole == 10);
    g_assert_true(afe_number_parse_int("0X1f", &whole) && whole == 31);
    g_assert_true(afe_number_parse_int("-0b101", &whole) && whole == -5);
    const char *not_whole[] = {"", "0x", "1.0", "1 ", " 1", "--1", "0b2", "99999999999999999999"};
    for (gsize i = 0; i < G_N_ELEMENTS(not_whole); i++)
        g_assert_false(afe_number_parse_int(not_whole[i], &whole));

    double value;
    const char *not_real[] = {"", "nan", "inf", "0x10", "1,5", "1e999", "1V"};
    for (gsize i = 0; i < G_N_ELEMENTS(not_real); i++)
        g_assert_false(afe_number_parse(not_real[i], &value));
    g_assert_true(afe_number_parse_hz("2.5 MHz", &value) && value == 2.5e6);
    g_assert_false(afe_number_parse_hz("-1MHz", &value));
}

static void test_decode(void)
{
    static const struct {
        const char *bytes;
        gsize size;
    } forms[] = {
        {"a=\xc2\xb5\nb", 6},
        {"\xef\xbb\xbf"
         "a=\xc2\xb5\r\nb",
         10},
        {"a=\xb5\rb", 5},
        {"\xff\xfe"
         "a\0=\0\xb5\0\r\0\n\0b\0",
         14},
        {"\xfe\xff\0a\0=\0\xb5\0\n\0b", 12},
        {"a\0=\0\xb5\0\n\0b\0", 10},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(forms); i++) {
        g_autofree char *text =
            afe_text_decode((const guint8 *)forms[i].bytes, forms[i].size, "f", NULL);
        g_assert_cmpstr(text, ==, "a=µ\nb");
    }

    g_autoptr(GError) error = NULL;
    g_assert_null(afe_text_decode((const guint8 *)"abc\0def", 7, "f", &error));
    g_assert_error(error, AFE_ERROR, AFE_ERROR_INPUT);
}

static char *fault_of(const char *text)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(AfeKeys) keys = afe_keys_parse(text, "f", &error);
    if (keys) {
        afe_keys_format(keys, "s", 1);
        afe_keys_int(keys, "s", "count", 1, 9, 1);
        afe_keys_double(keys, "s", "level", 0, 1, 0);
        afe_keys_finish(keys, &error);
    }
    return error ? g_strdup(error->message) : NULL;
}

static void test_key_faults(void)
{
    static const char *const cases[][2] = {
        {"[s]\nformat=1\ncuont=2", "f:3: [s] cuont: Unknown key. Did you mean “count”?"},
        {"[s]\nformat=1\n\ncount=10", "f:4: [s] count: *from 1 to 9*"},
        {"[s]\nformat=1\nlevel=0,5", "f:3: [s] level: *decimal point*"},
        {"[s]\nformat=1\ncount=1\ncount=2", "f:4: [s] count: *twice*"},
        {"[s]\nformat=1\n[s]", "f:3: [s]: *twice*"},
        {"[s]\nformat=1\n[t]", "f:3: [t]: Unknown section."},
        {"[s]\nformat=C:\\data\\", "f:2: [s] format: *backslash*"},
        {"[s]\nformat=2", "f:2: [s] format: *newer*"},
        {"[s]\nfromat=1", "f:1: [s] format: *missing*fromat*"},
        {"format=1", "f:1: *after a [section]*"},
        {"[s]\nformat", "f:2: Expected*"},
        {"", "f: [s]: *missing*"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *fault = fault_of(cases[i][0]);
        if (!fault || !g_pattern_match_simple(cases[i][1], fault))
            g_test_fail_printf("expected %s, got %s", cases[i][1], fault);
    }
    g_assert_null(fault_of("# comment\n  [s]  \n format = 1 \ncount=0x9\n"));
}

static guint count_files(const char *folder)
{
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
    guint count = 0;
    while (g_dir_read_name(dir))
        count++;
    return count;
}

static void assert_holds(const char *path, const char *expected)
{
    g_autofree char *text = NULL;
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    g_assert_cmpstr(text, ==, expected);
}

static void test_output(void)
{
    const char *folder = g_get_user_cache_dir();
    g_mkdir_with_parents(folder, 0700);
    g_autofree char *path = g_build_filename(folder, "out", NULL);
    g_assert_true(afe_output_write(path, "old", 3, NULL));

    AfeOutput *abandoned = afe_output_open(path, NULL);
    fputs("half", afe_output_stream(abandoned));
    afe_output_free(abandoned);
    assert_holds(path, "old");
    g_assert_cmpuint(count_files(folder), ==, 1);

    g_autofree char *link = g_build_filename(folder, "link", NULL);
    g_assert_cmpint(symlink(path, link), ==, 0);
    g_assert_true(afe_output_write(link, "new", 3, NULL));
    assert_holds(path, "new");

    g_autoptr(GError) error = NULL;
    g_assert_false(afe_output_write("/dev/full", "x", 1, &error));
    g_assert_error(error, AFE_ERROR, AFE_ERROR_STORAGE);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/base/numbers", test_numbers);
    g_test_add_func("/base/decode", test_decode);
    g_test_add_func("/base/key-faults", test_key_faults);
    g_test_add_func("/base/output", test_output);
    return scratch_home_run_tests();
}
