/* File names made from users' text. */
#include "bench/records.h"
#include "sample.h"

#include <string.h>

static void test_plain(void)
{
    g_autoptr(AfeRun) run = sample_part("A-0042", 0.5);
    run->id = 17;
    g_autofree char *name = afe_records_run_file_name(run, "pdf");
    g_assert_cmpstr(name, ==, "lm98501-A-0042-run17.pdf");
}

static void test_hostile(void)
{
    g_autoptr(AfeLot) lot = afe_lot_new();
    lot->lot = g_strdup("-../`a`\n序");
    lot->simulated = TRUE;
    g_autofree char *name = afe_records_lot_file_name(lot, "html");
    g_assert_cmpstr(name, ==, "_____a__序-simulated-lot.html");
}

static void test_long(void)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (int i = 0; i < 300; i++)
        g_string_append(text, "𠀀");
    g_autoptr(AfeRun) run = sample_part(text->str, 0.5);
    sample_set(&run->chip, text->str);
    g_autofree char *name = afe_records_run_file_name(run, "html");
    g_assert_cmpuint(strlen(name), <=, 255);
    g_assert_true(g_utf8_validate(name, -1, NULL));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/file-names/plain", test_plain);
    g_test_add_func("/file-names/hostile", test_hostile);
    g_test_add_func("/file-names/long", test_long);
    return g_test_run();
}
