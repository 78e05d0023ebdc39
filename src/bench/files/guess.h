/* A preview of a file that may not be readable yet: under the likeliest answers to what is open.
 * It is for looking at, and never for a figure. This blocks: call it on a worker. */
#pragma once

#include "bench/files/preview.h"
#include "bench/files/suggest.h"

/* Owns everything in it. */
typedef struct {
    AfePreview *preview; /* never NULL; it has an error if no answers led to the samples */
    guint bits;          /* the resolution, if it had to be guessed; else 0 */
    GError *question;    /* the first refusal under the given options and `bits`, or NULL */
    int answer;          /* the one of its answers that `preview` took, or -1 */
    AfeSignalShape shape;
} AfeGuess;

/* With `any_test`, the test in `options` is left aside. Never NULL. */
AfeGuess *afe_guess_new(const char *path, const AfeAnalyzeOptions *options, gboolean any_test,
                        GCancellable *cancellable);
void afe_guess_confirm_bits(AfeGuess *guess);
void afe_guess_free(AfeGuess *guess);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeGuess, afe_guess_free)
