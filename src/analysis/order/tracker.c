#include "analysis/order/tracker.h"

#include "analysis/order/frequency.h"
#include "analysis/order/hysteresis.h"
#include "analysis/order/wave.h"
#include "base/i18n.h"

#define SHORTEST_PIECE 128
#define FEWEST_SAMPLES 64
#define LONGEST_PIECE 65536
/* A fit that leaves more than this share of the amplitude is of something else. */
#define WORST_FIT 0.08
/* A longer piece may leave this much more than its first cycles do; a gap or hum leaves more. */
#define GROWTH_NOISE 1.4
#define USUAL_NOISE 2.5
/* Above this many cycles a kept sample, a decimated wave may be an alias, running backwards. */
#define FASTEST_DECIMATED 0.002
#define RAREST_GUESS 64

struct AfeTracker {
    gboolean triangle;
    AfeTally *tally;
    AfeWaveShape *shape;
    gsize learnt_from; /* the length of the piece that gave the shape's harmonics */
    float harmonics[AFE_PHASE_BINS];
    double frequency;       /* of the last piece, or NAN */
    double usual_noise_lsb; /* 0 before the first piece */
    guint misses;           /* since the last piece */
    guint64 samples;
    AfePhaseTable phases;
};

AfeTracker *afe_tracker_new(gboolean triangle, AfeTally *tally)
{
    AfeTracker *tracker = g_new0(AfeTracker, 1);
    tracker->triangle = triangle;
    tracker->tally = tally;
    tracker->shape = afe_wave_shape_new(triangle);
    tracker->frequency = NAN;
    return tracker;
}

void afe_tracker_free(AfeTracker *tracker)
{
    afe_wave_shape_free(tracker->shape);
    g_free(tracker);
}

guint64 afe_tracker_samples(const AfeTracker *tracker)
{
    return tracker->samples;
}

typedef struct {
    const AfeSampleSpan *span;
    gsize start;
    gsize length;
    AfeWave wave;
} Piece;

/* Two cycles, or two beats of a tone near half the rate. */
static gsize first_length(double frequency)
{
    return (gsize)CLAMP(2 / MIN(frequency, 0.5 - frequency), SHORTEST_PIECE, G_MAXINT);
}

/* Fits the first cycles from `from` on. Near the span's end they start earlier. */
static gboolean begin_piece(AfeTracker *tracker, Piece *piece, gsize from, double frequency)
{
    const AfeSampleSpan *span = piece->span;
    piece->length = MIN(first_length(frequency), span->count);
    piece->start = MIN(from, span->count - piece->length);
    piece->wave.frequency = frequency;
    AfeWave *wave = &piece->wave;
    if ((double)piece->length * frequency < 1 ||
        !afe_wave_locate(tracker->shape, span, piece->start, piece->length, wave) ||
        !afe_wave_refine(tracker->shape, span, piece->start, piece->length, wave) ||
        wave->noise_lsb > WORST_FIT * wave->amplitude)
        return FALSE;
    if (tracker->usual_noise_lsb == 0 || wave->noise_lsb < USUAL_NOISE * tracker->usual_noise_lsb)
        return TRUE;
    /* Most likely a gap. If the noise has really risen, the mark catches up. */
    tracker->usual_noise_lsb *= 1.05;
    return FALSE;
}

static gboolean try_length(AfeTracker *tracker, Piece *piece, AfeWave wave, gsize length,
                           double most_noise_lsb)
{
    if (!afe_wave_refine(tracker->shape, piece->span, piece->start, length, &wave) ||
        wave.noise_lsb > most_noise_lsb)
        return FALSE;
    piece->wave = wave;
    piece->length = length;
    return TRUE;
}

static void grow(AfeTracker *tracker, Piece *piece)
{
    gsize longest = MIN(MAX(LONGEST_PIECE, 4 * piece->length), piece->span->count - piece->start);
    double most_noise_lsb = GROWTH_NOISE * piece->wave.noise_lsb + 0.05;
    if (!isnan(tracker->frequency) && piece->length < longest) {
        AfeWave known = piece->wave;
        known.phase += (known.frequency - tracker->frequency) * (double)piece->length / 2;
        known.frequency = tracker->frequency;
        try_length(tracker, piece, known, longest, most_noise_lsb);
    }
    for (gsize factor = 4; piece->length < longest && factor > 1;) {
        gsize length = MIN(factor * piece->length, longest);
        if (!try_length(tracker, piece, piece->wave, length, most_noise_lsb))
            factor /= 2;
    }
    /* What is left before a gap may be too short for a piece of its own. */
    for (gsize more = MIN(piece->length / 2, SHORTEST_PIECE); more >= SHORTEST_PIECE / 8;
         more /= 2) {
        if (piece->length + more <= longest)
            try_length(tracker, piece, piece->wave, piece->length + more, most_noise_lsb);
    }
}

static gboolean find_piece(AfeTracker *tracker, Piece *piece, gsize from)
{
    gboolean known = !isnan(tracker->frequency);
    if (!known || !begin_piece(tracker, piece, from, tracker->frequency)) {
        /* A guess is slow, so one is made ever more rarely while they fail. */
        guint misses = tracker->misses++;
        if ((known && misses < 2) || (misses & (misses - 1) && misses % RAREST_GUESS))
            return FALSE;
        double guess = afe_frequency_guess(piece->span, from);
        if (isnan(guess) || !begin_piece(tracker, piece, from, guess))
            return FALSE;
        tracker->frequency = NAN;
    }
    grow(tracker, piece);
    if (piece->length > 2 * tracker->learnt_from) {
        tracker->learnt_from = piece->length;
        afe_wave_learn(tracker->shape, piece->span, piece->start, piece->length, &piece->wave);
        afe_wave_shape_harmonics(tracker->shape, tracker->harmonics, AFE_PHASE_BINS);
        /* The distortion may have hidden a gap. */
        if (!begin_piece(tracker, piece, from, piece->wave.frequency))
            return FALSE;
        grow(tracker, piece);
    }
    return TRUE;
}

static void tally_piece(AfeTracker *tracker, const Piece *piece, gsize from)
{
    const AfeWave *wave = &piece->wave;
    AfeCell phases[AFE_PHASE_BINS] = {0};
    float levels[AFE_TALLY_CHUNK];
    AfeFitted fitted = {.span = piece->span,
                        .levels = levels,
                        .noise_lsb = wave->noise_lsb,
                        .gives_levels = TRUE,
                        .phases = phases,
                        .turns_step = afe_wave_turns(wave->frequency)};
    for (gsize done = from - piece->start; done < piece->length; done += fitted.count) {
        fitted.start = piece->start + done;
        fitted.count = MIN(piece->length - done, AFE_TALLY_CHUNK);
        fitted.turns = afe_wave_turns(wave->phase) + done * fitted.turns_step;
        afe_wave_predict(tracker->shape, wave, done, fitted.count, levels);
        afe_tally_add(tracker->tally, &fitted);
    }
    gsize count = piece->start + piece->length - from;
    tracker->samples += count;
    tracker->tally->passes += 2 * wave->frequency * (double)count;
    if (!piece->span->decimated || wave->frequency < FASTEST_DECIMATED)
        afe_phase_table_add(&tracker->phases, phases, tracker->harmonics, wave);
}

void afe_tracker_check(AfeTracker *tracker, const AfeSampleSpan *span)
{
    for (gsize from = 0; from + FEWEST_SAMPLES <= span->count;) {
        Piece piece = {.span = span};
        if (!find_piece(tracker, &piece, from)) {
            from += isnan(tracker->frequency) ? MAX(span->count / 16, SHORTEST_PIECE)
                                              : first_length(tracker->frequency) / 4;
            continue;
        }
        tally_piece(tracker, &piece, from);
        from = piece.start + piece.length;

        double noise_lsb = piece.wave.noise_lsb + 0.1;
        tracker->usual_noise_lsb = tracker->usual_noise_lsb > 0
                                       ? MIN(1.1 * tracker->usual_noise_lsb, noise_lsb)
                                       : noise_lsb;
        tracker->frequency = piece.wave.frequency;
        tracker->misses = 0;
    }
}

AfeOrderFigure afe_tracker_hysteresis(const AfeTracker *tracker)
{
    if (!tracker->triangle)
        return afe_hysteresis_fit(&tracker->phases);
    return (AfeOrderFigure){AFE_ESTIMATE_NONE,
                            g_strdup(_("On a ramp it looks just like a delay. Use a sine."))};
}
