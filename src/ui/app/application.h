/* The program: one window on one workspace. Each start is a process of its own, so that two boards
 * can be open at once. */
#pragma once

#include "bench/board-options.h"

#include <adwaita.h>

#define AFE_TYPE_APPLICATION (afe_application_get_type())
G_DECLARE_FINAL_TYPE(AfeApplication, afe_application, AFE, APPLICATION, AdwApplication)

/* As typed; NULL for what was not given. */
typedef struct {
    AfeBoardOptions board; /* its address is -1 if not given */
    char *db;
    char *push;
    gboolean station;
    char *file;
} AfeArguments;

/* Fails on a bad argument. What is not given is taken from the last start. */
AfeApplication *afe_application_new(const AfeArguments *arguments, GError **error);
