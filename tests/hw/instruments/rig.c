#include "rig.h"

#include "base/paths.h"
#include "hw/virtual/virtual.h"

#include <stdio.h>

static void feed_board(const InstrumentOutput *output, gpointer data)
{
    static const AfeStimulusKind kinds[] = {
        [INSTRUMENT_DC] = AFE_STIMULUS_DC,
        [INSTRUMENT_SINE] = AFE_STIMULUS_SINE,
        [INSTRUMENT_RAMP] = AFE_STIMULUS_RAMP,
        [INSTRUMENT_SQUARE] = AFE_STIMULUS_SQUARE,
    };
    Rig *rig = data;
    AfeStimulus stimulus = {.kind = AFE_STIMULUS_DC};
    if (output->on) {
        stimulus = (AfeStimulus){.kind = kinds[output->shape],
                                 .level_v = output->level_v,
                                 .amplitude_vpp = output->amplitude_vpp,
                                 .frequency_hz = output->frequency_hz};
    }
    /* The instrument rounds a level to 1 mV. */
    double swing_v = output->amplitude_vpp / 2 - 0.0005;
    if (output->on && (output->level_v - swing_v < rig->chip->input_min_v ||
                       output->level_v + swing_v > rig->chip->input_max_v))
        g_atomic_int_inc(&rig->overdrives);
    if (output->on && !rig->was_on)
        g_atomic_int_inc(&rig->switch_ons);
    rig->was_on = output->on;
    afe_virtual_set_stimulus(rig->device, &stimulus);
}

static char *own_copy(const char *name)
{
    g_autofree char *file = g_strdup_printf("generators/%s.generator", name);
    return afe_paths_user_data(file);
}

void rig_edit_family(const char *name, const char *pattern, const char *replacement)
{
    g_autofree char *found = afe_paths_find("generators", name, ".generator");
    g_autofree char *text = NULL;
    g_assert_true(g_file_get_contents(found, &text, NULL, NULL));
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_MULTILINE, 0, NULL);
    g_assert_true(g_regex_match(regex, text, 0, NULL));
    g_autofree char *edited = g_regex_replace_literal(regex, text, -1, 0, replacement, 0, NULL);

    g_autofree char *folder = afe_paths_user_data("generators");
    g_assert_cmpint(g_mkdir_with_parents(folder, 0700), ==, 0);
    g_autofree char *path = own_copy(name);
    remove(path); /* this way of writing neither waits for the disk nor truncates */
    g_assert_true(g_file_set_contents_full(path, edited, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
}

Rig *rig_new(const char *chip_id, const char *device_name, const char *identity, guint timeout_ms)
{
    g_auto(GStrv) families = afe_paths_list("generators", ".generator");
    g_autofree char *timeout = g_strdup_printf("timeout_ms = %u", timeout_ms);
    for (GStrv family = families; *family; family++) {
        g_autofree char *earlier = own_copy(*family);
        remove(earlier);
        rig_edit_family(*family, "^settle_ms.*", "settle_ms = 0");
        rig_edit_family(*family, "^timeout_ms.*", timeout);
    }

    g_autoptr(GError) error = NULL;
    Rig *rig = g_new0(Rig, 1);
    rig->chip = afe_chip_load(chip_id, &error);
    g_assert_no_error(error);
    rig->device =
        afe_device_open(rig->chip, &(AfeDeviceOptions){.name = device_name}, NULL, &error);
    g_assert_no_error(error);
    rig->instrument = instrument_start(identity, feed_board, rig);
    return rig;
}

void rig_free(Rig *rig)
{
    instrument_stop(rig->instrument);
    afe_device_free(rig->device);
    afe_chip_unref(rig->chip);
    g_free(rig);
}

AfeGenerator *rig_open(Rig *rig, GError **error)
{
    return afe_generator_open(instrument_name(rig->instrument), rig->device, NULL, NULL, NULL,
                              error);
}
