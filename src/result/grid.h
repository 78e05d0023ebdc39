/* A table of text, for the terminal, the window and reports. */
#pragma once

#include "result/verdict.h"

/* The alignment of a column of margin bars, which is the last but one. */
#define AFE_GRID_BAR 'b'

typedef struct {
    GStrv cells;
    char *note;          /* a remark on the row, or NULL */
    char *hint;          /* for a tooltip, or NULL */
    gboolean is_heading; /* of the rows up to the next one, with its title in the first cell */
    gboolean folded;     /* a window hides those rows */
    GArray *bar;         /* for the column AFE_GRID_BAR, whose cell has it as text; or NULL */
    AfeVerdict verdict;  /* what colours the last cell */
    gboolean marginal;
    double share; /* from 0 to 1, for a bar beside the row; NAN for none */
    /* The AfeMeasurement, AfeLotStatistic or AfeRun that the row shows, or NULL. Borrowed. */
    gconstpointer source;
} AfeGridRow;

typedef struct {
    const char *alignments; /* one letter a column: 'l' or 'r' */
    GPtrArray *rows;        /* AfeGridRow; the first holds the headings */
} AfeGrid;

/* `alignments` must outlive the grid. Headings beyond its columns are dropped, as cells are. */
AfeGrid *afe_grid_new(const char *alignments, const char *const *headings);
void afe_grid_free(AfeGrid *grid);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeGrid, afe_grid_free)

AfeGridRow *afe_grid_add_row(AfeGrid *grid);
AfeGridRow *afe_grid_add_heading(AfeGrid *grid, const char *title);
/* These add a cell to the last row. NULL is an empty one. */
void afe_grid_put(AfeGrid *grid, const char *text);
void afe_grid_take(AfeGrid *grid, char *text);
void afe_grid_put_count(AfeGrid *grid, guint count);

/* Within each group, by number where cells start with one. Cells without a value come last. */
void afe_grid_sort(AfeGrid *grid, guint column, gboolean descending);

gboolean afe_grid_is_empty(const AfeGrid *grid);
gboolean afe_grid_has_bars(const AfeGrid *grid);
