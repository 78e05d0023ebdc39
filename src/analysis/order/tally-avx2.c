/* Masks stand in for branches, since a fast wave meets the rails in no order that a processor can
 * predict. A batch's cells are all worked out first, so that no load waits for a store's address.
 */
#include "analysis/order/tally-avx2.h"

#ifdef __x86_64__

#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))
/* Such tables outgrow the nearest caches. */
#define LARGE_TABLE_BITS 13

/* Each pair holds the cells of two samples that lie four apart. */
typedef struct {
    __m256 pairs[AFE_TALLY_BATCH / 2];
    guint32 offsets[AFE_TALLY_BATCH]; /* in the table, in bytes */
} Batch;

AVX2 static inline void put(Batch *batch, gsize at, __m256i places, __m256 mask, __m256 values)
{
    __m256 ones = _mm256_and_ps(mask, _mm256_set1_ps(1)), sums = _mm256_and_ps(mask, values);
    __m256 squares = _mm256_mul_ps(sums, sums), zeros = _mm256_setzero_ps();
    __m256 low = _mm256_unpacklo_ps(ones, sums), low_squares = _mm256_unpacklo_ps(squares, zeros);
    __m256 high = _mm256_unpackhi_ps(ones, sums), high_squares = _mm256_unpackhi_ps(squares, zeros);
    __m256 *pairs = batch->pairs + at / 2;
    pairs[0] = _mm256_shuffle_ps(low, low_squares, 0x44);
    pairs[1] = _mm256_shuffle_ps(low, low_squares, 0xee);
    pairs[2] = _mm256_shuffle_ps(high, high_squares, 0x44);
    pairs[3] = _mm256_shuffle_ps(high, high_squares, 0xee);
    _mm256_storeu_si256((__m256i *)(batch->offsets + at), _mm256_slli_epi32(places, 4));
}

AVX2 static inline void add(const Batch *batch, gsize at, AfeCell *table)
{
    const AfeCell *cells = (const AfeCell *)batch->pairs + at;
    guint32 offsets[8];
#pragma GCC unroll 8
    for (gsize i = 0; i < 8; i++)
        offsets[i] = batch->offsets[at + i];
#pragma GCC unroll 8
    for (gsize i = 0; i < 8; i++)
        *(AfeCell *)((char *)table + offsets[i]) += cells[i % 4 * 2 + i / 4];
}

AVX2 static inline __m256 is_within(__m256 values, float reach)
{
    return _mm256_cmp_ps(_mm256_andnot_ps(_mm256_set1_ps(-0.0F), values), _mm256_set1_ps(reach),
                         _CMP_LE_OQ);
}

AVX2 gboolean afe_tally_add_near_avx2(AfeTally *tally, const AfeFitted *fitted,
                                      const AfeTallyBounds *bounds, gsize first)
{
    const guint16 *samples = fitted->span->samples + fitted->start + first;
    const float *levels = fitted->levels + first;
    const __m256 floor = _mm256_set1_ps((float)fitted->span->floor);
    const __m256 ceiling = _mm256_set1_ps((float)fitted->span->ceiling);
    const __m256i top = _mm256_set1_epi32((1 << tally->bits) - 1);
    const AfeTallyBounds at = *bounds;
    AfeCell *phases = fitted->phases;
    const __m256i step = _mm256_set1_epi32((int)(fitted->turns_step >> 32));
    __m256i turns = _mm256_add_epi32(
        _mm256_set1_epi32((int)((fitted->turns + first * fitted->turns_step) >> 32)),
        _mm256_mullo_epi32(step, _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7)));

    Batch by_level, by_code, by_phase;
    int all_near = 0xff, any_used = 0;
    for (gsize i = 0; i < AFE_TALLY_BATCH; i += 8) {
        __m256i codes = _mm256_min_epi32(
            _mm256_cvtepu16_epi32(_mm_loadu_si128((const __m128i *)(samples + i))), top);
        __m256 unclipped = _mm256_loadu_ps(levels + i);
        __m256 level = _mm256_min_ps(_mm256_max_ps(unclipped, floor), ceiling);
        __m256 excess = _mm256_sub_ps(level, _mm256_cvtepi32_ps(codes));
        __m256 near = is_within(excess, at.far);
        __m256 used = _mm256_and_ps(near, _mm256_cmp_ps(level, unclipped, _CMP_EQ_OQ));
        all_near &= _mm256_movemask_ps(near);
        any_used |= _mm256_movemask_ps(used);
        __m256i bins = _mm256_cvtps_epi32(level);
        put(&by_level, i, bins, used, _mm256_cvtepi32_ps(_mm256_sub_epi32(codes, bins)));
        put(&by_code, i, codes, used, excess);
        if (phases) {
            __m256 clear = is_within(_mm256_sub_ps(level, _mm256_set1_ps(at.middle)), at.clear);
            put(&by_phase, i, _mm256_srli_epi32(turns, 32 - AFE_PHASE_BITS),
                _mm256_and_ps(used, clear), -excess);
            turns = _mm256_add_epi32(turns, _mm256_slli_epi32(step, 3));
        }
    }

    AfeCell *level_cells = tally->by_level.near, *code_cells = tally->by_code.near;
    if (tally->bits >= LARGE_TABLE_BITS) {
        for (gsize i = 0; i < AFE_TALLY_BATCH; i++) {
            __builtin_prefetch((char *)level_cells + by_level.offsets[i]);
            __builtin_prefetch((char *)code_cells + by_code.offsets[i]);
        }
    }
    for (gsize i = 0; any_used && i < AFE_TALLY_BATCH; i += 8) {
        add(&by_level, i, level_cells);
        add(&by_code, i, code_cells);
        if (phases)
            add(&by_phase, i, phases);
    }
    return all_near != 0xff;
}

#endif
