/* The devices that listen to a board that runs by itself: "fpga[:SERIAL]:listen" and
 * "sigrok:DRIVER[:key=value,…]". A second device, --control, may reach the chip's registers. */
#pragma once

#include "hw/backend.h"

extern const AfeBackend afe_fpga_listen_backend;
extern const AfeBackend afe_sigrok_backend;

/* Refuses a chip or options that no device can listen with. */
gboolean afe_listen_check_options(const AfeChip *chip, const AfeDeviceOptions *options,
                                  GError **error);

/* Whether the part of a name after "fpga:" asks for the listener. */
gboolean afe_fpga_argument_listens(const char *argument);

/* Whether what follows "sigrok:" names the driver that makes up its samples. */
gboolean afe_sigrok_argument_is_demo(const char *argument);
