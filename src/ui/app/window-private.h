/* What window.c shares with window-actions.c. */
#pragma once

#include "ui/app/board-bar.h"
#include "ui/app/window.h"

struct _AfeWindow {
    AdwApplicationWindow parent;
    GtkBox *column;
    AdwHeaderBar *header;
    GtkWidget *panel_button;
    GtkWidget *switcher;
    GtkWidget *busy;
    AdwToastOverlay *toasts;
    GtkBox *body;
    GtkBox *work;
    GtkStack *pages;

    AfeWorkspace *workspace;
    AfeLive *live;
    gboolean station; /* the station page is the only one */
    GtkWidget *side;  /* the register panel and its separator */
    GtkWidget *panel;
    GtkWidget *chooser;
    GtkWidget *sensor_bar; /* NULL at a station */
    AfeBoardBar *board_bar;
    GtkWindow *prompt;
    AdwToast *toast;
    AfeCapture *to_save;
    gboolean closing; /* as soon as the job has ended */
};

void afe_window_install_shortcuts(GtkWidgetClass *class);
void afe_window_add_actions(AfeWindow *self);
void afe_window_update_actions(AfeWindow *self);
