/* libsigrok, loaded when it is first asked for. Linked in, it would load a dozen more libraries
 * into every command, and tie all of them to its own needs of libusb. */
#pragma once

#include <libsigrok/libsigrok.h>

/* clang-format off */
#define AFE_SIGROK_CALLS(X) \
    X(init) X(exit) X(log_callback_set) X(strerror) X(parse_sizestring) X(key_info_name_get) \
    X(driver_list) X(driver_init) X(driver_scan_options_list) X(driver_scan) \
    X(dev_open) X(dev_close) X(dev_inst_channels_get) X(dev_inst_channel_groups_get) \
    X(dev_channel_enable) X(dev_config_capabilities_list) \
    X(config_get) X(config_set) X(config_list) \
    X(session_new) X(session_destroy) X(session_dev_add) X(session_datafeed_callback_add) \
    X(session_start) X(session_stop) X(session_is_running)
/* clang-format on */

typedef struct {
#define AFE_SIGROK_MEMBER(name) __typeof__(sr_##name) *(name);
    AFE_SIGROK_CALLS(AFE_SIGROK_MEMBER)
} AfeSigrok;

const AfeSigrok *afe_sigrok_load(GError **error);

/* The first error that the library logged in this thread since the last call, or else the text of
 * `status`. */
char *afe_sigrok_take_cause(int status);
