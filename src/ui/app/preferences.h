/* Settings that are remembered from one start to the next, in a key file. What is absent, damaged
 * or out of range gives the fallback. For the main thread; saving happens in the background. */
#pragma once

#include <glib-object.h>

typedef struct AfePreferences AfePreferences;

/* Never fails. */
AfePreferences *afe_preferences_load(const char *path);
/* Writes what is still unsaved, and waits for that. */
void afe_preferences_free(AfePreferences *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfePreferences, afe_preferences_free)

char *afe_preferences_get_string(AfePreferences *self, const char *group, const char *key,
                                 const char *fallback);
int afe_preferences_get_int(AfePreferences *self, const char *group, const char *key, int min,
                            int max, int fallback);

/* NULL removes the key. */
void afe_preferences_set_string(AfePreferences *self, const char *group, const char *key,
                                const char *value);
void afe_preferences_set_int(AfePreferences *self, const char *group, const char *key, int value);

/* Gives a boolean, integer, double or string property its remembered value, if there is one, and
 * remembers each change. The preferences outlive every window. */
void afe_preferences_bind(AfePreferences *self, const char *group, const char *key, gpointer object,
                          const char *property);
