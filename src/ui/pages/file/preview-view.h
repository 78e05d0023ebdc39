/* A file's first samples, the open question, and how the file was understood. */
#pragma once

#include "bench/files/guess.h"
#include "ui/pages/file/question-view.h"

#define AFE_TYPE_PREVIEW_VIEW (afe_preview_view_get_type())
G_DECLARE_FINAL_TYPE(AfePreviewView, afe_preview_view, AFE, PREVIEW_VIEW, GtkBox)

/* NULL empties it, but for the question. */
void afe_preview_view_show(AfePreviewView *self, const AfeGuess *guess);
AfeQuestionView *afe_preview_view_get_question(AfePreviewView *self);
