/* Which question the File page asks, and which answers it offers. */
#pragma once

#include "bench/files/guess.h"
#include "ui/pages/file/file-options.h"
#include "ui/pages/file/question-view.h"

typedef struct {
    AfeQuestionView *view;
    AfeFileOptions *options;
    const AfeGuess *guess; /* what is drawn, or NULL */
    const AfeChip *chip;   /* the window's, */
    const char *chip_name; /* and the name that loads it */
} AfeAsking;

/* Asks what settles `error`. Without one, it asks to confirm a guessed resolution, if any. */
void afe_ask(const AfeAsking *asking, const GError *error);
