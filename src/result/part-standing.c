#include "result/part-standing.h"

#include "base/i18n.h"

/* The schema's migration takes as many. */
#define REVISION_DIGITS 8

static void clear_standing(gpointer data)
{
    AfePartStanding *part = data;
    char *strings[] = {part->serial, part->lot,      part->chip,     part->reason,  part->station,
                       part->plan,   part->revision, part->bin_name, part->log_path};
    for (gsize i = 0; i < G_N_ELEMENTS(strings); i++)
        g_free(strings[i]);
}

AfePartStanding *afe_part_standing_ref(AfePartStanding *part)
{
    return g_atomic_rc_box_acquire(part);
}

void afe_part_standing_unref(AfePartStanding *part)
{
    if (part)
        g_atomic_rc_box_release_full(part, clear_standing);
}

char *afe_revision_of(const char *text)
{
    if (!text)
        return NULL;
    char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, text, -1);
    hash[REVISION_DIGITS] = '\0';
    return hash;
}

char *afe_revision_label(const char *plan, const char *revision)
{
    const char *name = plan ? plan : "?";
    return revision ? g_strdup_printf(_("%s (revision %s)"), name, revision) : g_strdup(name);
}
