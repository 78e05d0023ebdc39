/* Opens the board that a command names. */
#pragma once

#include "bench/board-options.h"
#include "cli/cli.h"

typedef struct {
    AfeBoardOptions options;
    char *trace;
} AfeCliBoard;

/* Call before afe_cli_parse(). */
void afe_cli_board_add_options(AfeCli *cli, AfeCliBoard *board);

/* Checks the options, and loads the chip. `options` borrows from `board`. */
AfeChip *afe_cli_board_resolve(const AfeCliBoard *board, AfeDeviceOptions *options, GError **error);

/* The same, and then opens the device. */
AfeDevice *afe_cli_board_open(AfeCli *cli, const AfeCliBoard *board, GError **error);

void afe_cli_board_clear(AfeCliBoard *board);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AfeCliBoard, afe_cli_board_clear)
