#include "bench/run/bursts.h"

#define BURST_SAMPLES 256
#define BURSTS 128
/* A tone is known from its fit. Random row noise takes this many times the bursts, to be known
 * within 5 %. */
#define RANDOM_EFFORT 6
#define MOST_EFFORT 24
/* The pauses are random, so that the bursts can keep step with no tone. */
#define LONGEST_PAUSE_S 3.4e-3
#define PAUSE_SEED 1

typedef struct {
    const AfeRig *rig;
    AfeNoise *noise;
} Bursts;

gsize afe_bursts_length(const AfeProbe *probe)
{
    return afe_probe_record_length(probe, BURST_SAMPLES);
}

static void add_burst(const guint16 *samples, gsize count, gpointer data)
{
    Bursts *bursts = data;
    afe_noise_start_burst(bursts->noise, bursts->rig->record_start_s);
    afe_noise_add(bursts->noise, samples, count);
}

static AfeNoiseResult *take(AfeProbe *probe, AfeNoise *noise, guint count, GError **error)
{
    AfeRig *rig = probe->rig;
    g_autoptr(GRand) pauses = g_rand_new_with_seed(PAUSE_SEED);
    gsize length = afe_bursts_length(probe);
    AfeRecordRequest request = {
        .samples = length, .length = length, .func = add_burst, .user_data = &(Bursts){rig, noise}};
    for (guint i = 0; i < count; i++) {
        if (!afe_device_wait(rig->device, g_rand_double(pauses) * LONGEST_PAUSE_S, rig->cancellable,
                             error) ||
            !afe_probe_capture(probe, &request, error))
            return NULL;
    }
    afe_noise_set_timing(noise, afe_probe_sample_rate_hz(probe), TRUE);
    return afe_noise_analyse(noise);
}

AfeNoiseResult *afe_bursts_measure(AfeProbe *probe, double analog_lsb, guint effort, GError **error)
{
    g_autoptr(AfeNoise) noise = afe_noise_new(probe->rig->chip->bits, afe_bursts_length(probe));
    afe_noise_set_converter(noise, analog_lsb, probe->rig->transfers[probe->channel->adc].centres);
    guint count = BURSTS * MIN(effort, MOST_EFFORT / RANDOM_EFFORT);
    g_autoptr(AfeNoiseResult) first = take(probe, noise, count, error);
    if (!first || first->problem != AFE_PROBLEM_NONE ||
        first->sources.banding < first->row.value / 2 || first->sources.banding == 0)
        return g_steal_pointer(&first);
    return take(probe, noise, count * (RANDOM_EFFORT - 1), error);
}
