/* Functions that libftdi and pyusb want to find, but that nothing here may need. This file leaves
 * libusb.h out, since their arguments do not matter. */
#include <glib.h>

#define UNUSED(name)                                                                               \
    void name(void);                                                                               \
    void name(void)                                                                                \
    {                                                                                              \
        g_error("The stand-in has no " #name "()");                                                \
    }

UNUSED(libusb_alloc_transfer)
UNUSED(libusb_cancel_transfer)
UNUSED(libusb_clear_halt)
UNUSED(libusb_free_transfer)
UNUSED(libusb_get_max_iso_packet_size)
UNUSED(libusb_get_parent)
UNUSED(libusb_handle_events)
UNUSED(libusb_handle_events_timeout)
UNUSED(libusb_handle_events_timeout_completed)
UNUSED(libusb_interrupt_transfer)
UNUSED(libusb_reset_device)
UNUSED(libusb_set_debug)
UNUSED(libusb_set_interface_alt_setting)
UNUSED(libusb_submit_transfer)
