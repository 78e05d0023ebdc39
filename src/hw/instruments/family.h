/* A family of SCPI instruments, as its file describes it: what the files of all roles share.
 * The readers record faults in `keys`, and all strings belong to that. */
#pragma once

#include "base/keys.h"

typedef enum {
    AFE_ROLE_GENERATOR,
    AFE_ROLE_METER,
    AFE_ROLE_SUPPLY,
    AFE_N_ROLES,
} AfeRole;

/* As in the option's name, and translated. */
const char *afe_role_name(AfeRole role);
const char *afe_role_label(AfeRole role);

typedef struct {
    char *id; /* the file's name without its extension */
    AfeRole role;
    AfeKeys *keys;
    guint format;
    const char *section; /* the main one */
    const char *series;  /* the section of the instrument's series, or NULL */
    const char *title;
    const char *const *unconfirmed; /* keys whose values no data sheet has confirmed */

    guint timeout_ms;
    guint settle_ms;
    guint pause_ms;                 /* after a command that … */
    const char *const *pause_after; /* … matches one of these patterns; none: any */
    const char *error_query;        /* NULL if there is no error queue */
} AfeFamily;

/* The role's families, the user's own first. */
GPtrArray *afe_family_list(AfeRole role, GError **error);
/* The one of the instrument that gave this answer to *IDN?. NULL without an error: none. */
AfeFamily *afe_family_find(AfeRole role, const char *identity, GError **error);
void afe_family_free(AfeFamily *family);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeFamily, afe_family_free)

/* The series' figure, or else the family's. A `fallback` of NAN makes it required. */
double afe_family_figure(const AfeFamily *family, const char *key, double min, double max,
                         double fallback);

/* A value for "{name}" in a command. Lists of them end with an empty one. */
typedef struct {
    const char *name;
    double value;
} AfePlaceholder;

char *afe_family_expand(const char *command, const AfePlaceholder *values);

/* A list from [commands], which may use these placeholders (or none, if NULL). */
const char *const *afe_family_commands(const AfeFamily *family, const char *key, gboolean required,
                                       const AfePlaceholder *values);

/* A key of [queries], and the key of [replies] that says how to read the answer. */
typedef struct {
    const char *text;    /* NULL if the file has none */
    const char *pattern; /* a regular expression whose group is the value; NULL: the whole reply */
} AfeQuery;

AfeQuery afe_family_query(const AfeFamily *family, const char *key, gboolean required);
const char *afe_family_pattern(const AfeFamily *family, const char *key, const char *fallback);
/* The value that a pattern finds in a reply; empty if it finds none. */
char *afe_family_extract(const char *pattern, const char *reply);
