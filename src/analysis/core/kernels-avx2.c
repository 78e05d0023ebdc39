/* Each kernel takes whole vectors, and leaves what remains to its portable twin. */
#include "analysis/core/kernels.h"

#ifdef __x86_64__

#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))

AVX2 static __m256i load(const guint16 *samples)
{
    return _mm256_loadu_si256((const __m256i *)samples);
}

AVX2 static guint least_word(__m256i words)
{
    __m128i half = _mm_min_epu16(_mm256_castsi256_si128(words), _mm256_extracti128_si256(words, 1));
    return (guint)_mm_extract_epi16(_mm_minpos_epu16(half), 0);
}

AVX2 static guint64 sum_quads(__m256i quads)
{
    __m128i half = _mm_add_epi64(_mm256_castsi256_si128(quads), _mm256_extracti128_si256(quads, 1));
    return (guint64)_mm_cvtsi128_si64(half) + (guint64)_mm_extract_epi64(half, 1);
}

AVX2 static AfeCodeRange find_range(const guint16 *samples, gsize count)
{
    if (count < 16)
        return afe_kernels_portable.range(samples, count);

    /* The last vector may overlap the one before it. */
    __m256i low = load(samples + count - 16), high = low;
    gsize i = 0;
    /* Four at a time, since each comparison with `low` or `high` waits for the one before. */
    for (; i + 64 <= count; i += 64) {
        __m256i a = load(samples + i), b = load(samples + i + 16);
        __m256i c = load(samples + i + 32), d = load(samples + i + 48);
        __m256i least = _mm256_min_epu16(_mm256_min_epu16(a, b), _mm256_min_epu16(c, d));
        __m256i most = _mm256_max_epu16(_mm256_max_epu16(a, b), _mm256_max_epu16(c, d));
        low = _mm256_min_epu16(low, least);
        high = _mm256_max_epu16(high, most);
    }
    for (; i + 16 <= count; i += 16) {
        __m256i words = load(samples + i);
        low = _mm256_min_epu16(low, words);
        high = _mm256_max_epu16(high, words);
    }
    __m256i inverted = _mm256_xor_si256(high, _mm256_set1_epi16(-1));
    return (AfeCodeRange){least_word(low), G_MAXUINT16 - least_word(inverted)};
}

AVX2 static AfeSums find_sums(const guint16 *samples, gsize count)
{
    /* The multiplier is signed, so it works on y = x − 32768. Two y² fit 32 bits unsigned. */
    const __m256i zero = _mm256_setzero_si256();
    __m256i low_bytes = zero, high_bytes = zero, squares = zero;
    gsize whole = count - count % 16;
    for (gsize i = 0; i < whole; i += 16) {
        __m256i x = load(samples + i);
        __m256i y = _mm256_xor_si256(x, _mm256_set1_epi16(G_MININT16));
        __m256i pairs = _mm256_madd_epi16(y, y);
        squares = _mm256_add_epi64(squares, _mm256_srli_epi64(pairs, 32));
        squares = _mm256_add_epi64(squares, _mm256_blend_epi32(pairs, zero, 0xaa));
        low_bytes = _mm256_add_epi64(low_bytes, _mm256_sad_epu8(_mm256_slli_epi16(x, 8), zero));
        high_bytes = _mm256_add_epi64(high_bytes, _mm256_sad_epu8(_mm256_srli_epi16(x, 8), zero));
    }

    guint64 sum = sum_quads(low_bytes) + 256 * sum_quads(high_bytes);
    AfeSums sums = afe_kernels_portable.sums(samples + whole, count - whole);
    sums.range = find_range(samples, count);
    sums.sum += sum;
    sums.squares += sum_quads(squares) + 65536 * sum - ((guint64)whole << 30);
    return sums;
}

/* Compares 32 samples at once with each code. A block is too short for a byte to overflow. */
AVX2 static void count_narrow(const guint16 *samples, gsize count, AfeCodeRange range,
                              guint64 *counts)
{
    G_STATIC_ASSERT(AFE_KERNEL_BLOCK / 32 <= G_MAXUINT8);
    const __m256i zero = _mm256_setzero_si256();
    const __m256i base = _mm256_set1_epi16((short)range.min);
    __m256i offsets[AFE_KERNEL_BLOCK / 32];
    gsize vectors = count / 32;
    for (gsize i = 0; i < vectors; i++) {
        offsets[i] = _mm256_packus_epi16(_mm256_sub_epi16(load(samples + 32 * i), base),
                                         _mm256_sub_epi16(load(samples + 32 * i + 16), base));
    }

    guint64 rest = 32 * vectors;
    for (guint code = range.min; code < range.max; code += 2) {
        __m256i first = _mm256_set1_epi8((char)(code - range.min));
        __m256i second = _mm256_set1_epi8((char)(code - range.min + 1));
        __m256i first_hits = zero, second_hits = zero;
        for (gsize i = 0; i < vectors; i++) {
            first_hits = _mm256_sub_epi8(first_hits, _mm256_cmpeq_epi8(offsets[i], first));
            second_hits = _mm256_sub_epi8(second_hits, _mm256_cmpeq_epi8(offsets[i], second));
        }
        guint64 hits = sum_quads(_mm256_sad_epu8(first_hits, zero));
        guint64 next_hits = sum_quads(_mm256_sad_epu8(second_hits, zero));
        counts[code] += hits;
        counts[code + 1] += next_hits;
        rest -= hits + next_hits;
    }
    counts[range.max] += rest;
    for (gsize i = 32 * vectors; i < count; i++)
        counts[samples[i]]++;
}

AVX2 static __m256i load_wide(const guint16 *samples)
{
    return _mm256_cvtepu16_epi32(_mm_loadu_si128((const __m128i *)samples));
}

AVX2 static void apply_window(const guint16 *samples, float mean, const float *window, gsize count,
                              float *out)
{
    gsize i = 0;
    for (; i + 8 <= count; i += 8) {
        __m256i codes = load_wide(samples + i);
        __m256 centred = _mm256_sub_ps(_mm256_cvtepi32_ps(codes), _mm256_set1_ps(mean));
        _mm256_storeu_ps(out + i, _mm256_mul_ps(centred, _mm256_loadu_ps(window + i)));
    }
    afe_kernels_portable.window(samples + i, mean, window + i, count - i, out + i);
}

AVX2 static void add_power(const float *bins, gsize count, double *power)
{
    gsize i = 0;
    for (; i + 4 <= count; i += 4) {
        __m256 parts = _mm256_loadu_ps(bins + 2 * i);
        parts = _mm256_mul_ps(parts, parts);
        __m128 sums = _mm_hadd_ps(_mm256_castps256_ps128(parts), _mm256_extractf128_ps(parts, 1));
        _mm256_storeu_pd(power + i,
                         _mm256_add_pd(_mm256_loadu_pd(power + i), _mm256_cvtps_pd(sums)));
    }
    afe_kernels_portable.add_power(bins + 2 * i, count - i, power + i);
}

/* Adds the products of eight pairs of 32 bits to four sums of 64. */
AVX2 static __m256i add_products(__m256i sums, __m256i a, __m256i b)
{
    __m256i odd = _mm256_mul_epi32(_mm256_srli_epi64(a, 32), _mm256_srli_epi64(b, 32));
    return _mm256_add_epi64(sums, _mm256_add_epi64(_mm256_mul_epi32(a, b), odd));
}

AVX2 static AfeStepSums step_sums(const guint16 *samples, gsize count)
{
    __m256i inner = _mm256_setzero_si256(), cross = inner, outer = inner;
    gsize i = 0;
    for (; i + 8 <= count; i += 8) {
        const guint16 *at = samples + i;
        __m256i u = _mm256_sub_epi32(load_wide(at + 2), load_wide(at + 1));
        __m256i v = _mm256_sub_epi32(_mm256_sub_epi32(load_wide(at + 3), load_wide(at)), u);
        inner = add_products(inner, u, u);
        cross = add_products(cross, u, v);
        outer = add_products(outer, v, v);
    }
    AfeStepSums rest = afe_kernels_portable.step_sums(samples + i, count - i);
    return (AfeStepSums){rest.inner + (gint64)sum_quads(inner),
                         rest.cross + (gint64)sum_quads(cross),
                         rest.outer + (gint64)sum_quads(outer)};
}

const AfeKernels *afe_kernels_avx2(void)
{
    static const AfeKernels kernels = {
        .name = "avx2",
        .range = find_range,
        .sums = find_sums,
        .count_narrow = count_narrow,
        .narrow_codes = 16,
        .window = apply_window,
        .add_power = add_power,
        .step_sums = step_sums,
    };
    return __builtin_cpu_supports("avx2") ? &kernels : NULL;
}

#else

const AfeKernels *afe_kernels_avx2(void)
{
    return NULL;
}

#endif
