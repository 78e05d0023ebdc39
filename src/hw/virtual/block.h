/* The board works on blocks of one fixed length, whose loops the compiler turns into vector code.
 */
#pragma once

#include <glib.h>

#define AFE_BLOCK 512

/* Compiles a static function for AVX2 too. That has no fused multiply-add, so every processor gets
 * the same samples. The sanitizers are not ready when the loader chooses between the two. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define AFE_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define AFE_VECTORISED
#endif
