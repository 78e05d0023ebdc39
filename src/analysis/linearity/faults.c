#include "analysis/linearity/faults.h"

#include "analysis/linearity/roughness.h"
#include "base/i18n.h"

#define PILE_NEIGHBOURS 4
#define MIN_COVERAGE 0.6
#define NAMED_RUNS 8
/* The joins between shorter records make more roughness than a swap does. */
#define MIN_SWAP_RECORD 512
/* Putting back even bits 0 and 1 cuts the roughness more than this, under 1.5 LSB of noise. */
#define SWAP_GAIN 0.93
#define MIN_SWAP_GAIN_LSB 0.1
#define GLANCE 32
#define LOOK 256

gboolean afe_faults_hide_code(const AfeLinearity *linearity, guint code)
{
    guint tied = code & linearity->bridged;
    return (code & linearity->stuck_low) || (~code & linearity->stuck_high) ||
           (tied != 0 && tied != linearity->bridged);
}

gboolean afe_faults_piles_up(const AfeLinearity *linearity, guint code, int inward, double factor)
{
    double sum = 0, found = 0;
    for (guint next = code + (guint)inward; next < 1U << linearity->bits && found < PILE_NEIGHBOURS;
         next += (guint)inward) {
        sum += (double)linearity->counts[next];
        found += linearity->counts[next] > 0;
    }
    return found == PILE_NEIGHBOURS && (double)linearity->counts[code] > factor * (sum + 8) / found;
}

/* Whether most of the codes occur that the faults allow, in both halves of `top_bit`. A sparse
 * histogram has patterns by chance. */
static gboolean is_covered(const AfeLinearity *linearity, guint top_bit)
{
    double allowed = 0, seen[2] = {0};
    for (guint code = linearity->summary.min; code <= linearity->summary.max; code++) {
        allowed += !afe_faults_hide_code(linearity, code);
        seen[(code & top_bit) != 0] += linearity->counts[code] > 0;
    }
    double total = seen[0] + seen[1];
    double fewest = MIN(16, MAX(4, (1U << linearity->bits) / 4));
    return total >= fewest && total >= MIN_COVERAGE * allowed && MIN(seen[0], seen[1]) >= total / 4;
}

/* A small signal leaves the top bits still too. A stuck one folds both rails into the span. */
static gboolean top_bits_are_stuck(const AfeLinearity *linearity, guint varying)
{
    guint min = linearity->summary.min, max = linearity->summary.max;
    double factor = linearity->shape == AFE_DENSITY_SINE ? 6 : 2.5;
    return (min & varying) == 0 && (max & varying) == varying &&
           afe_faults_piles_up(linearity, min, 1, factor) &&
           afe_faults_piles_up(linearity, max, -1, factor);
}

static void find_stuck(AfeLinearity *linearity)
{
    guint top = (1U << linearity->bits) - 1, ones = 0, zeros = 0;
    for (guint i = 0; i <= top && (ones & zeros) != top; i++) {
        /* From both ends, where every bit of a working bus soon shows both of its states. */
        guint code = i % 2 ? top - i / 2 : i / 2;
        ones |= linearity->counts[code] > 0 ? code : 0;
        zeros |= linearity->counts[code] > 0 ? top & ~code : 0;
    }
    guint varying = ones & zeros;
    if (varying == 0 || varying == top)
        return;

    guint top_bit = 1U << g_bit_nth_msf(varying, -1);
    guint suspects = top_bits_are_stuck(linearity, varying) ? top : top_bit - 1;
    linearity->stuck_low = suspects & ~ones;
    linearity->stuck_high = suspects & ~zeros;
    if (!is_covered(linearity, top_bit))
        linearity->stuck_low = linearity->stuck_high = 0;
}

static gboolean bits_agree(const AfeLinearity *linearity, guint pair)
{
    for (guint code = pair & -pair; code < 1U << linearity->bits; code++) {
        if (linearity->counts[code] > 0 && afe_swap_bits(code, pair) != code)
            return FALSE;
    }
    return TRUE;
}

/* High bits agree by themselves in a small signal around mid-scale. */
static gboolean leaves_gaps(const AfeLinearity *linearity, guint pair)
{
    guint min = linearity->summary.min, max = linearity->summary.max, gaps = 0;
    for (guint code = min; code <= max; code++)
        gaps += afe_swap_bits(code, pair) != code;
    return 4 * gaps > max - min;
}

/* The masks of two bits, in turn; 0 gives the first. */
static guint next_pair(guint pair)
{
    if (pair == 0)
        return 3;
    guint low = pair & -pair, high = pair ^ low;
    return 2 * low < high ? high | 2 * low : 2 * high | 1;
}

static void find_bridged(AfeLinearity *linearity)
{
    guint codes = 1U << linearity->bits;
    for (guint pair = next_pair(0); pair < codes && !linearity->bridged; pair = next_pair(pair)) {
        if (bits_agree(linearity, pair) && leaves_gaps(linearity, pair))
            linearity->bridged = pair;
    }
    if (linearity->bridged && !is_covered(linearity, codes / 2))
        linearity->bridged = 0;
}

/* A ramp's histogram does not show a swap, but the waveform is smoother with it put back. */
static guint swap_in_view(const AfeThinnedSamples *view, guint bits)
{
    g_autoptr(AfeRoughness) roughness = afe_roughness_new(view, bits);
    if (!roughness)
        return 0;

    /* A waveform that stays rough is neither a sine nor a slow ramp, and proves nothing. */
    double glance = afe_roughness_lsb(roughness, 0, GLANCE), best = NAN;
    double look = afe_roughness_lsb(roughness, 0, LOOK), smooth = MAX((1U << bits) / 50.0, 1);
    guint swapped = 0;
    for (guint pair = next_pair(0); pair < 1U << bits; pair = next_pair(pair)) {
        /* Most pairs make it so much rougher that a few samples rule them out. */
        if (afe_roughness_lsb(roughness, pair, GLANCE) > 2 * glance + 1 ||
            afe_roughness_lsb(roughness, pair, LOOK) > 1.1 * look + 0.05)
            continue;
        if (isnan(best)) {
            double as_wired = afe_roughness_lsb(roughness, 0, G_MAXSIZE);
            best = MIN(MIN(SWAP_GAIN * as_wired, as_wired - MIN_SWAP_GAIN_LSB), smooth);
        }
        double put_back = afe_roughness_lsb(roughness, pair, G_MAXSIZE);
        if (put_back < best) {
            best = put_back;
            swapped = pair;
        }
    }
    return swapped;
}

static gboolean is_rougher_with(const AfeThinnedSamples *view, guint bits, guint pair)
{
    g_autoptr(AfeRoughness) roughness = afe_roughness_new(view, bits);
    return roughness && afe_roughness_lsb(roughness, pair, G_MAXSIZE) >
                            2 * afe_roughness_lsb(roughness, 0, G_MAXSIZE);
}

/* Stale lines can look like a swap in one view, so the other must not speak against it. */
static void find_swapped(AfeLinearity *linearity, const AfeWaveform *waveform)
{
    const AfeThinnedSamples *views[] = {&waveform->overview, &waveform->head};
    for (guint i = 0; i < 2 && !linearity->swapped; i++) {
        guint pair = swap_in_view(views[i], linearity->bits);
        if (pair && !is_rougher_with(views[1 - i], linearity->bits, pair))
            linearity->swapped = pair;
    }
    if (linearity->swapped && !is_covered(linearity, 1U << (linearity->bits - 1)))
        linearity->swapped = 0;
}

void afe_faults_find_pairs(AfeLinearity *linearity, const AfeWaveform *waveform, guint64 records)
{
    find_bridged(linearity);
    if (!linearity->bridged && waveform->samples >= MAX(records, 2) * MIN_SWAP_RECORD)
        find_swapped(linearity, waveform);
}

void afe_faults_find(AfeLinearity *linearity, const AfeWaveform *waveform, guint64 records)
{
    find_stuck(linearity);
    if (linearity->summary.low_share > 0 && linearity->summary.high_share > 0)
        afe_faults_find_pairs(linearity, waveform, records);
}

static void G_GNUC_PRINTF(2, 3) say(GString *text, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    if (text->len > 0)
        g_string_append_c(text, ' ');
    g_string_append_vprintf(text, format, args);
    va_end(args);
}

static void describe_bits(const AfeLinearity *linearity, GString *text)
{
    for (guint bit = 0; bit < linearity->bits; bit++) {
        if (linearity->stuck_low >> bit & 1)
            say(text, _("Bit %u stuck low."), bit);
        if (linearity->stuck_high >> bit & 1)
            say(text, _("Bit %u stuck high."), bit);
    }
    guint end_bits = 1 | (1U << linearity->bits) / 2;
    if (linearity->stuck_low & end_bits)
        say(text, _("Data of fewer than %u bits would look the same."), linearity->bits);
    if (linearity->bridged) {
        say(text, _("Bits %d and %d shorted together."), g_bit_nth_lsf(linearity->bridged, -1),
            g_bit_nth_msf(linearity->bridged, -1));
    }
    if (linearity->swapped) {
        say(text, _("Bits %d and %d swapped."), g_bit_nth_lsf(linearity->swapped, -1),
            g_bit_nth_msf(linearity->swapped, -1));
    }
}

/* "3, 511–514, 600", ending in "…" after a few. */
static char *list_codes(const GArray *codes)
{
    GString *list = g_string_new(NULL);
    const guint *code = &g_array_index(codes, guint, 0);
    for (guint i = 0, runs = 0; i < codes->len; i++, runs++) {
        g_string_append(list, i > 0 ? ", " : "");
        if (runs == NAMED_RUNS)
            return g_string_free(g_string_append(list, "…"), FALSE);
        guint first = i;
        while (i + 1 < codes->len && code[i + 1] == code[i] + 1)
            i++;
        g_string_append_printf(list, "%u", code[first]);
        if (i > first)
            g_string_append_printf(list, "–%u", code[i]);
    }
    return g_string_free(list, FALSE);
}

static void describe_codes(const AfeLinearity *linearity, GString *text)
{
    g_autoptr(GArray) codes = g_array_new(FALSE, FALSE, sizeof(guint));
    for (guint i = 0; i < linearity->missing->len; i++) {
        guint code = g_array_index(linearity->missing, guint, i);
        if (!afe_faults_hide_code(linearity, code))
            g_array_append_val(codes, code);
    }
    if (codes->len == 0)
        return;

    g_autofree char *list = list_codes(codes);
    if (linearity->missing_codes.uncertainty < linearity->missing_codes.value) {
        say(text, ngettext("Code %s missing.", "Codes %s missing.", codes->len), list);
    } else {
        say(text,
            ngettext("Code %s looks missing, but may only be narrow or unlucky. Take more samples.",
                     "Codes %s look missing, but may only be narrow or unlucky. Take more samples.",
                     codes->len),
            list);
    }
}

char *afe_faults_describe(const AfeLinearity *linearity)
{
    GString *text = g_string_new(NULL);
    describe_bits(linearity, text);
    describe_codes(linearity, text);
    return g_string_free(text, text->len == 0);
}
