/* The self-test of the data bus. It needs no signal: at a high gain, the offset DAC alone moves the
 * codes over most of their range. A line that never changes is called stuck only if the codes show
 * that it should have. */
#include "base/i18n.h"
#include "chip/timing/probe-map.h"
#include "chip/timing/program.h"
#include "hw/selftest/selftest-private.h"
#include "hw/wiring.h"

#define PIXELS 24
#define N_GAINS 3
#define MAX_OFFSETS 48
#define MAX_BITS 16
/* Fewer different codes than this say nothing about single lines. */
#define MIN_CODES 16
/* Noise moves a mean by far less. */
#define MIN_RESPONSE_LSB 8
/* Of full scale. */
#define MAX_SETBACK (1.0 / 128)

/* Masks are of data pins. */
typedef struct {
    const AfeChip *chip;
    guint32 seen_high;
    guint32 seen_low;
    guint32 differed[AFE_MAX_PINS]; /* the pins seen at another level than this one */
    guint8 seen_code[1 << MAX_BITS];
    guint n_codes;
    guint changing_bits; /* of a sample */
    guint first_code;
    double response_lsb;      /* the most that a sweep of the offset moved the mean */
    double worst_setback_lsb; /* the most that a step of it moved the mean the wrong way */
} Survey;

/* A chip without line timing is only ever virtual: its sample is its bus. */
static const AfeRead *reads_of(const AfeChip *chip, AfeRead *whole, guint *count)
{
    *whole = (AfeRead){.width = chip->bits};
    *count = MAX(chip->timing.n_reads, 1);
    return chip->timing.n_reads > 0 ? chip->timing.reads : whole;
}

static void note_code(Survey *survey, guint code)
{
    if (survey->seen_code[code])
        return;
    survey->seen_code[code] = TRUE;
    if (survey->n_codes++ == 0)
        survey->first_code = code;
    survey->changing_bits |= code ^ survey->first_code;

    AfeRead whole;
    guint count = 0;
    for (const AfeRead *read = reads_of(survey->chip, &whole, &count); count > 0; count--, read++) {
        guint32 pins = ((1U << read->width) - 1) << read->first_pin;
        guint32 high = (code >> read->shift << read->first_pin) & pins;
        survey->seen_high |= high;
        survey->seen_low |= pins & ~high;
        for (guint pin = read->first_pin; pin < read->first_pin + read->width; pin++)
            survey->differed[pin] |= high >> pin & 1 ? pins & ~high : high;
    }
}

/* The least significant bit of a sample that a pin carries. */
static guint lowest_bit(const AfeChip *chip, guint pin)
{
    AfeRead whole;
    guint count = 0;
    guint bit = MAX_BITS - 1;
    for (const AfeRead *read = reads_of(chip, &whole, &count); count > 0; count--, read++)
        if (pin >= read->first_pin && pin < read->first_pin + read->width)
            bit = MIN(bit, read->shift + pin - read->first_pin);
    return bit;
}

/* Sets a field to the step that lies `share` of the way through its range. */
static void set_share(const AfeField *field, AfeRegisters *registers, double share)
{
    int min = 0;
    int max = 0;
    afe_field_step_range(field, registers, &min, &max);
    int steps = min + (int)lround(share * (max - min));
    afe_field_set(field, registers, afe_field_from_steps(field, registers, steps));
}

static gboolean measure(AfeDevice *device, Survey *survey, AfeRegisters *held, double gain,
                        double offset, double *mean, GError **error)
{
    const AfeChip *chip = device->chip;
    AfeRegisters wanted = *held;
    for (guint i = 0; i < chip->n_channels; i++) {
        set_share(chip->channels[i].gain, &wanted, gain);
        gboolean lowers = chip->channels[i].offset_kind == AFE_OFFSET_DAC &&
                          afe_chip_path(chip, held)->offset_sign < 0;
        set_share(chip->channels[i].offset, &wanted, lowers ? 1 - offset : offset);
    }
    if (!afe_device_move_raw(device, held, &wanted, error))
        return FALSE;
    g_autoptr(AfeCapture) capture = afe_device_capture_raw(device, held, PIXELS, error);
    if (!capture)
        return FALSE;
    *mean = 0;
    for (gsize i = 0; i < PIXELS; i++) {
        note_code(survey, capture->samples[i]);
        *mean += (double)capture->samples[i] / PIXELS;
    }
    return TRUE;
}

static gboolean sweep(AfeDevice *device, Survey *survey, AfeRegisters *held,
                      GCancellable *cancellable, GError **error)
{
    for (guint gain = 0; gain < N_GAINS; gain++) {
        double first = NAN;
        double last = NAN;
        for (guint offset = 0; offset < MAX_OFFSETS; offset++) {
            double mean = 0;
            if (g_cancellable_set_error_if_cancelled(cancellable, error) ||
                !measure(device, survey, held, gain / (N_GAINS - 1.0), offset / (MAX_OFFSETS - 1.0),
                         &mean, error))
                return FALSE;
            first = offset == 0 ? mean : first;
            survey->response_lsb = fmax(survey->response_lsb, fabs(mean - first));
            survey->worst_setback_lsb = fmax(survey->worst_setback_lsb, last - mean);
            last = mean;
        }
    }
    return TRUE;
}

static char *names_of(const AfeChip *chip, guint32 pins)
{
    if (chip->pins.n_data > 0)
        return afe_wiring_pin_names(chip, pins);
    GString *names = g_string_new(NULL);
    for (; pins; pins &= pins - 1)
        g_string_append_printf(names, names->len ? ", D%d" : "D%d", __builtin_ctz(pins));
    return g_string_free(names, FALSE);
}

/* Those without which no sample comes out. */
static guint32 timing_pins(const AfeChip *chip)
{
    return afe_probe_bus_pins(chip) & chip->pins.control;
}

static void report_dead_bus(const Survey *survey, GPtrArray *checks)
{
    const AfeChip *chip = survey->chip;
    g_autofree char *low = names_of(chip, survey->seen_low & ~survey->seen_high);
    g_autofree char *port = names_of(chip, afe_wiring_serial_pins(chip));
    if (!survey->seen_low)
        afe_checks_add(checks, AFE_CHECK_WRITES, AFE_VERDICT_FAIL,
                       _("No reply: every data line stays high. Check the chip’s power and the "
                         "wires %s, and ground the analog inputs."),
                       port);
    else if (!survey->seen_high)
        afe_checks_add(checks, AFE_CHECK_WRITES, AFE_VERDICT_FAIL,
                       _("No reply: every data line stays low. Check the chip’s power and the "
                         "wires %s, and ground the analog inputs."),
                       port);
    else
        afe_checks_add(checks, AFE_CHECK_WRITES, AFE_VERDICT_FAIL,
                       _("The codes do not follow the offset registers, so writes do not arrive. "
                         "Check the wires %s. Lines that stay low: %s."),
                       port, low[0] ? low : _("none"));
    afe_checks_suspect(checks, afe_checks_port_pins(chip) | timing_pins(chip));
}

/* A bit changes before the one above it does. With none above, its carry shows as a fall. */
static gboolean should_have_changed(const Survey *survey, guint pin)
{
    guint bit = lowest_bit(survey->chip, pin);
    return survey->n_codes >= MIN_CODES &&
           (survey->changing_bits >> bit != 0 || survey->worst_setback_lsb > (1U << bit) / 2.0);
}

static guint32 find_bridged(const Survey *survey)
{
    guint32 changed = survey->seen_high & survey->seen_low;
    guint32 bridged = 0;
    for (guint pin = 0; pin < AFE_MAX_PINS && survey->n_codes >= MIN_CODES; pin++)
        if (changed >> pin & 1)
            bridged |= changed & ~survey->differed[pin] & ~(1U << pin);
    return bridged;
}

static void report_lines(const Survey *survey, GPtrArray *checks)
{
    guint32 still = survey->seen_high ^ survey->seen_low;
    guint32 stuck = 0;
    for (guint pin = 0; pin < AFE_MAX_PINS; pin++)
        if (still >> pin & 1 && should_have_changed(survey, pin))
            stuck |= 1U << pin;

    guint32 shorted = find_bridged(survey);
    g_autofree char *low = names_of(survey->chip, stuck & survey->seen_low);
    g_autofree char *high = names_of(survey->chip, stuck & survey->seen_high);
    g_autofree char *bridged = names_of(survey->chip, shorted);
    if (low[0]) {
        afe_checks_add(checks, AFE_CHECK_DATA_LINES, AFE_VERDICT_FAIL,
                       _("Stuck low: %s. Look for a short to ground."), low);
        afe_checks_suspect(checks, stuck & survey->seen_low);
    }
    if (high[0]) {
        afe_checks_add(checks, AFE_CHECK_DATA_LINES, AFE_VERDICT_FAIL,
                       _("Stuck high: %s. Look for a broken wire."), high);
        afe_checks_suspect(checks, stuck & survey->seen_high);
    }
    if (shorted) {
        afe_checks_add(checks, AFE_CHECK_DATA_LINES, AFE_VERDICT_FAIL,
                       _("Always at the same level: %s. Look for a short between them."), bridged);
        afe_checks_suspect(checks, shorted);
    }
    if (stuck || shorted)
        return;
    g_autofree char *unproven = names_of(survey->chip, still);
    int dead_bit = g_bit_nth_lsf(~survey->changing_bits, -1);
    if (survey->n_codes >= MIN_CODES && survey->changing_bits >> dead_bit != 0)
        afe_checks_add(checks, AFE_CHECK_DATA_LINES, AFE_VERDICT_FAIL,
                       _("Stuck: bit %d of the code, although its line changes. The fault is "
                         "likely in the chip."),
                       dead_bit);
    else if (survey->worst_setback_lsb > MAX_SETBACK * (1U << survey->chip->bits))
        afe_checks_add(checks, AFE_CHECK_DATA_LINES, AFE_VERDICT_INCONCLUSIVE,
                       _("The codes fell by %.0f while the offset rose. If the analog inputs are "
                         "grounded or steady, two data lines are swapped."),
                       survey->worst_setback_lsb);
    else if (still && !afe_chip_has_sampled_path(survey->chip))
        afe_checks_add(checks, AFE_CHECK_DATA_LINES, AFE_VERDICT_INCONCLUSIVE,
                       _("Never changed, but the codes may not have reached them: %s. A run with a "
                         "generator tests them."),
                       unproven);
    else if (still)
        afe_checks_add(checks, AFE_CHECK_DATA_LINES, AFE_VERDICT_INCONCLUSIVE,
                       _("Never changed, but the codes may not have reached them: %s. Apply a "
                         "steady signal of about a quarter of full scale, and test again."),
                       unproven);
    else
        afe_checks_add(checks, AFE_CHECK_DATA_LINES, AFE_VERDICT_PASS,
                       _("Every data line toggles, and no two are shorted."));
    afe_checks_suspect(checks, still);
}

gboolean afe_selftest_bus(AfeDevice *device, GPtrArray *checks, GCancellable *cancellable,
                          GError **error)
{
    const AfeChip *chip = device->chip;
    g_autofree Survey *survey = g_new0(Survey, 1);
    survey->chip = chip;
    AfeRegisters original = device->registers;
    AfeRegisters defaults = afe_chip_defaults(chip);
    AfeRegisters held = afe_registers_unlock(chip, &defaults);

    gboolean swept = afe_device_rewrite_raw(device, &held, error) &&
                     sweep(device, survey, &held, cancellable, error);
    if (!afe_device_rewrite(device, &original, swept ? error : NULL) || !swept)
        return FALSE;

    if (survey->response_lsb < MIN_RESPONSE_LSB) {
        report_dead_bus(survey, checks);
        return TRUE;
    }
    afe_checks_add(checks, AFE_CHECK_WRITES, AFE_VERDICT_PASS,
                   _("The codes follow the offset registers."));
    report_lines(survey, checks);
    return TRUE;
}
