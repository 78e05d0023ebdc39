#include "hw/instruments/supply.h"

#include "base/i18n.h"
#include "hw/instruments/instrument.h"

#include <math.h>

/* A current this near the limit is the limit. */
#define LIMITING_SHARE 0.9
/* A voltage may miss its setting by this share, and by three times the read-back's error. */
#define VOLTAGE_SLACK 0.01
#define SETTING_STEP 0.011

typedef struct {
    double share;
    double offset;
} Accuracy;

/* The virtual supply is exact, and states what a source-measure unit would. */
static const Accuracy virtual_voltage = {0.0005, 0.005};
static const Accuracy virtual_current = {0.0025, 5e-6};

struct AfeSupply {
    char *name;
    const AfeChip *chip;
    double set_v;
    double limit_a;
    Accuracy voltage;
    Accuracy current;
    Accuracy low_current; /* under `low_range_a` */
    double low_range_a;

    AfeLoadFunc load;
    gpointer part;

    AfeInstrument *instrument; /* NULL for the virtual one */
    AfeOutputSwitch output;
    const char *const *select;
    const char *const *set;
    AfeQuery voltage_setting;
    AfeQuery current_setting;
    AfeQuery read_voltage;
    AfeQuery read_current;
};

#define SETTINGS(supply)                                                                           \
    ((const AfePlaceholder[]){{"supply_v", (supply)->set_v}, {"limit_a", (supply)->limit_a}, {0}})

gboolean afe_supply_check_voltage(const AfeChip *chip, double supply_v, GError **error)
{
    if (isnan(chip->supply_v))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The %s’s file states no supply voltage. Add “supply_v”."), chip->name);
    double min_v = fmin(chip->conditions.supply_min_v, chip->supply_v);
    double max_v = fmax(chip->conditions.supply_max_v, chip->supply_v);
    return !(supply_v < min_v || supply_v > max_v) ||
           afe_fail(error, AFE_ERROR_INPUT,
                    _("The %s’s file allows a supply of %g V to %g V, not %g V."), chip->name,
                    min_v, max_v, supply_v);
}

static gboolean read_family(AfeSupply *supply, GError **error)
{
    const AfeFamily *family = supply->instrument->family;
    supply->voltage.share = afe_family_figure(family, "voltage_error", 0, 1, NAN);
    supply->voltage.offset = afe_family_figure(family, "voltage_offset_v", 0, 1, NAN);
    supply->current.share = afe_family_figure(family, "current_error", 0, 1, NAN);
    supply->current.offset = afe_family_figure(family, "current_offset_a", 0, 1, NAN);
    supply->low_range_a = afe_family_figure(family, "low_range_a", 0, 1, 0);
    supply->low_current.share = supply->current.share;
    supply->low_current.offset =
        afe_family_figure(family, "low_range_offset_a", 0, 1, supply->current.offset);
    supply->output = afe_instrument_read_switch(supply->instrument);
    supply->select = afe_family_commands(family, "select", FALSE, NULL);
    supply->set = afe_family_commands(family, "set", TRUE, SETTINGS(supply));
    supply->voltage_setting = afe_family_query(family, "voltage_setting", TRUE);
    supply->current_setting = afe_family_query(family, "current_setting", TRUE);
    supply->read_voltage = afe_family_query(family, "voltage", TRUE);
    supply->read_current = afe_family_query(family, "current", TRUE);
    return afe_keys_finish(family->keys, error);
}

static gboolean check_setting(AfeSupply *supply, AfeQuery query, double wanted, GError **error)
{
    double value = NAN;
    if (!afe_instrument_ask_number(supply->instrument, query, &value, error))
        return FALSE;
    g_autofree char *reply = g_strdup_printf("%g", value);
    return fabs(value - wanted) <= SETTING_STEP ||
           afe_instrument_fail_reply(supply->instrument, query.text, reply, error);
}

static gboolean send_settings(AfeSupply *supply, GError **error)
{
    return afe_instrument_command(supply->instrument, supply->set, SETTINGS(supply), error) &&
           check_setting(supply, supply->voltage_setting, supply->set_v, error) &&
           check_setting(supply, supply->current_setting, supply->limit_a, error);
}

/* Whatever voltage someone left it at, the part gets only one that has been read back. */
static gboolean switch_on(AfeSupply *supply, GError **error)
{
    AfeInstrument *instrument = supply->instrument;
    return afe_instrument_forget_errors(instrument, error) &&
           afe_instrument_command(instrument, supply->select, NULL, error) &&
           afe_instrument_switch(instrument, &supply->output, FALSE, error) &&
           send_settings(supply, error) &&
           afe_instrument_switch(instrument, &supply->output, TRUE, error) &&
           afe_instrument_settle(instrument, error) &&
           afe_supply_measure(supply, &(AfeSupplyReading){0}, error);
}

static void supply_free(AfeSupply *supply)
{
    g_clear_pointer(&supply->instrument, afe_instrument_free);
    g_free(supply->name);
    g_free(supply);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeSupply, supply_free)

AfeSupply *afe_supply_open(const char *name, const AfeChip *chip, double supply_v, AfeLoadFunc load,
                           gpointer part, GCancellable *cancellable, GError **error)
{
    if (!afe_supply_check_voltage(chip, supply_v, error))
        return NULL;
    g_autoptr(AfeSupply) supply = g_new(AfeSupply, 1);
    *supply = (AfeSupply){.chip = chip,
                          .set_v = isnan(supply_v) ? chip->supply_v : supply_v,
                          .limit_a = chip->supply_limit_a,
                          .voltage = virtual_voltage,
                          .current = virtual_current,
                          .load = load,
                          .part = part};
    if (g_ascii_strcasecmp(name, "virtual") == 0) {
        supply->name = g_strdup("virtual");
        if (!load)
            g_set_error_literal(error, AFE_ERROR, AFE_ERROR_INPUT,
                                _("The virtual power supply needs the virtual board."));
        return load ? g_steal_pointer(&supply) : NULL;
    }

    supply->instrument = afe_instrument_open(name, AFE_ROLE_SUPPLY, cancellable, error);
    if (!supply->instrument || !read_family(supply, error))
        return NULL;
    supply->name = afe_instrument_describe(supply->instrument);
    if (switch_on(supply, error)) {
        /* It outlives this call's cancellable, and what it is asked later takes no time. */
        supply->instrument->cancellable = NULL;
        return g_steal_pointer(&supply);
    }
    GError *still_on = NULL;
    afe_supply_close(g_steal_pointer(&supply), &still_on);
    afe_instrument_add_failure(error, still_on);
    return NULL;
}

gboolean afe_supply_close(AfeSupply *supply, GError **error)
{
    g_autoptr(AfeSupply) owned = supply;
    return !owned->instrument || afe_instrument_make_safe(owned->instrument, &owned->output, error);
}

const char *afe_supply_name(const AfeSupply *supply)
{
    return supply->name;
}

double afe_supply_voltage(const AfeSupply *supply)
{
    return supply->set_v;
}

gboolean afe_supply_set_voltage(AfeSupply *supply, double supply_v, GError **error)
{
    if (supply_v == supply->set_v)
        return TRUE;
    if (!afe_supply_check_voltage(supply->chip, supply_v, error))
        return FALSE;
    supply->set_v = isnan(supply_v) ? supply->chip->supply_v : supply_v;
    return (!supply->instrument ||
            (send_settings(supply, error) && afe_instrument_settle(supply->instrument, error))) &&
           afe_supply_measure(supply, &(AfeSupplyReading){0}, error);
}

static double error_of(Accuracy accuracy, double value)
{
    return accuracy.share * fabs(value) + accuracy.offset;
}

gboolean afe_supply_measure(AfeSupply *supply, AfeSupplyReading *reading, GError **error)
{
    AfeInstrument *instrument = supply->instrument;
    double volts = supply->set_v;
    double amps = instrument ? NAN : fmin(supply->load(supply->part, volts), supply->limit_a);
    if (instrument && (!afe_instrument_ask_number(instrument, supply->read_current, &amps, error) ||
                       !afe_instrument_ask_number(instrument, supply->read_voltage, &volts, error)))
        return FALSE;
    Accuracy current = amps < supply->low_range_a ? supply->low_current : supply->current;
    *reading =
        (AfeSupplyReading){volts, error_of(supply->voltage, volts), amps, error_of(current, amps)};
    if (amps >= LIMITING_SHARE * supply->limit_a)
        return afe_fail(error, AFE_ERROR_SHORT_CIRCUIT,
                        _("The part draws %.0f mA, and the supply’s limit is %.0f mA. Look for a "
                          "short circuit in the part or its socket."),
                        1e3 * amps, 1e3 * supply->limit_a);
    return fabs(volts - supply->set_v) <=
               VOLTAGE_SLACK * supply->set_v + 3 * reading->voltage_error_v ||
           afe_fail(error, AFE_ERROR_GENERATOR,
                    _("The power supply %s gives %g V, not %g V. Check that nothing else controls "
                      "it."),
                    supply->name, volts, supply->set_v);
}
