/* Channel patterns, against a walk over the pixels one by one. */
#include "chip/pattern.h"

#include <math.h>

#define PIXELS 37

static const struct {
    AfePattern pattern;
    guint spacing; /* of channel 0 */
} cases[] = {
    {{1, {1}, {{0}}, -1}, 1},
    {{1, {3}, {{2, 0, 1}}, -1}, 3},
    {{1, {4}, {{0, 1, 0, 2}}, -1}, 2},
    {{1, {4}, {{0, 0, 1, 2}}, -1}, 0},
    {{2, {2, 2}, {{1, 2}, {3, 0}}, -1}, 2},
    {{2, {2, 4}, {{0, 1}, {1, 0, 2, 0}}, -1}, 2},
    {{2, {2, 1}, {{0, 1}, {0}}, -1}, 0},
    {{1, {2}, {{1, 2}}, -1}, 0},
};

static void test_spacing(void)
{
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_assert_cmpuint(afe_pattern_spacing(&cases[i].pattern, 0), ==, cases[i].spacing);
        double rate_hz = afe_pattern_rate_hz(&cases[i].pattern, 0, 6e6);
        g_assert_true(cases[i].spacing ? rate_hz * cases[i].spacing == 6e6 : isnan(rate_hz));
    }
}

static void check_line(const AfePattern *pattern, gsize line, gsize first)
{
    guint16 samples[PIXELS], out[PIXELS];
    for (guint16 pixel = 0; pixel < PIXELS; pixel++)
        samples[pixel] = pixel;
    gsize found =
        afe_pattern_extract(pattern, line, 0, first, samples + first, PIXELS - first, out);
    gsize row = line % pattern->n_lines, expected = 0;
    for (gsize pixel = first; pixel < PIXELS; pixel++) {
        if (pattern->channel[row][pixel % pattern->n_pixels[row]] != 0)
            continue;
        g_assert_cmpuint(expected, <, found);
        g_assert_cmpuint(out[expected++], ==, pixel);
    }
    g_assert_cmpuint(found, ==, expected);
    g_assert_cmpuint(afe_pattern_count(pattern, line, 0, PIXELS) -
                         afe_pattern_count(pattern, line, 0, first),
                     ==, expected);
}

static void test_extract(void)
{
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
        for (gsize line = 0; line < 3; line++)
            for (gsize first = 0; first <= PIXELS; first++)
                check_line(&cases[i].pattern, line, first);
}

static void test_shorten(void)
{
    AfePattern pattern = {2, {4, 2}, {{0, 1, 0, 1}, {0, 1}}, -1};
    afe_pattern_shorten(&pattern);
    g_assert_cmpuint(pattern.n_lines, ==, 1);
    g_assert_cmpuint(pattern.n_pixels[0], ==, 2);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/pattern/spacing", test_spacing);
    g_test_add_func("/pattern/extract", test_extract);
    g_test_add_func("/pattern/shorten", test_shorten);
    return g_test_run();
}
