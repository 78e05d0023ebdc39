/* Times the real window on the virtual board. A frame counts once it has been painted. */
#include "base/i18n.h"
#include "chip/assignment.h"
#include "ui/app/application.h"
#include "ui/app/window-private.h"
#include "ui/app/workspace-device.h"
#include "ui/plot/plot-view.h"
#include "ui/registers/number-editor.h"

#include "tests/scratch-home.h"

#include <malloc.h>
#include <math.h>
#include <time.h>

#define PIXELS 10800 /* in each of the LM9810's red, green and blue lines */
#define SLIDER_MOVES 60

typedef struct {
    AfeApplication *application;
    AfeWindow *window;
    gboolean unpainted; /* a reading has come since the last frame */
    guint frames;
    AfeRegisters painted; /* what the trace on the screen was taken under */
    gint64 beat_us;
    double beat_cpu_ms;
    double stall_ms;
    double stall_cpu_ms;
} Bench;

#define RUN_UNTIL(condition)                                                                       \
    while (!(condition))                                                                           \
    g_main_context_iteration(NULL, TRUE)

static double cpu_ms(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec * 1e3 + (double)time.tv_nsec / 1e6;
}

static double ms_since(gint64 start_us)
{
    return (double)(g_get_monotonic_time() - start_us) / 1e3;
}

static void report(const char *what, double value, const char *unit, char relation, double target)
{
    gboolean met = relation == '<' ? value < target : value >= target;
    g_print("%-58s %8.2f %-4s target %s %-5g %s\n", what, value, unit,
            relation == '<' ? "< " : ">=", target, met ? "met" : "MISSED");
}

static void inform(const char *what, double value, const char *unit)
{
    g_print("  %-56s %8.2f %s\n", what, value, unit);
}

static gboolean set_flag(gpointer flag)
{
    *(gboolean *)flag = TRUE;
    return G_SOURCE_REMOVE;
}

static void run_for(guint ms)
{
    gboolean over = FALSE;
    g_timeout_add(ms, set_flag, &over);
    RUN_UNTIL(over);
}

static void on_reading(Bench *bench)
{
    bench->unpainted = afe_live_get_reading(bench->window->live) != NULL;
}

static void on_painted(Bench *bench)
{
    if (!bench->unpainted)
        return;
    bench->unpainted = FALSE;
    bench->frames++;
    bench->painted = afe_live_get_reading(bench->window->live)->frame->capture->registers;
}

static void open_window(Bench *bench)
{
    char chip[] = "lm9810", device[] = "virtual:noise=20";
    AfeArguments arguments = {.board = {.chip = chip, .device = device, .address = -1}};
    bench->application = afe_application_new(&arguments, NULL);
    g_application_register(G_APPLICATION(bench->application), NULL, NULL);
    g_application_activate(G_APPLICATION(bench->application));
    bench->window = gtk_application_get_windows(GTK_APPLICATION(bench->application))->data;
    g_signal_connect_swapped(bench->window->live, "reading", G_CALLBACK(on_reading), bench);
    g_signal_connect_data(gtk_widget_get_frame_clock(GTK_WIDGET(bench->window)), "after-paint",
                          G_CALLBACK(on_painted), bench, NULL, G_CONNECT_SWAPPED);
    RUN_UNTIL(bench->frames > 0);
}

static void close_window(Bench *bench)
{
    AfeWorkspace *workspace = bench->window->workspace;
    gtk_window_destroy(GTK_WINDOW(bench->window));
    afe_workspace_close(workspace);
}

/* In a process of its own, so that loading the libraries counts. */
static void time_first_trace(const char *program)
{
    gint64 start_us = g_get_monotonic_time();
    g_autoptr(GSubprocess) child =
        g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE, NULL, program, "--first-trace", NULL);
    char byte = 0;
    g_assert_cmpint(g_input_stream_read(g_subprocess_get_stdout_pipe(child), &byte, 1, NULL, NULL),
                    ==, 1);
    report("start to the first trace", ms_since(start_us), "ms", '<', 1000);
    g_subprocess_wait(child, NULL, NULL);
}

/* The frame clock never runs faster than the screen's 60 Hz, so rounding to whole frames is fair.
 */
static void time_frames(Bench *bench, const char *what)
{
    run_for(500);
    guint frames = bench->frames;
    gint64 start_us = g_get_monotonic_time();
    double main_ms = cpu_ms(CLOCK_THREAD_CPUTIME_ID), all_ms = cpu_ms(CLOCK_PROCESS_CPUTIME_ID);
    run_for(4000);
    frames = bench->frames - frames;
    report(what, round(frames * 1e3 / ms_since(start_us)), "/s", '>', 60);
    inform("CPU for a frame, main thread", (cpu_ms(CLOCK_THREAD_CPUTIME_ID) - main_ms) / frames,
           "ms");
    inform("CPU for a frame, all threads", (cpu_ms(CLOCK_PROCESS_CPUTIME_ID) - all_ms) / frames,
           "ms");
}

static GtkWidget *find_widget(GtkWidget *widget, GType type)
{
    GtkWidget *found = G_TYPE_CHECK_INSTANCE_TYPE(widget, type) ? widget : NULL;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
         child = gtk_widget_get_next_sibling(child))
        found = find_widget(child, type);
    return found;
}

static void time_slider(Bench *bench)
{
    GtkWidget *editor = find_widget(bench->window->panel, AFE_TYPE_NUMBER_EDITOR);
    GtkWidget *slider = afe_number_editor_get_slider(AFE_NUMBER_EDITOR(editor));
    const AfeField *gain = afe_workspace_get_chip(bench->window->workspace)->channels[0].gain;
    double sum_ms = 0, worst_ms = 0;
    for (guint move = 0; move < SLIDER_MOVES; move++) {
        guint code = 2 + move % 16;
        run_for(20 + move % 17); /* at every phase of the frame clock */
        gint64 start_us = g_get_monotonic_time();
        gtk_range_set_value(GTK_RANGE(slider), code);
        RUN_UNTIL(afe_field_get(gain, &bench->painted) == code);
        sum_ms += ms_since(start_us);
        worst_ms = MAX(worst_ms, ms_since(start_us));
    }
    report("slider move to the new trace, worst of 60", worst_ms, "ms", '<', 50);
    inform("mean", sum_ms / SLIDER_MOVES, "ms");
}

/* Just sparse enough to be stroked point by point, which is the slowest way to draw. */
static void time_zoomed_frames(Bench *bench)
{
    AfePlotView *plot =
        AFE_PLOT_VIEW(find_widget(GTK_WIDGET(bench->window->pages), AFE_TYPE_PLOT_VIEW));
    afe_plot_view_fit(plot);
    afe_plot_view_set_x_range(plot, (AfeAxisRange){200, 400});
    time_frames(bench, "frames zoomed in to 200 pixels, with the noise filling y");
    afe_plot_view_fit(plot);
}

static gboolean on_beat(gpointer data)
{
    Bench *bench = data;
    bench->stall_ms = MAX(bench->stall_ms, ms_since(bench->beat_us));
    bench->stall_cpu_ms =
        MAX(bench->stall_cpu_ms, cpu_ms(CLOCK_THREAD_CPUTIME_ID) - bench->beat_cpu_ms);
    bench->beat_us = g_get_monotonic_time();
    bench->beat_cpu_ms = cpu_ms(CLOCK_THREAD_CPUTIME_ID);
    return G_SOURCE_CONTINUE;
}

/* From the start of the run until its results are on the screen. */
static void time_stalls(Bench *bench)
{
    GtkWidget *window = GTK_WIDGET(bench->window);
    AfeWorkspace *workspace = bench->window->workspace;
    gtk_widget_activate_action(window, "win.page", "s", "characterize");
    run_for(500);
    on_beat(bench);
    bench->stall_ms = bench->stall_cpu_ms = 0;
    guint beat = g_timeout_add_full(G_PRIORITY_HIGH, 1, on_beat, bench, NULL);
    gtk_widget_activate_action(window, "win.start", NULL);
    RUN_UNTIL(afe_workspace_get_state(workspace) == AFE_WORKSPACE_BUSY);
    RUN_UNTIL(afe_workspace_get_state(workspace) != AFE_WORKSPACE_BUSY);
    run_for(1000);
    g_source_remove(beat);
    report("longest stall during a characterization", bench->stall_ms, "ms", '<', 50);
    inform("the most CPU in one turn of the main loop", bench->stall_cpu_ms, "ms");
    gtk_widget_activate_action(window, "win.page", "s", "scope");
}

static double resident_mb(void)
{
    g_autofree char *text = NULL;
    g_assert_true(g_file_get_contents("/proc/self/statm", &text, NULL, NULL));
    g_auto(GStrv) pages = g_strsplit(text, " ", -1);
    return g_ascii_strtod(pages[1], NULL) * (double)sysconf(_SC_PAGESIZE) / 1e6;
}

/* What the program holds, without the free memory that the allocator keeps. */
static double allocated_mb(void)
{
    struct mallinfo2 info = mallinfo2();
    return (double)(info.uordblks + info.hblkhd) / 1e6;
}

/* Buffers come and go with each frame, so each end is the least of several looks. */
static double settled_mb(double (*look)(void))
{
    double least = INFINITY;
    for (int i = 0; i < 20; i++) {
        run_for(50);
        least = fmin(least, look());
    }
    return least;
}

static void watch_memory(int seconds)
{
    run_for(4000);
    double before_mb = settled_mb(resident_mb);
    double allocated_before_mb = settled_mb(allocated_mb);
    run_for((guint)seconds * 1000);
    g_autofree char *what = g_strdup_printf("memory's growth over %d s live", seconds);
    report(what, (settled_mb(resident_mb) / before_mb - 1) * 100, "%", '<', 2);
    inform("resident before", before_mb, "MB");
    inform("growth of what is allocated", settled_mb(allocated_mb) - allocated_before_mb, "MB");
}

static void watch_idle(Bench *bench)
{
    g_object_set(bench->window->live, "running", FALSE, NULL);
    run_for(1500);
    double before_ms = cpu_ms(CLOCK_PROCESS_CPUTIME_ID);
    run_for(3000);
    report("CPU when stopped", (cpu_ms(CLOCK_PROCESS_CPUTIME_ID) - before_ms) / 30, "%", '<', 1);
}

/* The longest sensor, on the chip that converts its three colours in each pixel. */
static void time_longest_sensor(Bench *bench)
{
    AfeWorkspace *workspace = bench->window->workspace;
    g_autoptr(AfeConnection) connection = afe_connection_new("xrd98l23", "virtual", NULL);
    afe_connection_set_sensor(connection, "tcd2905d", NULL);
    afe_workspace_switch(workspace, connection, NULL);
    RUN_UNTIL(afe_workspace_get_state(workspace) == AFE_WORKSPACE_READY);
    AfeRegisters wanted = *afe_workspace_get_registers(workspace);
    afe_assignment_apply(connection->chip, "channel_mode=pixel", &wanted, NULL, NULL);
    afe_workspace_edit(workspace, &wanted, NULL);
    time_frames(bench, "frames with a sensor of 3 x 10,878 pixels");
}

static void measure(const char *program, int memory_seconds)
{
    Bench bench = {0};
    time_first_trace(program);
    open_window(&bench);
    g_object_set(bench.window->live, "pixels", PIXELS, NULL);
    time_frames(&bench, "frames with 3 x 10,800 noisy pixels");
    time_slider(&bench);
    time_stalls(&bench);
    g_object_set(bench.window->live, "waterfall", TRUE, "hold", TRUE, "cursors", TRUE, "average", 3,
                 NULL);
    time_frames(&bench, "the same with average, hold, cursors and waterfall");
    watch_memory(memory_seconds);
    g_object_set(bench.window->live, "waterfall", FALSE, "hold", FALSE, "average", 0, NULL);
    time_zoomed_frames(&bench);
    time_longest_sensor(&bench);
    watch_idle(&bench);
    close_window(&bench);
}

int main(int argc, char **argv)
{
    gboolean first_trace = FALSE;
    int memory_seconds = 15;
    const GOptionEntry entries[] = {
        {"memory-seconds", 0, 0, G_OPTION_ARG_INT, &memory_seconds,
         "How long to watch the memory (default 15; 600 for the full run)", "N"},
        {"first-trace", 0, G_OPTION_FLAG_HIDDEN, G_OPTION_ARG_NONE, &first_trace, NULL, NULL},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_option_context_add_main_entries(context, entries, NULL);
    if (!g_option_context_parse(context, &argc, &argv, NULL) || memory_seconds < 0) {
        g_printerr("usage: bench-window [--memory-seconds N]\n");
        return 2;
    }
    afe_i18n_init();
    gtk_disable_setlocale();

    if (first_trace) {
        Bench bench = {0};
        open_window(&bench);
        g_print("painted\n");
        close_window(&bench);
        return 0;
    }
    /* The user's own settings and run log stay out of it. */
    g_autofree char *home = g_dir_make_tmp("afebench-bench-XXXXXX", NULL);
    g_setenv("XDG_CONFIG_HOME", home, TRUE);
    g_setenv("XDG_DATA_HOME", home, TRUE);
    measure(argv[0], memory_seconds);
    nftw(home, scratch_home_remove, 8, FTW_DEPTH | FTW_PHYS);
    return 0;
}
