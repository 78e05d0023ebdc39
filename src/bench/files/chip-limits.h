/* Which of a chip's limits a file can be held to. None of those may be passed over in silence. */
#pragma once

#include "bench/files/options.h"
#include "io/capture/info.h"
#include "result/run.h"

/* Whether the chip bounds this figure, and not for the other end of its gain range. */
gboolean afe_file_limit_applies(const AfeFileInfo *info, const AfeChannel *channel,
                                const char *figure, double clock_hz);

/* Before judging: adds, as inconclusive, what the chip limits in this test and the file did not
 * give. */
void afe_file_add_unmeasured(AfeRun *run, const AfeFileInfo *info, AfeAnalyzeTest test);

/* After judging: takes back the verdicts on noise that another gain than the limit's may explain,
 * and those on linearity that a part of the codes cannot give. */
void afe_file_check_conditions(AfeRun *run, const AfeFileInfo *info);
