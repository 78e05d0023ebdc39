/* The commands, each an AfeCommandFunc in a file of its name. */
#pragma once

#include "cli/cli.h"

AfeExit afe_command_chips(AfeCli *cli, GError **error);
AfeExit afe_command_sensors(AfeCli *cli, GError **error);
AfeExit afe_command_devices(AfeCli *cli, GError **error);
AfeExit afe_command_instruments(AfeCli *cli, GError **error);
AfeExit afe_command_wiring(AfeCli *cli, GError **error);
AfeExit afe_command_selftest(AfeCli *cli, GError **error);
AfeExit afe_command_reg(AfeCli *cli, GError **error);
AfeExit afe_command_capture(AfeCli *cli, GError **error);
AfeExit afe_command_calibrate(AfeCli *cli, GError **error);
AfeExit afe_command_tune(AfeCli *cli, GError **error);
AfeExit afe_command_profile(AfeCli *cli, GError **error);
AfeExit afe_command_plans(AfeCli *cli, GError **error);
AfeExit afe_command_measurements(AfeCli *cli, GError **error);
AfeExit afe_command_run(AfeCli *cli, GError **error);
AfeExit afe_command_sweep(AfeCli *cli, GError **error);
AfeExit afe_command_analyze(AfeCli *cli, GError **error);
AfeExit afe_command_runs(AfeCli *cli, GError **error);
