/* A sensor's figures from a series of exposures, by EMVA 1288 release 4.0 Linear. */
#pragma once

#include "analysis/sensor/series.h"
#include "result/run.h"

/* The series must outlive the result. */
AfePhotonTransfer *afe_photon_transfer_new(const AfeExposureSeries *series);
void afe_photon_transfer_free(AfePhotonTransfer *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfePhotonTransfer, afe_photon_transfer_free)

/* system_gain, read_noise, saturation_capacity, dynamic_range, linearity_error, and with their
 * stacks dsnu and prnu; the curves "photon_transfer", with its fit, and "linearity_error". */
void afe_run_add_photon_transfer(AfeRun *run, const char *channel, const AfePhotonTransfer *result);
