/* A channel's gain and offset, in its colour. It must go when the workspace's chip changes. */
#pragma once

#include "ui/app/workspace.h"

#include <gtk/gtk.h>

#define AFE_TYPE_CHANNEL_CARD (afe_channel_card_get_type())
G_DECLARE_FINAL_TYPE(AfeChannelCard, afe_channel_card, AFE, CHANNEL_CARD, GtkBox)

GtkWidget *afe_channel_card_new(AfeWorkspace *workspace, const AfeChannel *channel);
