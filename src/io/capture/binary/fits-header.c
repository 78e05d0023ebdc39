/* Saves a capture as a FITS image, with its description as keywords, and reads those back. */
#include "base/error.h"
#include "io/capture/binary/fits.h"
#include "io/capture/description.h"

#include <stdlib.h>
#include <string.h>

#define REGISTER_KEY "REG_%02X"

static const struct {
    const char *keyword;
    const char *key; /* in the description */
    int type;
    const char *comment;
} cards[] = {
    {"AFEBENCH", "afebench-capture", TLONGLONG, "version of these keywords"},
    {"AFECHIP", "chip", TSTRING, "analog front end"},
    {"SIMULATE", "simulated", TLOGICAL, "taken from a virtual board"},
    {"ADCBITS", "bits", TLONGLONG, "resolution of the converter"},
    {"AFELINES", "lines", TLONGLONG, "lines as captured"},
    {"AFEPIXEL", "pixels", TLONGLONG, "pixels per line as captured"},
    {"SAMPRATE", "sample-rate-hz", TDOUBLE, "[Hz] all channels together"},
    {"REGASSUM", "registers-assumed", TLOGICAL, "the registers were not read"},
    {"DETECTOR", "sensor", TSTRING, "sensor"},
    {"EXPTIME", "exposure-s", TDOUBLE, "[s] exposure"},
};

gboolean afe_fits_read_description(AfeFileSource *source, fitsfile *file, GError **error)
{
    if (isnan(afe_fits_number(file, cards[0].keyword, NAN)))
        return TRUE;
    g_autoptr(GString) text = g_string_new(NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(cards); i++) {
        g_autofree char *value = afe_fits_text(file, cards[i].keyword);
        const char *truth = g_str_equal(value, "F") ? "false" : "true";
        if (*value)
            g_string_append_printf(text, "%s: %s\n", cards[i].key,
                                   cards[i].type == TLOGICAL ? truth : value);
    }
    g_string_append(text, "registers:");
    for (guint address = 0; address < AFE_MAX_REGISTERS; address++) {
        g_autofree char *key = g_strdup_printf(REGISTER_KEY, address);
        g_autofree char *value = afe_fits_text(file, key);
        if (*value)
            g_string_append_printf(text, " %u=%s", address, value);
    }
    return afe_description_apply(source, text->str, error);
}

static void write_description(fitsfile *file, const AfeCapture *capture, int *status)
{
    g_autofree char *description = afe_description_format(capture, "\n");
    for (gsize i = 0; i < G_N_ELEMENTS(cards); i++) {
        g_autofree char *start = g_strdup_printf("\n%s: ", cards[i].key);
        const char *at = strstr(description, start);
        if (!at)
            continue;
        at += strlen(start);
        g_autofree char *text = g_strndup(at, strcspn(at, "\n"));
        double number = g_ascii_strtod(text, NULL);
        LONGLONG whole = g_ascii_strtoll(text, NULL, 10);
        int truth = g_str_equal(text, "true"), type = cards[i].type;
        void *value = type == TSTRING    ? (void *)text
                      : type == TLOGICAL ? (void *)&truth
                      : type == TDOUBLE  ? (void *)&number
                                         : (void *)&whole;
        afe_fits.ffpky(file, type, cards[i].keyword, value, cards[i].comment, status);
    }
}

/* A header is ASCII. */
static char *to_ascii(const char *text, gsize max_length)
{
    g_autofree char *ascii = g_str_to_ascii(text, "C");
    return g_strndup(ascii, max_length);
}

static void write_registers(fitsfile *file, const AfeCapture *capture, int *status)
{
    const AfeChip *chip = capture->chip;
    for (guint i = 0; i < chip->n_registers; i++) {
        g_autofree char *key = g_strdup_printf(REGISTER_KEY, chip->registers[i].address);
        g_autofree char *name = to_ascii(chip->registers[i].name, 40);
        int value = capture->registers.value[chip->registers[i].address];
        afe_fits.ffpky(file, TINT, key, &value, name, status);
    }
    afe_fits.ffpcom(file, "What the registers mean. Only REG_nn is read back.", status);
    for (guint i = 0; i < chip->n_fields; i++) {
        const AfeField *field = &chip->fields[i];
        g_autofree char *meaning =
            afe_field_format(field, &capture->registers, afe_field_get(field, &capture->registers));
        g_autofree char *name = to_ascii(field->name, 30), *value = to_ascii(meaning, 30);
        g_autofree char *upper = g_ascii_strup(name, -1);
        g_autofree char *key = g_strconcat("HIERARCH AFE ", upper, NULL);
        afe_fits.ffpky(file, TSTRING, key, value, NULL, status);
    }
}

gboolean afe_fits_write(const AfeCapture *capture, FILE *stream, GError **error)
{
    if (!afe_fits_check(error))
        return FALSE;
    /* cfitsio writes to names or to memory, and the stream's file must appear whole. */
    void *memory = NULL;
    size_t size = 0;
    fitsfile *file = NULL;
    int status = 0;
    LONGLONG axes[] = {(LONGLONG)capture->pixels, (LONGLONG)capture->lines}, start, data, end = 0;
    if (afe_fits.ffimem(&file, &memory, &size, 1 << 20, realloc, &status) == 0) {
        afe_fits.ffcrimll(file, USHORT_IMG, 2, axes, &status);
        write_description(file, capture, &status);
        write_registers(file, capture, &status);
        afe_fits.ffppr(file, TUSHORT, 1, axes[0] * axes[1], capture->samples, &status);
        afe_fits.ffghadll(file, &start, &data, &end, &status);
        afe_fits.ffclos(file, &status);
    }
    if (status == 0)
        fwrite(memory, 1, MIN((size_t)end, size), stream);
    free(memory);
    char cause[FLEN_STATUS];
    afe_fits.ffgerr(status, cause);
    return status == 0 ||
           afe_fail(error, AFE_ERROR_STORAGE, _("Cannot write the FITS image: %s"), cause);
}
