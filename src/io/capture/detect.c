#include "io/capture/detect.h"

#include "base/text.h"
#include "io/capture/packed/zip.h"
#include "io/capture/smoothness.h"
#include "io/capture/text/table.h"

#include <string.h>

#define HEAD_SIZE 65536

typedef struct {
    const guint8 *bytes;
    gsize size;
} Head;

#define HAS(head, at, magic)                                                                       \
    ((head).size >= (at) + sizeof(magic) - 1 &&                                                    \
     memcmp((head).bytes + (at), magic, sizeof(magic) - 1) == 0)

static gboolean has_suffix(const char *path, const char *const *suffixes)
{
    const char *dot = strrchr(path, '.');
    g_autofree char *suffix = g_ascii_strdown(dot ? dot : "", -1);
    return g_strv_contains(suffixes, suffix);
}

static gboolean is_raw(AfeFileFormat format)
{
    return format == AFE_FORMAT_U8 || format == AFE_FORMAT_U16LE || format == AFE_FORMAT_U16BE;
}

/* Version 4 has no mark, but five words and a name: the type as decimal digits, the rows, the
 * columns, whether it is complex, and the name's length with its NUL. */
static gboolean is_matlab_4(Head head)
{
    guint32 words[5];
    if (head.size < sizeof words)
        return FALSE;
    memcpy(words, head.bytes, sizeof words);
    gboolean big_endian = GUINT32_FROM_BE(words[0]) / 100 == 10;
    for (gsize i = 0; i < G_N_ELEMENTS(words); i++)
        words[i] = big_endian ? GUINT32_FROM_BE(words[i]) : GUINT32_FROM_LE(words[i]);
    guint32 type = words[0] - (big_endian ? 1000 : 0), length = words[4];
    if (type / 10 > 5 || type % 10 > 2 || words[3] > 1 || length < 2 || length > 64 ||
        head.size < sizeof words + length)
        return FALSE;
    const guint8 *name = head.bytes + sizeof words;
    for (guint32 i = 0; i + 1 < length; i++) {
        if (!g_ascii_isalnum(name[i]) && name[i] != '_')
            return FALSE;
    }
    return g_ascii_isalpha(name[0]) && name[length - 1] == '\0';
}

/* Only marks that samples cannot form by chance. */
static AfeFileFormat format_by_magic(Head head)
{
    if (HAS(head, 0, "\x93NUMPY"))
        return AFE_FORMAT_NPY;
    if (HAS(head, 8, "WAVE") && (HAS(head, 0, "RIFF") || HAS(head, 0, "RF64")))
        return AFE_FORMAT_WAV;
    if (HAS(head, 0, "II*\0") || HAS(head, 0, "MM\0*") || HAS(head, 0, "II+\0\x08") ||
        HAS(head, 0, "MM\0+\0\x08"))
        return AFE_FORMAT_TIFF;
    if (HAS(head, 0, "\x89PNG"))
        return AFE_FORMAT_PNG;
    if (HAS(head, 0, "PK\3\4"))
        return AFE_FORMAT_ZIP;
    if (HAS(head, 0, "SIMPLE  = "))
        return AFE_FORMAT_FITS;
    if ((HAS(head, 124, "\0\1IM") || HAS(head, 124, "\1\0MI") || HAS(head, 124, "\0\2IM")) &&
        g_ascii_isprint(head.bytes[0]))
        return AFE_FORMAT_MAT;
    if (is_matlab_4(head))
        return AFE_FORMAT_MAT;
    if (head.size > 8 && HAS(head, 0, "P") && g_ascii_isspace(head.bytes[2])) {
        g_autofree char *text = g_strndup((const char *)head.bytes, MIN(head.size, 4096));
        if (g_regex_match_simple("^P[2356]\\s+(#|\\d+\\s+(#|\\d+\\s+(#|\\d+\\s)))", text,
                                 G_REGEX_RAW, 0))
            return strchr("25", head.bytes[1]) ? AFE_FORMAT_PGM : AFE_FORMAT_PPM;
    }
    return AFE_FORMAT_AUTO;
}

/* Octave's default is text with comments between the variables, which would pass for one table. A
 * single matrix is one. */
static gboolean check_octave(AfeFileSource *source, Head head, GError **error)
{
    static const char mark[] = "\n# name: ";
    const gsize length = sizeof mark - 1;
    g_autofree char *block = g_malloc(HEAD_SIZE);
    guint variables = 0;
    for (guint64 offset = 0; offset < source->info->size; offset += HEAD_SIZE - (length - 1)) {
        gssize size = afe_file_source_read(source, offset, block, HEAD_SIZE, error);
        if (size < 0)
            return FALSE;
        for (const char *at = block; (at = memmem(at, block + size - at, mark, length)); at++)
            variables++;
    }
    return (variables <= 1 &&
            !g_strstr_len((const char *)head.bytes, (gssize)head.size, "# ndims:")) ||
           afe_file_source_fail(
               source, NULL, error,
               _("This is Octave’s own text format. Save the data with “save -v7”."));
}

static gboolean refuse_foreign(AfeFileSource *source, Head head, GError **error)
{
    if (HAS(head, 0, "# Created by Octave"))
        return check_octave(source, head, error);
    if (HAS(head, 0, "\xfd\x37zXZ\0") || HAS(head, 257, "ustar") ||
        HAS(head, 0, "7z\xbc\xaf\x27\x1c") || HAS(head, 0, "\x28\xb5\x2f\xfd") ||
        (HAS(head, 0, "BZh") && HAS(head, 4, "1AY&SY")))
        return afe_file_source_fail(source, NULL, error,
                                    _("The file is compressed. Unpack it first."));
    if (HAS(head, 0, "\xff\xd8\xff\xe0") || HAS(head, 0, "\xff\xd8\xff\xe1") ||
        HAS(head, 0, "GIF8") || HAS(head, 0, "P7\n") ||
        (HAS(head, 0, "BM") && HAS(head, 6, "\0\0\0\0")))
        return afe_file_source_fail(
            source, NULL, error, _("This kind of image is not read. Save it as PNG, PGM or TIFF."));
    if (HAS(head, 0, "\xd0\xcf\x11\xe0") || HAS(head, 0, "\x89HDF") || HAS(head, 0, "%PDF") ||
        HAS(head, 0, "SQLite format") || HAS(head, 0, "TDSm") || HAS(head, 0, "<SALEAE>") ||
        HAS(head, 0, "Octave-1-"))
        return afe_file_source_fail(
            source, NULL, error,
            _("This is another program’s own format. Export the data as CSV."));
    return TRUE;
}

typedef enum {
    NOT_TEXT,
    MAYBE_TEXT,  /* no control characters, which is also true of some raw samples */
    SURELY_TEXT, /* lines of numbers, too */
} Textness;

static Textness judge_text(Head head, gboolean *is_vcd)
{
    gsize mark;
    const char *encoding = afe_text_encoding(head.bytes, head.size, &mark);
    gsize unit = g_str_has_prefix(encoding, "UTF-32")   ? 4
                 : g_str_has_prefix(encoding, "UTF-16") ? 2
                                                        : 1;
    gboolean big_endian = g_str_has_suffix(encoding, "BE");
    g_autoptr(GString) ascii = g_string_new(NULL);
    gsize n = 0, control = 0, digits = 0, breaks = 0, padding = 0;
    guint32 last = 0; /* but for NULs */
    for (gsize at = mark; at + unit <= head.size; at += unit, n++) {
        guint32 c = 0;
        for (gsize i = 0; i < unit; i++)
            c = c << 8 | head.bytes[at + (big_endian ? i : unit - 1 - i)];
        guint8 next = at + 1 < head.size ? head.bytes[at + 1] : 0;
        padding += c == 0 && (last == '\n' || last == '\r' || next == '\n' || next == '\r');
        last = c ? c : last;
        if (c >= 128)
            continue;
        g_string_append_c(ascii, c ? (char)c : ' ');
        gboolean is_colour = c == 0x1b && next == '[';
        control += c < ' ' && !g_ascii_isspace(c) && c != 0x1a && !is_colour;
        digits += g_ascii_isdigit(c);
        breaks += c == '\n' || c == '\r';
    }
    *is_vcd = strstr(ascii->str, "$enddefinitions") ||
              (strstr(ascii->str, "$var ") && strstr(ascii->str, "$end"));
    if (padding == control && unit == 1 && breaks >= 16 && digits >= breaks)
        control = 0;
    /* Names and notes in another script can outweigh the numbers. */
    gboolean has_rows = control == 0 && breaks >= 2 && digits * 2 >= breaks;
    if (control * 100 > n || (ascii->len * 2 < n && !has_rows))
        return NOT_TEXT;
    if (control == 0 && breaks >= 2 && digits * 4 > n)
        return SURELY_TEXT;
    /* Small 16-bit samples look like UTF-16 that has no mark and no line end. */
    return unit > 1 && mark == 0 && breaks == 0 && !strpbrk(ascii->str, ",;\t ") ? NOT_TEXT
                                                                                 : MAYBE_TEXT;
}

/* A raw file does not say what it holds, so only a clear case goes without --format. */
static gboolean guess_raw(AfeFileSource *source, guint8 *buffer, GError **error)
{
    AfeFileInfo *info = source->info;
    gssize size =
        afe_file_source_read(source, source->options->skip_bytes, buffer, HEAD_SIZE, error);
    if (size < 0)
        return FALSE;
    gsize count = size / 2, over_le = 0, over_be = 0, asymmetric = 0;
    g_autofree guint16 *words = g_new(guint16, count + 1);
    for (gsize i = 0; i < count; i++) {
        words[i] = (guint16)(buffer[2 * i] | buffer[2 * i + 1] << 8);
        over_le += words[i] >> info->bits != 0;
        over_be += GUINT16_SWAP_LE_BE(words[i]) >> info->bits != 0;
        asymmetric += buffer[2 * i] != buffer[2 * i + 1];
    }
    gsize allowed = info->bits > 8 ? count / 100 : 0;
    gboolean le = info->bits && over_le <= allowed, be = info->bits && over_be <= allowed;
    gboolean by_range = le != be || asymmetric == 0;
    if (le && be && !by_range) {
        AfeSmoothness little = {0}, big = {0};
        afe_smoothness_add(&little, words, count, AFE_WORDS_PLAIN, 0);
        afe_smoothness_add(&big, words, count, AFE_WORDS_SWAPPED, 0);
        le = afe_smoothness_exceeds(&little, &big, 16);
        be = afe_smoothness_exceeds(&big, &little, 16);
    }
    if (!le && !be && (info->bits == 0 || info->bits > 8)) {
        afe_file_info_set_error(
            info, "format", error,
            _("This is raw data, and its word size and byte order are not clear. "
              "Give --format u16le, u16be or u8."));
        return afe_error_offer_each(error, "format=u16le format=u16be format=u8");
    }

    info->format = le ? AFE_FORMAT_U16LE : be ? AFE_FORMAT_U16BE : AFE_FORMAT_U8;
    if (!le || !by_range)
        afe_file_info_warn(info,
                           _("This is raw data, and it was read as --format %s, which fits best."),
                           afe_format_choices[info->format].name);
    return TRUE;
}

static gboolean open_table(AfeFileSource *source, GError **error)
{
    AfeFileInfo *info = source->info;
    source->table = afe_text_table_open(source, error);
    if (!source->table)
        return FALSE;
    if (source->options->format != AFE_FORMAT_AUTO || source->described)
        return TRUE;
    if (afe_text_table_is_histogram(source->table))
        info->format = AFE_FORMAT_HISTOGRAM;
    else if (!source->options->column && afe_text_table_is_pins(source->table))
        info->format = AFE_FORMAT_PINS;
    return TRUE;
}

static gboolean is_archive(AfeFileFormat format)
{
    return format >= AFE_FORMAT_NPZ && format <= AFE_FORMAT_ZIP;
}

static gboolean check_named_format(AfeFileSource *source, AfeFileFormat found, GError **error)
{
    AfeFileFormat named = source->info->format;
    if (found == AFE_FORMAT_AUTO || found == named || source->options->skip_bytes > 0)
        return TRUE;
    afe_file_info_set_error(source->info, "format", error,
                            _("The file’s format is “%s”, not “%s”. Omit --format."),
                            afe_format_choices[found].name, afe_format_choices[named].name);
    return afe_error_offer(error, "format", "", NULL);
}

gboolean afe_detect_gzip(AfeFileSource *source, gboolean *gzipped, GError **error)
{
    guint8 bytes[4];
    gssize size = afe_file_source_read(source, 0, bytes, sizeof bytes, error);
    /* The flags' top three bits are reserved. */
    *gzipped = size == sizeof bytes && memcmp(bytes, "\x1f\x8b\x08", 3) == 0 && bytes[3] < 0x20;
    return size >= 0;
}

static gboolean look_into_zip(AfeFileSource *source, AfeFileFormat *found, GError **error)
{
    g_autoptr(AfeZip) zip = afe_zip_open(source, error);
    if (zip)
        *found = afe_zip_format(zip);
    return zip != NULL;
}

gboolean afe_detect_format(AfeFileSource *source, GError **error)
{
    static const char *const raw_suffixes[] = {".raw", ".bin", ".u8", ".u16", NULL};
    AfeFileInfo *info = source->info;
    g_autofree guint8 *buffer = g_malloc(HEAD_SIZE);
    gssize size = afe_file_source_read(source, 0, buffer, HEAD_SIZE, error);
    if (size < 0)
        return FALSE;
    Head head = {buffer, size};
    gboolean is_vcd = FALSE;
    Textness text = source->is_table ? SURELY_TEXT : judge_text(head, &is_vcd);
    AfeFileFormat found = source->is_table ? AFE_FORMAT_AUTO : format_by_magic(head);
    if (found == AFE_FORMAT_ZIP && !look_into_zip(source, &found, error))
        return FALSE;
    if (found == AFE_FORMAT_AUTO && is_vcd && text != NOT_TEXT)
        found = AFE_FORMAT_VCD;

    info->format = source->options->format;
    /* Any other format that is named is that of the file within. */
    if (is_archive(found) && !is_archive(info->format))
        info->format = found;
    else if (info->format == AFE_FORMAT_AUTO && source->options->skip_bytes > 0)
        return guess_raw(source, buffer, error);

    if (info->format != AFE_FORMAT_AUTO) {
        if (is_raw(info->format) && found == AFE_FORMAT_AUTO && text == SURELY_TEXT)
            found = AFE_FORMAT_TEXT;
        if (!check_named_format(source, found, error))
            return FALSE;
    } else if (found != AFE_FORMAT_AUTO) {
        info->format = found;
    } else if (!refuse_foreign(source, head, error)) {
        return FALSE;
    } else if (text == NOT_TEXT ||
               (text == MAYBE_TEXT && has_suffix(source->inner_name, raw_suffixes))) {
        return guess_raw(source, buffer, error);
    } else {
        info->format = source->options->pins ? AFE_FORMAT_PINS : AFE_FORMAT_TEXT;
    }

    gboolean is_table = info->format == AFE_FORMAT_TEXT || info->format == AFE_FORMAT_HEX ||
                        info->format == AFE_FORMAT_HISTOGRAM || info->format == AFE_FORMAT_PINS;
    return !is_table || open_table(source, error);
}
