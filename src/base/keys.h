/* A strict reader for files of [sections] and key=value lines: chip files, plans, profiles and
 * wiring. Keys and a section's kind match in any letter case. A value may have quotes and a
 * comment.
 *
 * The getters never fail. They keep the first fault, with its file, line, section and key, and
 * return a harmless value; afe_keys_finish() reports that fault, or else any section or key that
 * nobody asked for. Strings and lists belong to the reader, and live as long as it does. */
#pragma once

#include <glib.h>

#define AFE_KEYS_MAX_SIZE (1024 * 1024)
#define AFE_KEYS_MAX_LINES 20000

typedef struct AfeKeys AfeKeys;

AfeKeys *afe_keys_load(const char *path, GError **error);
/* From decoded text; `name` is for messages. */
AfeKeys *afe_keys_parse(const char *text, const char *name, GError **error);
void afe_keys_free(AfeKeys *keys);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeKeys, afe_keys_free)

/* The whole file, decoded. */
const char *afe_keys_text(const AfeKeys *keys);

gboolean afe_keys_has_section(AfeKeys *keys, const char *section);

/* The sections "[KIND NAME]" of one kind, in the file's order, NULL-terminated. */
const char *const *afe_keys_sections(AfeKeys *keys, const char *kind);
/* The NAME of such a section. */
const char *afe_keys_section_name(const char *section);

/* A section's keys, for sections whose key names are the user's. NULL-terminated. */
const char *const *afe_keys_names(AfeKeys *keys, const char *section);

/* Records a fault unless the section has all of the NULL-terminated keys. */
void afe_keys_require(AfeKeys *keys, const char *section, ...) G_GNUC_NULL_TERMINATED;

/* Each returns `fallback` when the key is absent or faulty. */
const char *afe_keys_string(AfeKeys *keys, const char *section, const char *key,
                            const char *fallback);
/* The same, or NULL, for a value in which “;” starts no comment. */
const char *afe_keys_unsplit(AfeKeys *keys, const char *section, const char *key);
/* Free text. Where the file's format is a bare 1, quotes and “#” belong to it, as they always did.
 */
const char *afe_keys_prose(AfeKeys *keys, const char *section, const char *key,
                           const char *fallback);
/* With its quotes and any “#”, which have a meaning in a command or a pattern. */
const char *afe_keys_verbatim(AfeKeys *keys, const char *section, const char *key,
                              const char *fallback);
gint64 afe_keys_int(AfeKeys *keys, const char *section, const char *key, gint64 min, gint64 max,
                    gint64 fallback);
double afe_keys_double(AfeKeys *keys, const char *section, const char *key, double min, double max,
                       double fallback);
gboolean afe_keys_bool(AfeKeys *keys, const char *section, const char *key, gboolean fallback);
/* The value's index in the NULL-terminated `choices`. */
int afe_keys_choice(AfeKeys *keys, const char *section, const char *key, const char *const *choices,
                    int fallback);
/* The items between semicolons, trimmed; an empty list when the key is absent. */
const char *const *afe_keys_list(AfeKeys *keys, const char *section, const char *key);
/* The same in lower case, and as afe_keys_prose() and afe_keys_verbatim() read a value. */
const char *const *afe_keys_word_list(AfeKeys *keys, const char *section, const char *key);
const char *const *afe_keys_prose_list(AfeKeys *keys, const char *section, const char *key);
const char *const *afe_keys_verbatim_list(AfeKeys *keys, const char *section, const char *key);

/* Reads the required `format` key, and records a fault when it is above `newest`. */
guint afe_keys_format(AfeKeys *keys, const char *section, guint newest);

/* Takes `text`, and keeps it for as long as the reader lives. */
const char *afe_keys_keep(AfeKeys *keys, char *text);
/* A keyword in lower case, kept likewise. */
const char *afe_keys_fold(AfeKeys *keys, const char *word);

/* Records a fault of the caller's own. `key` may be NULL. */
void afe_keys_fail(AfeKeys *keys, const char *section, const char *key, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
gboolean afe_keys_failed(const AfeKeys *keys);

gboolean afe_keys_finish(AfeKeys *keys, GError **error);
