/* Asks where to put a report or an export, and writes it on another thread. */
#pragma once

#include "ui/results/log-query.h"

#include <gtk/gtk.h>

/* With a `second` run, the report compares the two. */
void afe_save_run_report(GtkWidget *widget, AfeRun *run, AfeRun *second);
void afe_save_run_export(GtkWidget *widget, AfeRun *run, AfeRun *second);
void afe_save_lot_report(GtkWidget *widget, AfeLot *lot);
/* Takes the query; see afe_log_query_export(). */
void afe_save_log_export(GtkWidget *widget, AfeLogQuery *query);
