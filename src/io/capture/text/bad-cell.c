#include "io/capture/text/bad-cell.h"

#include "io/capture/scale.h"
#include "io/capture/text/block.h"

#define SKIP "skip-invalid=true"

gboolean afe_text_check_bad_cell(const AfeTextTable *table, const AfeColumnStats *stats,
                                 AfeTextSpan span, const AfeTextCell *cell, GError **error)
{
    AfeFileSource *source = table->source;
    unsigned long long line = table->lines->number;
    gboolean skip = source->options->skip_invalid;
    gboolean hex = cell->looks_hex && stats->hex_like >= 3;
    if (skip && !hex && !cell->looks_grouped)
        return TRUE;

    g_autofree char *shown = afe_printable(span.start, span.length);
    if (cell->looks_grouped)
        return afe_file_source_ask(
            source, "decimal=point decimal=comma", "decimal", error,
            _("The value on line %llu, “%s”, may contain a thousands separator. Name the decimal "
              "mark with --decimal point or --decimal comma. Volts are not codes."),
            line, shown);
    if (cell->looks_hex)
        return afe_file_source_ask(
            source, "format=hex skip-invalid=true", "format", error,
            _("The value on line %llu, “%s”, is not a decimal number. Give --format hex if the "
              "file is hexadecimal; --skip-invalid skips a stray value."),
            line, shown);
    if (source->scale && afe_cell_is_number(cell))
        return afe_file_source_ask(source, SKIP, "lsb", error,
                                   _("The value on line %llu, “%s”, lies between two codes. Check "
                                     "--lsb; --skip-invalid skips a stray value."),
                                   line, shown);
    if (cell->kind == AFE_CELL_FRACTION && 3 * stats->fractions > stats->numbers) {
        g_autofree char *cause = g_strdup_printf(_("The value on line %llu is %s."), line, shown);
        g_autoptr(GArray) values = afe_text_block_read(table);
        return afe_scale_refuse(source, cause, (const double *)values->data, values->len, error);
    }
    if (cell->kind == AFE_CELL_FRACTION)
        return afe_file_source_ask(
            source, SKIP, "skip-invalid", error,
            _("The value on line %llu, “%s”, is not a valid code. Volts and averages are not "
              "codes; --skip-invalid skips a stray value."),
            line, shown);
    return afe_file_source_ask(source, SKIP, "skip-invalid", error,
                               _("The value on line %llu, “%s”, is not a number. --skip-invalid "
                                 "skips such samples, and --skip-rows N skips the first N lines."),
                               line, shown);
}
