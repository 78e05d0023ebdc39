/* Which numbers of an array or an image are the samples, and how they form lines. */
#pragma once

#include "io/capture/binary/array.h"

/* The columns run fastest. */
typedef struct {
    guint64 planes;
    guint64 rows;
    guint64 columns;
} AfeArrayShape;

/* Places in that order. */
typedef struct {
    guint64 first;
    guint64 count;
    guint64 stride;
} AfeArraySlice;

/* `lengths` has the slowest axis first. Axes of length 1 do not count. */
gboolean afe_shape_from_axes(AfeFileSource *source, const guint64 *lengths, guint rank,
                             AfeArrayShape *shape, GError **error);

/* Follows --column and --layout, and sets the source's lines. A tall array of no more than
 * `table_columns` is likelier a table than lines of so few pixels, and needs one of them. */
gboolean afe_shape_select(AfeFileSource *source, AfeArrayShape shape, guint table_columns,
                          AfeArraySlice *slice, GError **error);
#define AFE_TABLE_COLUMNS 4

/* For rows of `width` pixels with `colours` samples each. Sets the slice's `first` and `stride`
 * within a row, and the source's `pixels`. */
gboolean afe_shape_choose_colour(AfeFileSource *source, guint64 width, guint colours,
                                 AfeArraySlice *slice, GError **error);

/* Notes the byte order that a header states, if the type has 16 bits. */
void afe_shape_note_type(AfeFileSource *source, AfeNumberType type);

/* Refuses a length of data other than the header's, unless --skip-invalid accepts it. */
gboolean afe_shape_check_length(AfeFileSource *source, guint64 declared, guint64 present,
                                GError **error);
/* Shortens the slice to what lies within the first `present` numbers. */
void afe_shape_clip(AfeArraySlice *slice, guint64 present);
