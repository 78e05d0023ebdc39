/* A GtkDropDown whose items have keys. A key may be NULL, and a label is plain text. */
#pragma once

#include <gtk/gtk.h>

/* The items of a picker, while they are gathered. Start from all zeros. */
typedef struct {
    GPtrArray *keys;
    GPtrArray *labels;
} AfePickerItems;

void afe_picker_items_add(AfePickerItems *items, const char *key, const char *label);
void afe_picker_items_clear(AfePickerItems *items);

/* Takes the items, of which there is at least one. The chosen key stays if it is still there. */
void afe_picker_fill(GtkDropDown *picker, AfePickerItems *items);
/* For a picker that is read by its position. `labels` ends with NULL. */
void afe_picker_fill_plain(GtkDropDown *picker, const char *const *labels);
/* Whether a change of selection comes from afe_picker_fill(), and so is not the user's. */
gboolean afe_picker_is_filling(GtkDropDown *picker);

const char *afe_picker_get(GtkDropDown *picker);
/* FALSE if no item has the key. */
gboolean afe_picker_set(GtkDropDown *picker, const char *key);
