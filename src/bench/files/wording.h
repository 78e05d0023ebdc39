/* Messages name an option by its flag. These put the window's labels in its place. */
#pragma once

#include "result/run.h"

/* “Give --coding twos.” becomes “Give “Coding: Two’s complement”.”, in any language. */
char *afe_wording_text(const char *text);
/* Does so for the run's message, warnings and notes. */
void afe_wording_run(AfeRun *run);

/* "Coding: Two’s complement". `shown` stands for the value, unless it is NULL. */
char *afe_wording_answer(const char *option, const char *value, const char *shown);

/* What a text advises, where it gives the values: each is as "bits=12 justify=left". */
GStrv afe_wording_advice(const char *text);
