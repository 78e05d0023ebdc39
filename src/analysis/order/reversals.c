/* Two curves must rise. The mean input of each code shows codes that have changed places, however
 * much noise blurs them. The mean code at each input shows a curve that folds back over codes
 * that it has given before. */
#include "analysis/order/reversals.h"

#include "base/i18n.h"

/* Standard errors that each of two points is given. */
#define ERRORS 4
#define LEAST_HITS 3
#define LEAST_FALL_LSB 0.2
/* A point with less than this share of the usual hits lies in the tail of the noise. */
#define LEAST_SHARE 0.125
#define FEWEST_POINTS 64
#define MOST_WIDTH 256
#define LEAST_COVER 0.75
/* A fit that leaves this share of the range has bent to the fault, and may count it many times. */
#define ROUGH_FIT 0.004

typedef struct {
    const AfeTally *tally;
    double noise_lsb;
    double hits; /* the mean of the levels in the wave's range */
    guint first;
    guint last;
} Survey;

typedef struct {
    guint count;
    guint code; /* of the first */
    double cover;
} Falls;

static double variance_of(AfeCell cell)
{
    double mean = cell[AFE_CELL_SUM] / cell[AFE_CELL_COUNT];
    return MAX(cell[AFE_CELL_SQUARES] / cell[AFE_CELL_COUNT] - mean * mean, 0);
}

static Survey survey_levels(const AfeTally *tally)
{
    Survey survey = {.tally = tally, .first = G_MAXUINT};
    double hits = 0, squares = 0;
    for (guint bin = 0; bin < 1U << tally->bits; bin++) {
        AfeCell cell = tally->by_level.near[bin];
        if (cell[AFE_CELL_COUNT] == 0)
            continue;
        survey.first = MIN(survey.first, bin);
        survey.last = bin;
        hits += cell[AFE_CELL_COUNT];
        squares += cell[AFE_CELL_SQUARES];
    }
    if (hits > 0) {
        survey.noise_lsb = sqrt(squares / hits);
        survey.hits = hits / (survey.last - survey.first + 1);
    }
    return survey;
}

/* How far a point's mean may be off. Where one of a few passes starts or ends, it can move the
 * mean by the spread over the root of their number. */
static double doubt(const Survey *survey, double spread, double hits)
{
    return ERRORS * MAX(spread, survey->noise_lsb) / sqrt(hits) + LEAST_FALL_LSB / 2 +
           MIN(spread, 2 * survey->noise_lsb) / 2 / sqrt(MAX(survey->tally->passes, 1));
}

/* A code that two stretches of the input give has no one place. */
static gboolean is_split(const Survey *survey, const AfeCellTable *table, guint first, guint width)
{
    AfeCell near = {0}, far = {0};
    for (guint i = first; i < first + width; i++) {
        near += table->near[i];
        far += table->far[i];
    }
    float a = near[AFE_CELL_COUNT], b = far[AFE_CELL_COUNT];
    return 4 * MIN(a, b) > MAX(a, b) &&
           fabsf(near[AFE_CELL_SUM] / a - far[AFE_CELL_SUM] / b) > ERRORS * survey->noise_lsb;
}

/* With `joined`, a fall that goes on from point to point counts once. */
static Falls find_falls(const Survey *survey, const AfeCellTable *table, guint width,
                        gboolean joined)
{
    Falls falls = {0};
    guint top = (1U << survey->tally->bits) - 1;
    double least = MAX(LEAST_SHARE * survey->hits * width, LEAST_HITS);
    double reached = -INFINITY, bottom = INFINITY;
    gboolean falling = FALSE;
    for (guint first = 1; first + width <= top; first += width) {
        AfeCell cell = afe_cell_table_get(table, first, width, (float)least,
                                          (float)(ERRORS * survey->noise_lsb));
        double hits = cell[AFE_CELL_COUNT];
        if (hits < least || (!joined && is_split(survey, table, first, width)))
            continue;
        falls.cover += (double)width / (survey->last - survey->first + 1);
        double mean = (double)first + cell[AFE_CELL_SUM] / hits;
        double margin = doubt(survey, sqrt(variance_of(cell)), hits);
        if (mean + margin < reached) {
            falls.code = falls.count ? falls.code : joined ? (guint)MAX(mean, 0) : first;
            falls.count += !(joined && falling);
            falling = TRUE;
            reached = -INFINITY;
            bottom = mean + margin;
        }
        falling &= mean - margin <= bottom;
        reached = MAX(reached, mean - margin);
    }
    return falls;
}

AfeOrderFigure afe_reversals_count(const AfeTally *tally)
{
    Survey survey = survey_levels(tally);
    Falls most = {0};
    double smallest_lsb = INFINITY;
    guint widest = CLAMP((1U << tally->bits) / FEWEST_POINTS, 1, MOST_WIDTH);
    /* Groups of codes show a large fall in a record that is too short for single ones. */
    for (guint width = 1; survey.hits > 0 && width <= widest && width < smallest_lsb; width *= 2) {
        Falls by_code = find_falls(&survey, &tally->by_code, width, FALSE);
        Falls by_level = find_falls(&survey, &tally->by_level, width, TRUE);
        most = by_code.count > most.count ? by_code : most;
        most = by_level.count > most.count ? by_level : most;
        double fall_lsb = 2 * doubt(&survey, survey.noise_lsb, survey.hits * width) + width - 1;
        if (by_level.cover >= LEAST_COVER)
            smallest_lsb = MIN(smallest_lsb, fall_lsb);
    }

    AfeOrderFigure figure = {{most.count, 0}, NULL};
    if (most.count > 0) {
        figure.note = g_strdup_printf(_("The output first falls near code %u."), most.code);
        if (survey.noise_lsb > ROUGH_FIT * (1U << tally->bits))
            figure.estimate.uncertainty = most.count - 1;
    } else if (isinf(smallest_lsb)) {
        figure.estimate = AFE_ESTIMATE_NONE;
        figure.note = g_strdup(_("The fitted wave meets too few levels. Take longer records, at a "
                                 "frequency that is not locked to the clock."));
    } else if (smallest_lsb > 1) {
        figure.note = g_strdup_printf(_("This record cannot show a fall of less than %.1f LSB."),
                                      smallest_lsb);
    }
    return figure;
}
