/* Reads a text file's first rows, as a table's, a log's or a logic analyser's. */
#pragma once

#include "io/capture/text/head.h"

AfeTextHead *afe_text_head_read(AfeFileSource *source, GError **error);
void afe_text_head_free(AfeTextHead *head);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeTextHead, afe_text_head_free)
