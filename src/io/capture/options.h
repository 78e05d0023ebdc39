/* How to read a capture file. All zeros mean "work it out from the file". */
#pragma once

#include <glib.h>

/* One value of an option. A table of them follows its enum's order, and ends with a NULL name. */
typedef struct {
    const char *name;  /* as typed on the command line */
    const char *label; /* untranslated: show it through afe_translate() */
} AfeChoice;

typedef enum {
    AFE_FORMAT_AUTO,
    AFE_FORMAT_TEXT,
    AFE_FORMAT_HEX,
    AFE_FORMAT_HISTOGRAM,
    AFE_FORMAT_U8,
    AFE_FORMAT_U16LE,
    AFE_FORMAT_U16BE,
    AFE_FORMAT_NPY,
    AFE_FORMAT_WAV,
    AFE_FORMAT_PGM,
    AFE_FORMAT_PPM,
    AFE_FORMAT_PNG,
    AFE_FORMAT_TIFF,
    AFE_FORMAT_FITS,
    AFE_FORMAT_MAT,
    AFE_FORMAT_NPZ, /* this and the next three hold a file in another format */
    AFE_FORMAT_XLSX,
    AFE_FORMAT_ILA,
    AFE_FORMAT_ZIP,
    AFE_FORMAT_SIGROK,
    AFE_FORMAT_VCD,
    AFE_FORMAT_PINS, /* text with one column a pin */
} AfeFileFormat;

typedef enum {
    AFE_FILE_CODING_AUTO, /* offset binary, with a warning if it does not look so */
    AFE_FILE_CODING_OFFSET,
    AFE_FILE_CODING_TWOS, /* with or without sign extension */
} AfeFileCoding;

typedef enum {
    AFE_JUSTIFY_AUTO,
    AFE_JUSTIFY_RIGHT,
    AFE_JUSTIFY_LEFT, /* in the top bits of a word */
} AfeJustify;

typedef enum {
    AFE_BYTE_ORDER_AUTO, /* the header's, unless the data contradicts it */
    AFE_BYTE_ORDER_LITTLE,
    AFE_BYTE_ORDER_BIG,
} AfeByteOrder;

typedef enum {
    AFE_SEPARATOR_AUTO,
    AFE_SEPARATOR_COMMA,
    AFE_SEPARATOR_SEMICOLON,
    AFE_SEPARATOR_TAB,
    AFE_SEPARATOR_SPACE,
} AfeSeparator;

typedef enum {
    AFE_DECIMAL_AUTO,
    AFE_DECIMAL_POINT,
    AFE_DECIMAL_COMMA,
} AfeDecimal;

/* What to do with a table of several columns of codes, when no column is named. */
typedef enum {
    AFE_LAYOUT_AUTO,
    AFE_LAYOUT_ROWS,   /* each row is a sensor line */
    AFE_LAYOUT_STREAM, /* one record, wrapped into rows */
} AfeLayout;

extern const AfeChoice afe_format_choices[];
extern const AfeChoice afe_coding_choices[];
extern const AfeChoice afe_justify_choices[];
extern const AfeChoice afe_byte_order_choices[];
extern const AfeChoice afe_separator_choices[];
extern const AfeChoice afe_decimal_choices[];
extern const AfeChoice afe_layout_choices[];

/* The index of `name` in any letter case, or -1 with an error that lists the names. */
int afe_choice_parse(const AfeChoice *choices, const char *option, const char *name,
                     GError **error);

/* Owns its strings. */
typedef struct {
    AfeFileFormat format;
    AfeFileCoding coding;
    AfeJustify justify;
    AfeByteOrder byte_order;
    AfeSeparator separator;
    AfeDecimal decimal;
    AfeLayout layout;
    char *array;  /* an array, an extension or a sheet: a name, or a number from 1 */
    char *column; /* a name, a number from 1, "FIRST..LAST" or "all" */
    char *rows;   /* of a table: a number from 1, "FIRST..LAST", "COLUMN=VALUE" or "all" */
    char *lsb;    /* what one code is in the file's numbers: "SIZE", "A/B" or "auto" */
    char *pins;   /* "PIN=PROBE,…", for a logic analyser's file */
    guint bits;
    guint word_bits;    /* the width that left-justified codes fill */
    guint64 pixels;     /* the length of a line */
    guint64 skip_lines; /* sensor lines */
    guint64 skip_rows;  /* of a text file, before anything is read */
    guint64 skip_bytes; /* of a raw file */
    guint unpack_mib;   /* what a compressed file may always unpack to */
    gboolean skip_invalid;
    guint section; /* of a recording with register writes, from 1; 0: the longest */
    guint address; /* the chip's, on a shared serial bus */
} AfeReadOptions;
