/* Run with “-m thorough” for twenty times the trials. */
#include "oracle.h"
#include "tests/scratch-home.h"

#include "bench/tuning/levels.h"
#include "chip/assignment.h"
#include "hw/virtual/virtual.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *chip;
    const char *settings; /* separated by blanks */
} Mode;

#define BAYER "line0_length=two line0_pixel1=1 line1_length=two line1_pixel0=2 line1_pixel1=3"

static const Mode modes[] = {
    {"lm98501", BAYER},
    {"lm98501", "auto_calibration=off"},
    {"lm98503", BAYER " auto_calibration=off"},
    {"lm98513", ""},
    {"lm98513", "auto_calibration=off dac_format=offset-binary"},
    {"lm9810", ""},
    {"lm9820", ""},
    {"xrd98l23", "channel_mode=pixel"},
    {"xrd98l23", "channel_mode=line offset_range=symmetric"},
};

/* A board whose operator follows the manual generator's instructions. */
typedef struct {
    AfeChip *chip;
    AfeDevice *device;
    AfeCalibrationOptions options;
    double dark_light;
    double white_light;
    guint prompts;
    guint gives_up_at; /* the prompt, counted from 1; 0: never */
} Board;

static void board_clear(Board *board)
{
    afe_device_free(board->device);
    afe_chip_unref(board->chip);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Board, board_clear)

static Board board_with_chip(AfeChip *chip, const char *settings, const char *device_name)
{
    g_autoptr(GError) error = NULL;
    Board board = {.chip = chip, .white_light = 1};
    board.device = afe_device_open(chip, &(AfeDeviceOptions){.name = device_name}, NULL, &error);
    g_assert_no_error(error);
    AfeRegisters registers = afe_chip_defaults(chip);
    g_auto(GStrv) assignments = g_strsplit(settings, " ", -1);
    for (GStrv assignment = assignments; *assignment; assignment++) {
        afe_assignment_apply(chip, *assignment, &registers, NULL, &error);
        g_assert_no_error(error);
    }
    g_assert_true(afe_device_apply(board.device, &registers, NULL));
    board.options = afe_calibration_defaults(chip, &registers);
    return board;
}

static Board board_new(const Mode *mode, const char *device_name)
{
    return board_with_chip(afe_chip_load(mode->chip, NULL), mode->settings, device_name);
}

static gboolean operate(const char *instruction, gpointer data, GError **error)
{
    Board *board = data;
    if (++board->prompts == board->gives_up_at) {
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_CANCELLED, "gave up");
        return FALSE;
    }
    double light = strstr(instruction, "white") ? board->white_light : board->dark_light;
    afe_virtual_set_stimulus(board->device,
                             &(AfeStimulus){.kind = AFE_STIMULUS_SENSOR, .light = light});
    return TRUE;
}

static AfeCalibration *try_calibrate(Board *board, GError **error)
{
    const char *name = board->options.white_v == 0 ? "manual" : "virtual";
    g_autoptr(AfeGenerator) generator =
        afe_generator_open(name, board->device, operate, board, NULL, NULL);
    return afe_calibrate(board->device, generator, &board->options, NULL, error);
}

static AfeCalibration *calibrate(Board *board)
{
    g_autoptr(GError) error = NULL;
    AfeCalibration *result = try_calibrate(board, &error);
    g_assert_no_error(error);
    g_assert_cmpuint(result->captures, <=, 8);
    g_assert_cmpmem(&result->registers, sizeof(AfeRegisters), afe_device_registers(board->device),
                    sizeof(AfeRegisters));
    return result;
}

static gboolean loop_runs(const Board *board)
{
    const AfeBlackLoop *loop = &board->chip->black_loop;
    return loop->present && afe_settings_hold(loop->when, afe_device_registers(board->device));
}

static double black_under_loop(Board *board, const AfeChannel *channel)
{
    afe_virtual_set_stimulus(
        board->device, &(AfeStimulus){.kind = AFE_STIMULUS_SENSOR, .light = board->dark_light});
    g_autoptr(AfeCapture) capture = afe_device_capture(
        board->device, &(AfeCaptureRequest){100, board->options.pixels, TRUE}, NULL, NULL);
    return afe_line_levels_measure(capture, channel->index).active.code;
}

static OracleVerdict ask_oracle(Board *board, const AfeCalibration *result,
                                const AfeChannel *channel)
{
    Oracle oracle = {board->device, channel, result->registers,
                     .white = {board->options.white_v, 0}};
    if (board->options.white_v == 0) {
        oracle.dark =
            oracle_sensor(board->device, channel, board->dark_light, board->options.pixels);
        oracle.white =
            oracle_sensor(board->device, channel, board->white_light, board->options.pixels);
    }
    OracleVerdict truth = oracle_judge(&oracle, &board->options);
    if (loop_runs(board) && truth.black_miss_steps <= 1) {
        /* The offset hunts from line to line, so its last code does not tell the mean level. */
        double held_code = black_under_loop(board, channel);
        truth.white_code += held_code - truth.black_code;
        truth.black_code = held_code;
        /* The loop's target is a whole code, so the best one still leaves a fraction. */
        double miss = fabs(held_code - board->options.black_code);
        truth.offset_steps_off = (miss - fabs(miss - round(miss))) / fmax(truth.offset_step_lsb, 1);
    }
    return truth;
}

/* Returns how many channels reached their targets. */
static guint check_with_oracle(Board *board, const AfeCalibration *result)
{
    guint reached = 0;
    for (guint i = 0; i < result->n_channels; i++) {
        const AfeChannelCalibration *row = &result->channels[i];
        OracleVerdict truth = ask_oracle(board, result, row->channel);
        g_test_message(
            "%s: gain %u, offset %u: %.1f to %.1f, truly %.1f to %.1f; %g and %g steps off. %s",
            row->channel->name, row->gain_code, row->offset_code, row->black_code, row->white_code,
            truth.black_code, truth.white_code, truth.gain_steps_off, truth.offset_steps_off,
            row->problem ? row->problem : "");
        g_assert_cmpint(row->reached, ==, row->problem == NULL);
        if (truth.black_miss_steps <= 0.5 && truth.span_miss_steps <= 0.5)
            g_assert_true(row->reached);
        if (truth.black_miss_steps > 2 || truth.span_miss_steps > 2)
            g_assert_true(row->problem && strstr(row->problem, "out of range"));
        if (!row->reached)
            continue;
        g_assert_cmpfloat(truth.gain_steps_off, <=, 1);
        g_assert_cmpfloat(truth.offset_steps_off, <=, 1);
        g_assert_cmpfloat_with_epsilon(row->black_code, truth.black_code,
                                       truth.offset_step_lsb + 0.5);
        g_assert_cmpfloat_with_epsilon(row->white_code, truth.white_code,
                                       truth.gain_step_lsb + truth.offset_step_lsb);
        reached++;
    }
    return reached;
}

static void scramble_trims(Board *board, GRand *random)
{
    AfeRegisters registers = *afe_device_registers(board->device);
    for (guint i = 0; i < board->chip->n_channels; i++) {
        const AfeChannel *channel = &board->chip->channels[i];
        afe_field_set(channel->gain, &registers,
                      g_rand_int(random) & afe_field_max_code(channel->gain));
        afe_field_set(channel->offset, &registers,
                      g_rand_int(random) & afe_field_max_code(channel->offset));
    }
    g_assert_true(afe_device_apply(board->device, &registers, NULL));
}

/* Any part, light and targets, from registers that would clip either level. */
static void test_matches_exhaustive_search(gconstpointer data)
{
    guint reached = 0, channels = 0;
    for (guint seed = 1; seed <= (g_test_thorough() ? 400 : 20); seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autofree char *device_name = g_strdup_printf("virtual:seed=%u", seed);
        g_auto(Board) board = board_new(data, device_name);
        scramble_trims(&board, random);
        double full_scale = 1u << board.chip->bits;
        board.white_light = exp(g_rand_double_range(random, log(0.07), log(1.5)));
        board.options.black_code = round(g_rand_double_range(random, 0.02, 0.1) * full_scale);
        board.options.white_code = round(g_rand_double_range(random, 0.6, 0.92) * full_scale);

        g_autoptr(AfeCalibration) result = calibrate(&board);
        g_test_message("seed %u: light %.3f, %g to %g, %u captures", seed, board.white_light,
                       board.options.black_code, board.options.white_code, result->captures);
        g_assert_cmpuint(board.prompts, ==, 2);
        reached += check_with_oracle(&board, result);
        channels += result->n_channels;
    }
    g_assert_cmpuint(reached, >, channels / 2);
}

/* A DC level has no black pixels, so the dark must come back once. */
static void test_dc_levels(gconstpointer data)
{
    const Mode *mode = data;
    for (guint seed = 1; seed <= (g_test_thorough() ? 100 : 5); seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autofree char *device_name = g_strdup_printf("virtual:seed=%u", seed);
        g_auto(Board) board = board_new(mode, device_name);
        AfeRegisters registers = *afe_device_registers(board.device);
        afe_settings_apply(afe_chip_setup(board.chip, "converter")->settings, &registers);
        g_assert_true(afe_device_apply(board.device, &registers, NULL));
        board.options.white_v = g_rand_double_range(random, 0.12, 0.6) * board.chip->full_scale_v;

        g_autoptr(AfeCalibration) result = calibrate(&board);
        g_assert_cmpuint(result->light_changes, ==, 3);
        g_assert_cmpuint(check_with_oracle(&board, result), ==, result->n_channels);
    }
}

static void assert_problem(Board *board, const char *words)
{
    g_autoptr(AfeCalibration) result = calibrate(board);
    g_assert_false(result->reached);
    for (guint i = 0; i < result->n_channels; i++) {
        const char *problem = result->channels[i].problem;
        if (!problem || !strstr(problem, words))
            g_error("“%s” lacks “%s”", problem ? problem : "", words);
    }
}

static void test_out_of_reach(gconstpointer data)
{
    g_auto(Board) dim = board_new(data, "virtual");
    dim.white_light = 0.03;
    assert_problem(&dim, "the highest gain gives only");

    g_auto(Board) glaring = board_new(data, "virtual");
    glaring.white_light = 6;
    assert_problem(&glaring, "the lowest gain still gives");

    g_auto(Board) raised = board_new(data, "virtual");
    raised.options.black_code = 0.7 * (1u << raised.chip->bits);
    assert_problem(&raised, "the offset raises it only to");

    g_auto(Board) leaky = board_new(data, "virtual");
    leaky.dark_light = 0.8;
    leaky.white_light = 1.6;
    assert_problem(&leaky, "the offset lowers it only to");
}

static void test_black_loop(void)
{
    /* Stray light lifts the active pixels above the black ones, which are all that the loop sees.
     */
    g_auto(Board) board = board_new(&(Mode){"lm98501", ""}, "virtual");
    board.dark_light = 0.02;
    board.options.black_code = 60;
    g_autoptr(AfeCalibration) result = calibrate(&board);
    g_assert_true(loop_runs(&board));
    g_assert_cmpuint(afe_field_get(board.chip->black_loop.target, &result->registers), <, 50);
    g_assert_cmpuint(check_with_oracle(&board, result), ==, 1);
}

static void test_black_beyond_the_loop(void)
{
    g_auto(Board) board = board_new(&(Mode){"lm98501", ""}, "virtual");
    board.white_light = 0.2;
    board.options.black_code = 300;
    g_autoptr(AfeCalibration) result = calibrate(&board);
    g_assert_false(loop_runs(&board));
    g_assert_cmpuint(result->warnings->len, ==, 1);
    g_assert_nonnull(strstr(result->warnings->pdata[0], "left off"));
    g_assert_cmpuint(check_with_oracle(&board, result), ==, 1);
}

static void test_no_black_pixels(void)
{
    g_autoptr(AfeChip) shipped = afe_chip_load("lm9820", NULL);
    g_autoptr(GString) text = g_string_new(shipped->text);
    g_assert_cmpuint(g_string_replace(text, "black_pixels=36", "black_pixels=0", 0), ==, 1);
    g_auto(Board) board =
        board_with_chip(afe_chip_parse(text->str, "bare.chip", NULL), "", "virtual");
    board.white_light = 0.5;
    g_autoptr(AfeCalibration) result = calibrate(&board);
    g_assert_cmpuint(board.prompts, ==, 3);
    g_assert_cmpuint(check_with_oracle(&board, result), ==, 3);
}

/* Its gain is a fifth off the law that the chip file gives. */
static void test_bent_gain_law(gconstpointer data)
{
    g_auto(Board) board = board_new(data, "virtual:fault=gain");
    board.white_light = 0.5;
    g_autoptr(AfeCalibration) result = calibrate(&board);
    g_assert_cmpuint(check_with_oracle(&board, result), ==, result->n_channels);
}

static void test_dead_channel(void)
{
    g_auto(Board) board =
        board_new(&(Mode){"lm9810", "blue_gain=7 blue_offset=9"}, "virtual:fault=dead-channel");
    g_autoptr(AfeCalibration) result = calibrate(&board);
    g_assert_true(!result->reached && result->channels[0].reached && result->channels[1].reached);
    const AfeChannelCalibration *blue = &result->channels[2];
    g_assert_nonnull(strstr(blue->problem, "no brighter"));
    g_assert_true(isnan(blue->black_code) && isnan(blue->white_code));
    g_assert_cmpuint(afe_field_get(blue->channel->gain, &result->registers), ==, 7);
    g_assert_cmpuint(afe_field_get(blue->channel->offset, &result->registers), ==, 9);
}

static void test_warns_of_clipped_pixels(void)
{
    g_auto(Board) board = board_new(&modes[1], "virtual");
    board.options.white_code = 1000;
    g_autoptr(AfeCalibration) result = calibrate(&board);
    g_assert_cmpuint(result->warnings->len, ==, 1);
    g_assert_nonnull(strstr(result->warnings->pdata[0], "clip"));
}

static void assert_fails_and_restores(Board *board, GQuark domain, int code)
{
    AfeRegisters before = *afe_device_registers(board->device);
    g_autoptr(GError) error = NULL;
    g_assert_null(try_calibrate(board, &error));
    g_assert_error(error, domain, code);
    g_assert_true(afe_device_refresh(board->device, NULL));
    g_assert_cmpmem(&before, sizeof before, afe_device_registers(board->device), sizeof before);
}

static void test_failure_restores(gconstpointer data)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_auto(Board) board = board_new(data, "virtual");
    scramble_trims(&board, random);
    board.gives_up_at = 2;
    assert_fails_and_restores(&board, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    board.white_light = 0;
    assert_fails_and_restores(&board, AFE_ERROR, AFE_ERROR_INCONCLUSIVE);
    board.dark_light = 1;
    assert_fails_and_restores(&board, AFE_ERROR, AFE_ERROR_INCONCLUSIVE);
}

static void test_bad_requests(void)
{
    static const AfeCalibrationOptions bad[] = {
        {900, 100, 36, 1024, 0, 1},  {0, 900, 36, 1024, 0, 1},         {32, 1023, 36, 1024, 0, 1},
        {NAN, 900, 36, 1024, 0, 1},  {32, 900, 1, 1024, 0, 1},         {32, 900, 36, 32, 0, 1},
        {32, 900, 36, 1024, 0.5, 1}, {32, 900, G_MAXSIZE, 1024, 0, 1},
    };
    g_auto(Board) board = board_new(&modes[0], "virtual");
    for (gsize i = 0; i < G_N_ELEMENTS(bad); i++) {
        board.options = bad[i];
        assert_fails_and_restores(&board, AFE_ERROR, AFE_ERROR_INPUT);
    }
    g_auto(Board) asleep = board_new(&(Mode){"lm98501", "power_down=on"}, "virtual");
    assert_fails_and_restores(&asleep, AFE_ERROR, AFE_ERROR_INPUT);
    g_assert_cmpuint(board.prompts + asleep.prompts, ==, 0);
}

static void add_for_each_mode(const char *name, GTestDataFunc test)
{
    for (gsize i = 0; i < G_N_ELEMENTS(modes); i++) {
        g_autofree char *path = g_strdup_printf("/calibrate/%s/%zu-%s", name, i, modes[i].chip);
        g_test_add_data_func(path, &modes[i], test);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_for_each_mode("exhaustive-search", test_matches_exhaustive_search);
    add_for_each_mode("dc-levels", test_dc_levels);
    add_for_each_mode("out-of-reach", test_out_of_reach);
    add_for_each_mode("bent-gain-law", test_bent_gain_law);
    add_for_each_mode("failure-restores", test_failure_restores);
    g_test_add_func("/calibrate/black-loop", test_black_loop);
    g_test_add_func("/calibrate/black-beyond-the-loop", test_black_beyond_the_loop);
    g_test_add_func("/calibrate/no-black-pixels", test_no_black_pixels);
    g_test_add_func("/calibrate/dead-channel", test_dead_channel);
    g_test_add_func("/calibrate/clipped-pixels", test_warns_of_clipped_pixels);
    g_test_add_func("/calibrate/bad-requests", test_bad_requests);
    return scratch_home_run_tests();
}
