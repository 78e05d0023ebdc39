/* A multimeter on the chip's input. Its faults are AFE_ERROR_GENERATOR. */
#pragma once

#include "hw/device.h"

typedef struct AfeMultimeter AfeMultimeter;

/* `name` is "virtual" or a resource string. The device must outlive the meter. */
AfeMultimeter *afe_multimeter_open(const char *name, AfeDevice *device, GCancellable *cancellable,
                                   GError **error);
void afe_multimeter_free(AfeMultimeter *meter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeMultimeter, afe_multimeter_free)

/* For the run log, with an instrument's identity. */
const char *afe_multimeter_name(const AfeMultimeter *meter);

/* A DC level, and the error that the meter's data sheet allows it. */
gboolean afe_multimeter_read(AfeMultimeter *meter, double *level_v, double *error_v,
                             GCancellable *cancellable, GError **error);
