/* An instrument's address, with a button that asks it who it is. */
#pragma once

#include "hw/instruments/family.h"

#include <gtk/gtk.h>

#define AFE_TYPE_INSTRUMENT_ENTRY (afe_instrument_entry_get_type())
G_DECLARE_FINAL_TYPE(AfeInstrumentEntry, afe_instrument_entry, AFE, INSTRUMENT_ENTRY, GtkBox)

/* Says which kind it is for, and names the controls after that. */
void afe_instrument_entry_set_role(AfeInstrumentEntry *self, AfeRole role, const char *label);

GtkEditable *afe_instrument_entry_get_editable(AfeInstrumentEntry *self);

/* As --generator, --meter and --psu take it: HOST[:PORT] gains "scpi:". NULL if it is empty. */
char *afe_instrument_entry_dup_resource(AfeInstrumentEntry *self);
