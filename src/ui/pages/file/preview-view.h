/* How a capture file was understood: the facts, its first rows and its first samples. */
#pragma once

#include "bench/files/preview.h"

#include <gtk/gtk.h>

#define AFE_TYPE_PREVIEW_VIEW (afe_preview_view_get_type())
G_DECLARE_FINAL_TYPE(AfePreviewView, afe_preview_view, AFE, PREVIEW_VIEW, GtkBox)

/* NULL empties the view. */
void afe_preview_view_show(AfePreviewView *self, const AfePreview *preview);
