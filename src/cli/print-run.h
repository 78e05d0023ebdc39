/* A run on the terminal. */
#pragma once

#include "cli/cli.h"
#include "result/json.h"
#include "result/tables.h"

/* Prints the verdict table, or with --json one object, on standard output; and the run's warnings
 * on standard error. Returns the exit code for its verdict. */
AfeExit afe_cli_print_run(const AfeCli *cli, const AfeRun *run);

/* The same, but a judged run's text is cut down to one screen. */
AfeExit afe_cli_print_run_briefly(const AfeCli *cli, const AfeRun *run);

/* Prints AfeFact entries as two columns. */
void afe_cli_print_facts(GPtrArray *facts);
/* Prints a blank line and the grid with its notes, or nothing for an empty grid. */
void afe_cli_print_grid(const AfeGrid *grid);
/* Prints strings as warnings. */
void afe_cli_print_warnings(const GPtrArray *warnings);
