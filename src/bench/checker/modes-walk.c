/* Every way in which a file's conditions can come out, played on the virtual board. */
#include "base/i18n.h"
#include "bench/checker/findings.h"
#include "chip/black-loop.h"
#include "hw/device.h"

#define MAX_COMBINATIONS (1 << 22)
#define LIT_PIXELS 96

/* A field that some condition names, and the codes that are worth trying. */
typedef struct {
    const AfeField *field;
    GArray *codes;
} Axis;

typedef struct {
    AfeChipCheck *check;
    const AfeChip *chip;
    AfeDevice *device;
    GArray *axes;
    GHashTable *played;  /* a key for each different mode */
    GHashTable *applied; /* the `when` of each section that some mode selects */
    guint channels;      /* those that some mode converts */
} Walk;

static void axis_clear(gpointer axis)
{
    g_array_unref(((Axis *)axis)->codes);
}

/* Returns whether it is new. */
static gboolean add_code(const Axis *axis, guint code)
{
    for (guint i = 0; i < axis->codes->len; i++) {
        if (g_array_index(axis->codes, guint, i) == code)
            return FALSE;
    }
    g_array_append_val(axis->codes, code);
    return TRUE;
}

static void add_condition(GArray *axes, AfeSettings when)
{
    for (const AfeSetting *setting = when.items; setting < when.items + when.length; setting++) {
        guint i = 0;
        while (i < axes->len && g_array_index(axes, Axis, i).field != setting->field)
            i++;
        if (i == axes->len)
            g_array_append_vals(
                axes, &(Axis){setting->field, g_array_new(FALSE, FALSE, sizeof(guint))}, 1);
        add_code(&g_array_index(axes, Axis, i), setting->code);
        for (guint k = 0; k < setting->n_others; k++)
            add_code(&g_array_index(axes, Axis, i), setting->others[k]);
    }
}

/* All codes that no condition names act alike, so one of them will do. */
static void add_unnamed_code(const Axis *axis)
{
    const AfeField *field = axis->field;
    for (guint code = 0; code <= afe_field_max_code(field); code++) {
        if ((field->n_options == 0 || afe_field_option(field, code)) && add_code(axis, code))
            return;
    }
}

/* Returns the number of combinations. */
static double find_axes(GArray *axes, const AfeChip *chip)
{
    for (guint i = 0; i < chip->n_sequences; i++)
        add_condition(axes, chip->sequences[i].when);
    for (guint i = 0; i < chip->n_paths; i++)
        add_condition(axes, chip->paths[i].when);
    for (guint i = 0; i < chip->n_ranges; i++)
        add_condition(axes, chip->ranges[i]);
    for (guint i = 0; i < chip->n_timings; i++)
        add_condition(axes, chip->timings[i].when);
    for (guint i = 0; i < chip->timing.n_gates; i++)
        add_condition(axes, chip->timing.gates[i].when);
    for (guint i = 0; i < chip->n_unsupported; i++)
        add_condition(axes, chip->unsupported[i].when);
    add_condition(axes, chip->power_down);
    add_condition(axes, chip->output_off);
    double combinations = 1;
    for (guint i = 0; i < axes->len; i++) {
        add_unnamed_code(&g_array_index(axes, Axis, i));
        combinations *= g_array_index(axes, Axis, i).codes->len;
    }
    return combinations;
}

static AfeRegisters combination(const Walk *walk, guint number)
{
    AfeRegisters registers = afe_chip_defaults(walk->chip);
    for (guint i = 0; i < walk->axes->len; i++) {
        const Axis *axis = &g_array_index(walk->axes, Axis, i);
        afe_field_set(axis->field, &registers,
                      g_array_index(axis->codes, guint, number % axis->codes->len));
        number /= axis->codes->len;
    }
    return registers;
}

/* The mean of a channel's lit pixels at one end of its gain. */
static gboolean read_level(const Walk *walk, AfeRegisters registers, const AfeChannel *channel,
                           gboolean highest, double *level, GError **error)
{
    int min = 0;
    int max = 0;
    afe_field_step_range(channel->gain, &registers, &min, &max);
    afe_field_set(channel->gain, &registers,
                  afe_field_from_steps(channel->gain, &registers, highest ? max : min));
    AfeCaptureRequest request = {AFE_MAX_PATTERN_LINES, walk->chip->black_pixels + LIT_PIXELS,
                                 FALSE};
    if (!afe_device_apply(walk->device, &registers, error))
        return FALSE;
    g_autoptr(AfeCapture) capture = afe_device_capture(walk->device, &request, NULL, error);
    if (!capture)
        return FALSE;
    double sum = 0;
    double count = 0;
    for (gsize line = 0; line < capture->lines; line++) {
        guint16 lit[LIT_PIXELS];
        gsize first = walk->chip->black_pixels;
        gsize found =
            afe_pattern_extract(&capture->pattern, line, channel->index, first,
                                capture->samples + line * capture->pixels + first, LIT_PIXELS, lit);
        for (gsize i = 0; i < found; i++)
            sum += lit[i];
        count += (double)found;
    }
    *level = sum / count;
    return TRUE;
}

static gboolean play_on_board(Walk *walk, AfeRegisters registers, GError **error)
{
    const AfeChip *chip = walk->chip;
    afe_black_loop_stop(chip, &registers, NULL);
    AfePattern pattern = afe_chip_pattern(chip, &registers);
    for (const AfeChannel *channel = chip->channels; channel < chip->channels + chip->n_channels;
         channel++) {
        double low = 0;
        double high = 0;
        if (!afe_pattern_has(&pattern, channel->index))
            continue;
        if (!read_level(walk, registers, channel, FALSE, &low, error) ||
            !read_level(walk, registers, channel, TRUE, &high, error))
            return FALSE;
        g_autofree char *section = g_strconcat("channel ", channel->name, NULL);
        if (fabs(high - low) < 1)
            afe_chip_check_report(walk->check, section,
                                  _("On the path “%s”, a lit sensor gives the same code at either "
                                    "end of the gain. Check the defaults and the ranges."),
                                  afe_chip_path(chip, &registers)->name);
    }
    return TRUE;
}

static void note_selected(Walk *walk, const AfeRegisters *registers)
{
    const AfeChip *chip = walk->chip;
    const AfeSequence *sequence = afe_chip_sequence(chip, registers);
    g_hash_table_add(walk->applied, (gpointer)sequence->when.items);
    g_hash_table_add(walk->applied, (gpointer)afe_chip_path(chip, registers)->when.items);
    g_hash_table_add(walk->applied, (gpointer)afe_chip_timing(chip, registers)->when.items);
    for (guint line = 0; line < sequence->n_lines; line++) {
        for (guint i = 0; i < sequence->n_slots[line]; i++) {
            const AfeSlot *slot = &sequence->slots[line][i];
            walk->channels |=
                slot->field ? (2U << afe_field_max_code(slot->field)) - 1 : 1U << slot->channel;
        }
    }
}

static gboolean try_combination(Walk *walk, guint number, GError **error)
{
    const AfeChip *chip = walk->chip;
    AfeRegisters registers = combination(walk, number);
    if (!afe_chip_is_converting(chip, &registers) || afe_chip_unsupported(chip, &registers))
        return TRUE;
    guint32 open_gates = 0;
    for (guint i = 0; i < chip->timing.n_gates; i++)
        open_gates |= (guint32)afe_settings_hold(chip->timing.gates[i].when, &registers) << i;
    char *key = g_strdup_printf("%p %p %p %x", (const void *)afe_chip_sequence(chip, &registers),
                                (const void *)afe_chip_path(chip, &registers),
                                (const void *)afe_chip_timing(chip, &registers), open_gates);
    if (!g_hash_table_add(walk->played, key))
        return TRUE;
    note_selected(walk, &registers);
    afe_chip_check_pins(walk->check, chip, &registers);
    return play_on_board(walk, registers, error);
}

static void require_applied(const Walk *walk, const char *kind, const char *name, AfeSettings when)
{
    g_autofree char *section = g_strjoin(" ", kind, name, NULL);
    if (!g_hash_table_contains(walk->applied, when.items))
        afe_chip_check_report(walk->check, section,
                              _("No mode selects this: an earlier section always holds first."));
}

static void report_unreached(const Walk *walk)
{
    const AfeChip *chip = walk->chip;
    for (guint i = 0; i < chip->n_channels; i++) {
        g_autofree char *section = g_strconcat("channel ", chip->channels[i].name, NULL);
        if (!(walk->channels >> i & 1))
            afe_chip_check_report(walk->check, section,
                                  _("This channel is never sampled: no mode’s sequence has it."));
    }
    for (guint i = 0; i < chip->n_sequences; i++)
        require_applied(walk, "sequence", chip->sequences[i].name, chip->sequences[i].when);
    for (guint i = 0; i < chip->n_paths; i++)
        require_applied(walk, "path", chip->paths[i].name, chip->paths[i].when);
    for (guint i = 0; i < chip->n_timings; i++)
        require_applied(walk, chip->timings[i].name, NULL, chip->timings[i].when);
}

gboolean afe_chip_check_modes(AfeChipCheck *check, const AfeChip *chip, GCancellable *cancellable,
                              GError **error)
{
    g_autoptr(GArray) axes = g_array_new(FALSE, FALSE, sizeof(Axis));
    g_array_set_clear_func(axes, axis_clear);
    double combinations = find_axes(axes, chip);
    if (combinations > MAX_COMBINATIONS) {
        afe_chip_check_report(check, "chip", _("The conditions combine in too many ways to play."));
        return TRUE;
    }
    AfeDeviceOptions options = {.name = "virtual:input=sensor", .clock_hz = chip->clock_hz};
    /* A clock that every mode allows. */
    for (guint i = 0; i < chip->n_timings; i++)
        options.clock_hz = fmin(options.clock_hz, chip->timings[i].clock_max_hz);
    g_autoptr(AfeDevice) device = afe_device_open(chip, &options, cancellable, error);
    if (!device)
        return FALSE;
    g_autoptr(GHashTable) played = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) applied = g_hash_table_new(NULL, NULL);
    Walk walk = {check, chip, device, axes, played, applied, 0};
    for (guint number = 0; number < combinations; number++) {
        if (g_cancellable_set_error_if_cancelled(cancellable, error) ||
            !try_combination(&walk, number, error))
            return FALSE;
    }
    check->modes = g_hash_table_size(played);
    report_unreached(&walk);
    return TRUE;
}
