#include "bench/worker/worker.h"

#include "tests/scratch-home.h"

typedef struct {
    AfeWorker *worker;
    AfeConnection *connection;
    AfeCapture *capture;
    guint captures;
    GError *error;
    gboolean refused;
    char *prompt;

    /* The job's. */
    gboolean done;
    GError *job_error;
    char *progress;
    GThread *job_thread;
    AfeRegisters seen;
} Bench;

#define WAIT_UNTIL(condition)                                                                      \
    while (!(condition))                                                                           \
    g_main_context_iteration(NULL, TRUE)

static void on_changed(gpointer data G_GNUC_UNUSED)
{
}

static void on_captured(AfeCapture *capture, gpointer data)
{
    Bench *bench = data;
    g_clear_pointer(&bench->capture, afe_capture_unref);
    bench->capture = afe_capture_ref(capture);
    bench->captures++;
}

static void on_failed(const GError *error, gboolean refused, gpointer data)
{
    Bench *bench = data;
    g_clear_error(&bench->error);
    bench->error = g_error_copy(error);
    bench->refused = refused;
}

static void on_prompt(const char *instruction, gpointer data)
{
    Bench *bench = data;
    g_free(bench->prompt);
    bench->prompt = g_strdup(instruction);
}

static AfeWorkerState state_of(Bench *bench)
{
    return afe_worker_status(bench->worker).state;
}

static void start_opening(Bench *bench, const char *chip, const char *device)
{
    g_clear_pointer(&bench->connection, afe_connection_free);
    bench->connection = afe_connection_new(chip, device, NULL);
    afe_worker_open(bench->worker, bench->connection);
}

static void set_up(Bench *bench, gconstpointer chip)
{
    static const AfeWorkerFuncs funcs = {on_changed, on_captured, on_failed, on_prompt};
    bench->worker = afe_worker_new(&funcs, bench);
    start_opening(bench, chip, "virtual");
    WAIT_UNTIL(state_of(bench) == AFE_WORKER_OPEN);
}

static void tear_down(Bench *bench, gconstpointer chip G_GNUC_UNUSED)
{
    g_clear_pointer(&bench->worker, afe_worker_free);
    afe_connection_free(bench->connection);
    g_clear_pointer(&bench->capture, afe_capture_unref);
    g_clear_error(&bench->error);
    g_clear_error(&bench->job_error);
    g_free(bench->prompt);
    g_free(bench->progress);
}

static const AfeField *gain_of(Bench *bench, guint channel)
{
    return bench->connection->chip->channels[channel].gain;
}

static void set_field(Bench *bench, const AfeField *field, guint code)
{
    AfeRegisters before = afe_worker_status(bench->worker).registers, after = before;
    afe_field_set(field, &after, code);
    afe_worker_write(bench->worker, &before, &after);
}

static guint shown_code(Bench *bench, const AfeField *field)
{
    AfeRegisters registers = afe_worker_status(bench->worker).registers;
    return afe_field_get(field, &registers);
}

static void ask(Bench *bench)
{
    afe_worker_capture(bench->worker, &(AfeCaptureRequest){1, 256, TRUE});
}

static gboolean look(AfeJob *job G_GNUC_UNUSED, AfeDevice *device, gpointer data,
                     GError **error G_GNUC_UNUSED)
{
    Bench *bench = data;
    bench->job_thread = g_thread_self();
    bench->seen = *afe_device_registers(device);
    return TRUE;
}

static gboolean ask_operator(AfeJob *job, AfeDevice *device G_GNUC_UNUSED,
                             gpointer data G_GNUC_UNUSED, GError **error)
{
    afe_job_report(job, 0.5, "half");
    return afe_job_prompt("first", job, error) && afe_job_prompt("second", job, error);
}

static void on_progress(double fraction G_GNUC_UNUSED, const char *text, gpointer data)
{
    Bench *bench = data;
    g_free(bench->progress);
    bench->progress = g_strdup(text);
}

static void on_done(const GError *error, gpointer data)
{
    Bench *bench = data;
    g_assert_false(bench->done);
    bench->done = TRUE;
    bench->job_error = error ? g_error_copy(error) : NULL;
}

static const AfeJobFuncs looking = {.run = look, .done = on_done};
static const AfeJobFuncs asking = {.run = ask_operator, .progress = on_progress, .done = on_done};

/* A job runs after all that was asked for before it. */
static void look_at_device(Bench *bench)
{
    bench->done = FALSE;
    afe_worker_run_job(bench->worker, &looking, bench);
    WAIT_UNTIL(bench->done);
}

static void test_drag(Bench *bench, gconstpointer chip G_GNUC_UNUSED)
{
    for (guint code = 0; code < 2000; code++) {
        set_field(bench, gain_of(bench, code % 2), code / 10);
        ask(bench);
        g_main_context_iteration(NULL, FALSE);
        g_assert_cmpuint(shown_code(bench, gain_of(bench, code % 2)), ==, code / 10);
    }
    look_at_device(bench);
    g_assert_true(bench->job_thread != g_thread_self());
    g_assert_cmpuint(afe_field_get(gain_of(bench, 0), &bench->seen), ==, 199);
    g_assert_cmpuint(afe_field_get(gain_of(bench, 1), &bench->seen), ==, 199);
    g_assert_no_error(bench->error);
}

static void test_capture(Bench *bench, gconstpointer chip G_GNUC_UNUSED)
{
    set_field(bench, gain_of(bench, 1), 20);
    ask(bench);
    WAIT_UNTIL(bench->capture);
    g_assert_cmpuint(afe_field_get(gain_of(bench, 1), &bench->capture->registers), ==, 20);
    /* The LM9810 starts in line-rate colour: a red, a green and a blue line. */
    g_assert_cmpuint(bench->capture->lines, ==, 3);
    g_assert_cmpuint(bench->capture->pixels, ==, 256);

    for (int i = 0; i < 50; i++) {
        ask(bench);
        g_usleep(i * 10);
        afe_worker_drop_captures(bench->worker);
        g_main_context_iteration(NULL, FALSE);
    }
    look_at_device(bench);
    g_assert_cmpuint(bench->captures, ==, 1);
}

static void test_refused_capture(Bench *bench, gconstpointer chip G_GNUC_UNUSED)
{
    afe_worker_capture(bench->worker, &(AfeCaptureRequest){1, 0, TRUE});
    WAIT_UNTIL(bench->error);
    g_assert_true(bench->refused);
    g_assert_cmpint(state_of(bench), ==, AFE_WORKER_OPEN);
}

static void test_switch_chips(Bench *bench, gconstpointer chip G_GNUC_UNUSED)
{
    static const char *const chips[] = {"xrd98l23", "lm98513", "lm9820"};
    for (guint i = 0; i < 12; i++) {
        ask(bench);
        g_clear_pointer(&bench->capture, afe_capture_unref);
        start_opening(bench, "lm9810", "virtual:fault=no-chip");
        start_opening(bench, chips[i % 3], "virtual");
        ask(bench);
        WAIT_UNTIL(bench->capture);
        g_assert_true(bench->capture->chip == bench->connection->chip);
        g_assert_true(afe_worker_info(bench->worker)->simulated);
    }
    g_assert_no_error(bench->error);
}

static void test_lose_device(Bench *bench, gconstpointer chip G_GNUC_UNUSED)
{
    AfeBoardControls board = afe_worker_status(bench->worker).board;
    board.fault = AFE_FAULT_NO_CHIP;
    afe_worker_set_board(bench->worker, &board);
    ask(bench);
    WAIT_UNTIL(bench->error);
    g_assert_error(bench->error, AFE_ERROR, AFE_ERROR_DEVICE);
    g_assert_false(bench->refused);
    g_assert_cmpint(state_of(bench), ==, AFE_WORKER_CLOSED);

    look_at_device(bench);
    g_assert_error(bench->job_error, AFE_ERROR, AFE_ERROR_DEVICE);
    g_assert_null(bench->job_thread);

    afe_worker_open(bench->worker, bench->connection);
    ask(bench);
    WAIT_UNTIL(bench->capture);
}

static void test_prompts(Bench *bench, gconstpointer chip G_GNUC_UNUSED)
{
    afe_worker_run_job(bench->worker, &asking, bench);
    WAIT_UNTIL(g_strcmp0(bench->prompt, "first") == 0);
    g_assert_cmpstr(bench->progress, ==, "half");
    g_assert_true(afe_worker_is_busy(bench->worker));
    /* A double click must not answer the next question too. */
    afe_worker_answer(bench->worker);
    g_usleep(2000);
    afe_worker_answer(bench->worker);
    WAIT_UNTIL(bench->done || g_strcmp0(bench->prompt, "second") == 0);
    g_assert_false(bench->done);

    afe_worker_cancel_job(bench->worker);
    WAIT_UNTIL(bench->done);
    g_assert_error(bench->job_error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    g_assert_null(bench->prompt);
    g_assert_false(afe_worker_is_busy(bench->worker));
}

static void test_free_during_job(Bench *bench, gconstpointer chip G_GNUC_UNUSED)
{
    afe_worker_run_job(bench->worker, &asking, bench);
    WAIT_UNTIL(bench->prompt);
    g_clear_pointer(&bench->worker, afe_worker_free);
    g_assert_error(bench->job_error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add("/worker/drag", Bench, "lm98501", set_up, test_drag, tear_down);
    g_test_add("/worker/capture", Bench, "lm9810", set_up, test_capture, tear_down);
    g_test_add("/worker/refused-capture", Bench, "lm9810", set_up, test_refused_capture, tear_down);
    g_test_add("/worker/switch-chips", Bench, "lm98501", set_up, test_switch_chips, tear_down);
    g_test_add("/worker/lose-device", Bench, "lm98501", set_up, test_lose_device, tear_down);
    g_test_add("/worker/prompts", Bench, "xrd98l23", set_up, test_prompts, tear_down);
    g_test_add("/worker/free-during-job", Bench, "xrd98l23", set_up, test_free_during_job,
               tear_down);
    return scratch_home_run_tests();
}
