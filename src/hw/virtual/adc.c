#include "hw/virtual/adc.h"

#include <math.h>

/* A subranging converter's widest and narrowest codes lie where its coarse stage steps. */
#define COARSE_CODES 32
#define NARROWEST_LSB 0.15
/* The look-up table's cells in one LSB. They are narrower than any code. */
#define CELLS 8
#define CELL_STEPS 65536
#define CUBIC_SHARE 0.1
/* The steepest slope of the bow, which is at one end. */
#define BOW_SLOPE (3 * (1 - CUBIC_SHARE) + 6 * CUBIC_SHARE)

/* Legendre polynomials 2 and 3 on −1…1. They have no linear part, so they are their own distance
 * from the best-fit line, which peaks at 1. */
static double bow(double x)
{
    return (1 - CUBIC_SHARE) * (3 * x * x - 1) / 2 + CUBIC_SHARE * (5 * x * x - 3) * x / 2;
}

static void place_transitions(AfeAdc *adc, const AfeAdcErrors *errors, AfeRandom *random)
{
    double half = adc->n_codes / 2.0;
    /* The bow's slope uses up some of the DNL, and the local errors some of the INL. */
    double local =
        fmax(errors->dnl_lsb - fabs(errors->inl_lsb) * BOW_SLOPE / half / 2, errors->dnl_lsb / 2);
    double depth = copysign(fmax(fabs(errors->inl_lsb) - 0.4 * local, 0), errors->inl_lsb);
    double coarse = 0;

    for (guint k = 1; k < adc->n_codes; k++) {
        if (k % COARSE_CODES == 1)
            coarse = afe_random_range(random, -0.2, 0.2);
        double level = k + depth * bow((k - half) / (half - 1)) +
                       local * (coarse + afe_random_range(random, -0.35, 0.35));
        adc->transitions[k - 1] =
            k > 1 ? fmax(level, adc->transitions[k - 2] + NARROWEST_LSB) : level;
    }
    adc->transitions[adc->n_codes - 1] = INFINITY;

    if (errors->missing) {
        guint code = (guint)(half * afe_random_range(random, 0.9, 1.1));
        guint last = code + errors->missing - 1;
        double middle = (adc->transitions[code - 1] + adc->transitions[last]) / 2;
        for (guint k = code - 1; k <= last; k++)
            adc->transitions[k] = middle;
        adc->n_missing = errors->missing;
        adc->missing_code = code;
    }
}

/* A cell holds its first code above a fraction, which carries into the code when a level's place in
 * the cell, added to it, lies past the next transition. */
static void fill_cells(AfeAdc *adc)
{
    adc->lowest = (float)floor(adc->transitions[0] - 1);
    guint count = (guint)((adc->transitions[adc->n_codes - 2] + 1 - adc->lowest) * CELLS);
    adc->last_cell = (float)(count - 1);
    adc->cells = g_new(guint32, count);
    for (guint cell = 0, code = 0; cell < count; cell++) {
        double edge = adc->lowest + (double)cell / CELLS;
        while (edge >= adc->transitions[code])
            code++;
        double past = 1 - (adc->transitions[code] - edge) * CELLS;
        adc->cells[cell] = code * CELL_STEPS + (past > 0 ? (guint32)(past * (CELL_STEPS - 1)) : 0);
    }
}

AFE_VECTORISED static void look_up(const AfeAdc *adc, const float *restrict levels_lsb,
                                   guint16 *restrict codes)
{
    float places[AFE_BLOCK];
    for (int i = 0; i < AFE_BLOCK; i++) {
        float place = (levels_lsb[i] - adc->lowest) * CELLS;
        place = place < adc->last_cell ? place : adc->last_cell;
        places[i] = place > 0 ? place : 0;
    }
    gint32 cells[AFE_BLOCK];
    guint32 sums[AFE_BLOCK];
    for (int i = 0; i < AFE_BLOCK; i++) {
        cells[i] = (gint32)places[i];
        sums[i] = (guint32)(gint32)((places[i] - (float)cells[i]) * CELL_STEPS);
    }
    const guint32 *table = adc->cells;
    for (int i = 0; i < AFE_BLOCK; i++)
        codes[i] = (guint16)((sums[i] + table[cells[i]]) / CELL_STEPS);
    guint16 missing = (guint16)adc->missing_code;
    if (missing == 0)
        return;
    for (int i = 0; i < AFE_BLOCK; i++)
        codes[i] = codes[i] == missing ? (guint16)(missing + adc->n_missing) : codes[i];
}

void afe_adc_convert(const AfeAdc *adc, const float *levels_lsb, guint16 *codes)
{
    look_up(adc, levels_lsb, codes);
}

void afe_adc_init(AfeAdc *adc, guint bits, const AfeAdcErrors *errors, AfeRandom *random)
{
    adc->n_codes = 1U << bits;
    adc->transitions = g_new0(double, adc->n_codes);
    place_transitions(adc, errors, random);
    fill_cells(adc);
}

void afe_adc_clear(AfeAdc *adc)
{
    g_clear_pointer(&adc->transitions, g_free);
    g_clear_pointer(&adc->cells, g_free);
}
