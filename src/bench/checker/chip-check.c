#include "bench/checker/findings.h"

#include "base/i18n.h"

void afe_chip_check_report(AfeChipCheck *check, const char *section, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_autofree char *sentence = g_strdup_vprintf(format, args);
    va_end(args);
    g_autofree char *problem = g_strdup_printf("[%s]: %s", section, sentence);
    if (!g_ptr_array_find_with_equal_func(check->problems, problem, g_str_equal, NULL))
        g_ptr_array_add(check->problems, g_steal_pointer(&problem));
}

static void check_fields(AfeChipCheck *check, const AfeChip *chip)
{
    for (const AfeField *field = chip->fields; field < chip->fields + chip->n_fields; field++) {
        g_autofree char *section = g_strconcat("field ", field->name, NULL);
        if (!field->used && !field->fixed && !field->resets && !field->out_of_reach)
            afe_chip_check_report(check, section,
                                  _("Nothing uses this field. Name it in a channel or a "
                                    "condition, or give it “out_of_reach”."));
    }
}

AfeChipCheck *afe_chip_check(const AfeChip *chip, GCancellable *cancellable, GError **error)
{
    g_autoptr(AfeChipCheck) check = g_new0(AfeChipCheck, 1);
    check->problems = g_ptr_array_new_with_free_func(g_free);
    if (!afe_chip_check_modes(check, chip, cancellable, error))
        return NULL;
    check_fields(check, chip);
    return afe_chip_check_limits(check, chip, cancellable, error) ? g_steal_pointer(&check) : NULL;
}

void afe_chip_check_free(AfeChipCheck *check)
{
    if (!check)
        return;
    g_ptr_array_unref(check->problems);
    g_free(check);
}
