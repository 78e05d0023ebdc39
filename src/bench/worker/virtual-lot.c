#include "bench/worker/virtual-lot.h"

#include "hw/virtual/virtual.h"

#include <string.h>

#define SEED_HEX_DIGITS 8

static GStrv split_keys(AfeDevice *board)
{
    const char *colon = strchr(afe_device_info(board)->name, ':');
    GStrv keys = g_strsplit(colon ? colon + 1 : "", ",", -1);
    for (GStrv key = keys; *key; key++)
        g_strstrip(*key);
    return keys;
}

gboolean afe_virtual_lot_applies(AfeDevice *board)
{
    if (!afe_device_is_virtual(board) || afe_virtual_get_fault(board) == AFE_FAULT_NO_CHIP)
        return FALSE;
    g_auto(GStrv) keys = split_keys(board);
    for (GStrv key = keys; *key; key++)
        if (g_str_has_prefix(*key, "seed"))
            return FALSE;
    return TRUE;
}

static unsigned long long seed_of(const char *serial)
{
    g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA256, serial, -1);
    digest[SEED_HEX_DIGITS] = '\0';
    return g_ascii_strtoull(digest, NULL, 16);
}

static char *name_part(AfeDevice *board, const char *serial)
{
    GString *name = g_string_new(afe_virtual_backend.scheme);
    g_string_append_printf(name, ":seed=%llu", seed_of(serial));
    g_auto(GStrv) keys = split_keys(board);
    for (GStrv key = keys; *key; key++)
        if (!g_str_has_prefix(*key, "fault"))
            g_string_append_printf(name, ",%s", *key);
    AfeFault fault = afe_virtual_get_fault(board);
    if (fault != AFE_FAULT_NONE)
        g_string_append_printf(name, ",fault=%s", afe_fault_name(fault));
    return g_string_free(name, FALSE);
}

AfeDevice *afe_virtual_lot_open(AfeDevice *board, const char *serial, GError **error)
{
    g_autofree char *name = name_part(board, serial);
    AfeDeviceOptions options = {.name = name, .clock_hz = afe_device_info(board)->clock_hz};
    if (afe_device_supply(board)) {
        options.psu = "virtual";
        options.supply_v = afe_supply_voltage(afe_device_supply(board));
    }
    if (afe_device_sensor(board)) {
        options.sensor = afe_device_sensor(board);
        options.sensor_settings = afe_device_sensor_settings(board);
    }
    g_autoptr(AfeDevice) part = afe_device_open(afe_device_chip(board), &options, NULL, error);
    if (!part || !afe_device_apply(part, afe_device_registers(board), error))
        return NULL;
    return g_steal_pointer(&part);
}
