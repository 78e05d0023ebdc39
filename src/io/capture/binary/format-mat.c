/* MATLAB files of version 4 to 7.3, through matio. A matrix's rows are the lines, as MATLAB shows
 * them, though it stores column after column. */
#include "base/library.h"
#include "io/capture/array-list.h"
#include "io/capture/binary/mat-elements.h"
#include "io/capture/binary/matio-soname.h"
#include "io/capture/binary/shape.h"
#include "io/capture/packed/unpacked.h"

#include <dlfcn.h>
#include <matio.h>
#include <string.h>

#define MAX_RANK 8
#define MAX_DEPTH 16
#define BLOCK_SAMPLES (16 * (guint64)AFE_CHUNK_SIZE)
/* MATLAB's habit is a column for each channel. */
#define TABLE_COLUMNS 16

/* clang-format off */
#define CALLS(X) \
    X(Mat_LogInitFunc) X(Mat_Open) X(Mat_Close) X(Mat_GetVersion) X(Mat_VarReadNextInfo) \
    X(Mat_VarFree) X(Mat_VarReadData) X(Mat_VarGetNumberOfFields) X(Mat_VarGetStructFieldnames) \
    X(Mat_VarReadDataLinear)
/* clang-format on */

static struct {
    CALLS(AFE_LIBRARY_MEMBER)
} matio;

/* Neither matio nor HDF5 below it is made for threads. */
static GMutex lock;
static gboolean complained;
/* H5Eset_auto2(), if matio has HDF5. */
static int (*set_hdf5_handler)(gint64 stack, int (*handler)(gint64, void *), void *data);

typedef struct {
    mat_t *file;
    GPtrArray *variables; /* matvar_t */
    GPtrArray *arrays;    /* those within them that could be samples */
    gboolean takes_unknown;
    matvar_t *array;
    AfeNumberType type;

    AfeArrayShape shape;
    int axes[3]; /* of the array, for the shape's planes, rows and columns; -1 if absent */
    AfeArraySlice slice;
    guint64 done;
    guint8 *block; /* whole rows of one plane, or a part of one row */
    guint64 block_first, block_end;
} Mat;

/* matio's type for this function has no const. */
static void on_log(int level,
                   G_GNUC_UNUSED char *message) // NOLINT(readability-non-const-parameter)
{
    complained |= (level & (MATIO_LOG_LEVEL_ERROR | MATIO_LOG_LEVEL_CRITICAL)) != 0;
}

static int on_hdf5_error(G_GNUC_UNUSED gint64 stack, G_GNUC_UNUSED void *data)
{
    complained = TRUE;
    return 0;
}

/* HDF5 prints its errors unless each thread tells it otherwise. */
static GMutexLocker *enter_library(void)
{
    GMutexLocker *locker = g_mutex_locker_new(&lock);
    complained = FALSE;
    if (set_hdf5_handler)
        set_hdf5_handler(0, on_hdf5_error, NULL);
    return locker;
}

static void prepare(void *handle)
{
    set_hdf5_handler = dlsym(handle, "H5Eset_auto2");
    matio.Mat_LogInitFunc("afebench", on_log);
}

static gboolean load(GError **error)
{
    static const char *const names[] = {CALLS(AFE_LIBRARY_NAME) NULL};
    static AfeLibrary library = {AFE_MATIO_SONAME, names, &matio, prepare, FALSE};
    return afe_library_load(&library, AFE_ERROR_INPUT, error);
}

static void free_mat(gpointer state)
{
    Mat *mat = state;
    g_autoptr(GMutexLocker) locker = enter_library();
    for (guint i = 0; i < mat->variables->len; i++)
        matio.Mat_VarFree(mat->variables->pdata[i]);
    if (mat->file)
        matio.Mat_Close(mat->file);
    g_ptr_array_unref(mat->variables);
    g_ptr_array_unref(mat->arrays);
    g_free(mat->block);
    g_free(mat);
}

static gboolean fail_damaged(AfeFileSource *source, GError **error)
{
    return afe_file_source_fail(source, NULL, error,
                                _("The MATLAB file is damaged. Copy or save it again."));
}

/* Its size is 0 for what is no real number. */
static AfeNumberType number_type(const matvar_t *variable)
{
    static const AfeNumberType types[] = {
        [MAT_C_DOUBLE] = {'f', 8, 0}, [MAT_C_SINGLE] = {'f', 4, 0}, [MAT_C_INT8] = {'i', 1, 0},
        [MAT_C_UINT8] = {'u', 1, 0},  [MAT_C_INT16] = {'i', 2, 0},  [MAT_C_UINT16] = {'u', 2, 0},
        [MAT_C_INT32] = {'i', 4, 0},  [MAT_C_UINT32] = {'u', 4, 0}, [MAT_C_INT64] = {'i', 8, 0},
        [MAT_C_UINT64] = {'u', 8, 0},
    };
    gboolean real = (guint)variable->class_type < G_N_ELEMENTS(types) && !variable->isComplex &&
                    !variable->isLogical;
    AfeNumberType type = types[real ? variable->class_type : MAT_C_EMPTY];
    type.big_endian = G_BYTE_ORDER == G_BIG_ENDIAN;
    return type;
}

/* Names are MATLAB's own: "s.dark", "s(2).dark", "c{3}". Single numbers are settings. */
// NOLINTNEXTLINE(misc-no-recursion): the depth is limited
static void list_arrays(Mat *mat, matvar_t *variable, const char *name, guint depth,
                        AfeArrayList *list)
{
    if (!variable || !variable->dims || variable->rank > MAX_RANK || depth > MAX_DEPTH ||
        mat->arrays->len > AFE_FILE_MAX_ARRAYS)
        return;
    guint64 lengths[MAX_RANK];
    double count = 1;
    for (int i = 0; i < variable->rank; i++) {
        lengths[i] = variable->dims[i];
        count *= (double)lengths[i];
    }
    if (mat->takes_unknown && variable->class_type == MAT_C_EMPTY && count > 1) {
        variable->class_type = MAT_C_DOUBLE;
        variable->data_type = MAT_T_DOUBLE;
    }
    if (number_type(variable).size > 0 && count > 1) {
        g_ptr_array_add(mat->arrays, variable);
        afe_array_list_add(list, name, mat->arrays->len, lengths, variable->rank);
    }
    gboolean is_cell = variable->class_type == MAT_C_CELL;
    if ((!is_cell && variable->class_type != MAT_C_STRUCT) || !variable->data)
        return;
    gsize n_fields = is_cell ? 1 : matio.Mat_VarGetNumberOfFields(variable);
    char *const *fields = is_cell ? NULL : matio.Mat_VarGetStructFieldnames(variable);
    for (gsize i = 0;
         (is_cell || (fields && n_fields)) && i < variable->nbytes / sizeof(matvar_t *); i++) {
        const char *field = is_cell || !fields[i % n_fields] ? "" : fields[i % n_fields];
        g_autofree char *inner = is_cell ? g_strdup_printf("%s{%zu}", name, i + 1)
                                 : count > 1
                                     ? g_strdup_printf("%s(%zu).%s", name, i / n_fields + 1, field)
                                     : g_strdup_printf("%s.%s", name, field);
        list_arrays(mat, ((matvar_t **)variable->data)[i], inner, depth + 1, list);
    }
}

/* One without a name holds the insides of objects. */
static void list_variables(Mat *mat, AfeArrayList *list)
{
    for (guint i = 0; i < mat->variables->len; i++) {
        matvar_t *variable = mat->variables->pdata[i];
        if (variable->name && *variable->name)
            list_arrays(mat, variable, variable->name, 0, list);
    }
}

static gboolean choose_array(AfeFileSource *source, Mat *mat, GError **error)
{
    g_autoptr(GMutexLocker) locker = enter_library();
    g_autofree char *path = afe_library_path(source->fd);
    mat->file = matio.Mat_Open(path, MAT_ACC_RDONLY);
    g_autoptr(AfeArrayList) list = afe_array_list_new();
    for (matvar_t *variable; mat->file && (variable = matio.Mat_VarReadNextInfo(mat->file));) {
        g_ptr_array_add(mat->variables, variable);
        if (mat->variables->len > AFE_FILE_MAX_ARRAYS)
            return afe_array_list_fail_long(source, error);
    }
    list_variables(mat, list);
    /* matio does not know the classes as h5py spells them, but HDF5 converts any number. */
    mat->takes_unknown =
        mat->file && mat->arrays->len == 0 && matio.Mat_GetVersion(mat->file) == MAT_FT_MAT73;
    if (mat->takes_unknown)
        list_variables(mat, list);
    if (mat->arrays->len > AFE_FILE_MAX_ARRAYS)
        return afe_array_list_fail_long(source, error);
    if (!mat->file || (complained && mat->arrays->len == 0))
        return fail_damaged(source, error);
    if (mat->arrays->len == 0)
        return afe_file_source_fail(
            source, NULL, error,
            _("The file holds no array of real numbers. Save the samples as "
              "one, outside any table or object."));
    if (complained)
        afe_file_info_warn(source->info, _("Some of the file’s variables cannot be read."));
    guint number;
    if (!afe_array_list_choose(list, source, &number, error))
        return FALSE;
    mat->array = mat->arrays->pdata[number - 1];
    return TRUE;
}

/* MATLAB's axes are rows, columns and planes. */
static gboolean find_axes(AfeFileSource *source, Mat *mat, GError **error)
{
    guint64 lengths[MAX_RANK];
    int long_axes[MAX_RANK], n = 0;
    for (int i = 0; i < mat->array->rank; i++) {
        if (mat->array->dims[i] > G_MAXINT)
            return fail_damaged(source, error);
        if (mat->array->dims[i] > 1)
            long_axes[n++] = i;
        lengths[i] = mat->array->dims[i];
    }
    if (!afe_shape_from_axes(source, lengths, mat->array->rank, &mat->shape, error))
        return FALSE;
    mat->axes[0] = n == 3 ? long_axes[2] : -1;
    mat->axes[1] = n >= 2 ? long_axes[0] : -1;
    mat->axes[2] = n >= 2 ? long_axes[1] : n == 1 ? long_axes[0] : -1;
    if (n == 3)
        mat->shape = (AfeArrayShape){mat->shape.columns, mat->shape.planes, mat->shape.rows};
    return TRUE;
}

static gboolean open_mat(AfeFileSource *source, GError **error)
{
    if (!load(error) || !afe_mat_unpack(source, error))
        return FALSE;
    Mat *mat = source->state = g_new0(Mat, 1);
    mat->variables = g_ptr_array_new();
    mat->arrays = g_ptr_array_new();
    if (!choose_array(source, mat, error) || !find_axes(source, mat, error))
        return FALSE;
    mat->type = number_type(mat->array);
    guint64 count = mat->shape.planes * mat->shape.rows * mat->shape.columns;
    if (matio.Mat_GetVersion(mat->file) != MAT_FT_MAT73 &&
        count > MIN(source->info->size, G_MAXINT))
        return fail_damaged(source, error);
    afe_shape_note_type(source, mat->type);
    if (!afe_unpack_check(source, count * mat->type.size, G_MAXUINT64, error) ||
        !afe_shape_select(source, mat->shape, TABLE_COLUMNS, &mat->slice, error))
        return FALSE;
    source->samples = mat->slice.count;
    return TRUE;
}

/* A part of one plane. */
typedef struct {
    guint64 plane, row, column;
    gsize rows, columns;
} Window;

static int read_slab(const Mat *mat, Window window, guint8 *stored)
{
    const guint64 starts[] = {window.plane, window.row, window.column};
    const gsize edges[] = {1, window.rows, window.columns};
    int start[MAX_RANK] = {0}, stride[MAX_RANK], edge[MAX_RANK];
    for (int i = 0; i < MAX_RANK; i++)
        stride[i] = edge[i] = 1;
    for (int i = 0; i < 3; i++) {
        if (mat->axes[i] >= 0) {
            start[mat->axes[i]] = (int)starts[i];
            edge[mat->axes[i]] = (int)edges[i];
        }
    }
    return matio.Mat_VarReadData(mat->file, mat->array, stored, start, stride, edge);
}

/* Before version 7.3, matio 1.5.23 seeks for each number of a slab, and reads every part of a row
 * vector from its first element. */
static int read_columns(const Mat *mat, Window window, guint8 *stored)
{
    AfeArrayShape shape = mat->shape;
    gsize together = window.rows == shape.rows ? window.columns : 1;
    int status = 0;
    for (gsize x = 0; status == 0 && x < window.columns; x += together) {
        guint64 start =
            (window.plane * shape.columns + window.column + x) * shape.rows + window.row;
        status = matio.Mat_VarReadDataLinear(mat->file, mat->array,
                                             stored + x * window.rows * mat->type.size, (int)start,
                                             1, (int)(together * window.rows));
    }
    return status;
}

static gboolean read_block(Mat *mat, guint64 place)
{
    AfeArrayShape shape = mat->shape;
    guint64 row = place / shape.columns % shape.rows;
    guint64 column = shape.columns > BLOCK_SAMPLES ? place % shape.columns : 0;
    gsize columns = MIN(shape.columns - column, BLOCK_SAMPLES), size = mat->type.size;
    gsize rows = MIN(shape.rows - row, MAX(BLOCK_SAMPLES / shape.columns, 1));
    Window window = {place / shape.columns / shape.rows, row, column, rows, columns};
    g_autofree guint8 *stored = g_malloc0(rows * columns * size);
    g_autoptr(GMutexLocker) locker = enter_library();
    gboolean in_hdf5 = matio.Mat_GetVersion(mat->file) == MAT_FT_MAT73;
    if ((in_hdf5 ? read_slab : read_columns)(mat, window, stored) != 0 || complained)
        return FALSE;
    mat->block = g_realloc(mat->block, rows * columns * size);
    for (gsize x = 0; x < columns; x++) {
        for (gsize y = 0; y < rows; y++)
            memcpy(mat->block + (y * columns + x) * size, stored + (x * rows + y) * size, size);
    }
    mat->block_first = place - place % shape.columns + column;
    mat->block_end = mat->block_first + rows * columns;
    return TRUE;
}

static gboolean read_mat(AfeFileSource *source, AfeChunk *chunk, GError **error)
{
    Mat *mat = source->state;
    AfeArraySlice slice = mat->slice;
    guint64 done = mat->done, place = slice.first + done * slice.stride;
    if (done == slice.count || g_cancellable_set_error_if_cancelled(source->cancellable, error))
        return done == slice.count;
    if (place >= mat->block_end && !read_block(mat, place))
        return fail_damaged(source, error);
    gsize count = MIN(slice.count - done, AFE_CHUNK_SIZE);
    count = MIN(count, (mat->block_end - place - 1) / slice.stride + 1);
    mat->done += count;
    return afe_array_convert(source, mat->type,
                             mat->block + (place - mat->block_first) * mat->type.size, count,
                             slice.stride, done, chunk, error);
}

const AfeFormat afe_format_mat = {open_mat, read_mat, free_mat};
