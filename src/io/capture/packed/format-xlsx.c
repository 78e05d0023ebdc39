/* An Excel workbook (ECMA-376): finds its sheets and what they share, and chooses one. */
#include "io/capture/array-list.h"
#include "io/capture/packed/sheet.h"
#include "io/capture/packed/xml.h"

#include <string.h>

#define MAX_STRINGS_SIZE (64u << 20)
#define MAX_STYLES 65536u

typedef struct {
    AfeSharedCells shared;
    GHashTable *sheet_members; /* by the relationship's id */
    char *strings_member;
    char *styles_member;
    GPtrArray *names;   /* of the worksheets */
    GPtrArray *members; /* theirs, owned by `sheet_members` */

    GHashTable *date_formats; /* the ids of the workbook's own */
    gboolean in_cell_styles;
    gboolean phonetic;
} Workbook;

static void clear_workbook(Workbook *book)
{
    g_clear_pointer(&book->shared.zip, afe_zip_free);
    g_string_free(book->shared.strings, TRUE);
    g_array_unref(book->shared.string_starts);
    g_byte_array_unref(book->shared.date_styles);
    g_hash_table_unref(book->sheet_members);
    g_free(book->strings_member);
    g_free(book->styles_member);
    g_ptr_array_unref(book->names);
    g_ptr_array_unref(book->members);
    g_hash_table_unref(book->date_formats);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Workbook, clear_workbook)

static void on_relationship(G_GNUC_UNUSED const char *name, AfeXmlAttributes attributes,
                            gpointer data, GError **error)
{
    Workbook *book = data;
    const char *type = afe_xml_attribute(attributes, "Type");
    g_autofree char *path = g_canonicalize_filename(afe_xml_attribute(attributes, "Target"), "/xl");
    const char *member = path + 1;
    if (g_hash_table_size(book->sheet_members) > AFE_FILE_MAX_ARRAYS)
        afe_array_list_fail_long(book->shared.source, error);
    else if (g_str_has_suffix(type, "/worksheet"))
        g_hash_table_insert(book->sheet_members, g_strdup(afe_xml_attribute(attributes, "Id")),
                            g_strdup(member));
    else if (afe_zip_find(book->shared.zip, member) < 0)
        return;
    else if (g_str_has_suffix(type, "/sharedStrings") && !book->strings_member)
        book->strings_member = g_strdup(member);
    else if (g_str_has_suffix(type, "/styles") && !book->styles_member)
        book->styles_member = g_strdup(member);
}

static void on_sheet(const char *name, AfeXmlAttributes attributes, gpointer data, GError **error)
{
    Workbook *book = data;
    char *member = g_hash_table_lookup(book->sheet_members, afe_xml_attribute(attributes, "id"));
    if (!g_str_equal(name, "sheet") || !member)
        return;
    if (book->names->len == AFE_FILE_MAX_ARRAYS)
        afe_array_list_fail_long(book->shared.source, error);
    g_ptr_array_add(book->names, g_strdup(afe_xml_attribute(attributes, "name")));
    g_ptr_array_add(book->members, member);
}

static void on_string_start(const char *name, G_GNUC_UNUSED AfeXmlAttributes attributes,
                            gpointer data, G_GNUC_UNUSED GError **error)
{
    Workbook *book = data;
    guint32 start = (guint32)book->shared.strings->len;
    if (g_str_equal(name, "si"))
        g_array_append_val(book->shared.string_starts, start);
    book->phonetic |= g_str_equal(name, "rPh");
}

/* A string may come in runs of different fonts, and with its pronunciation. */
static void on_string_end(const char *name, const char *text, gpointer data, GError **error)
{
    Workbook *book = data;
    AfeSharedCells *shared = &book->shared;
    if (g_str_equal(name, "t") && !book->phonetic)
        g_string_append(shared->strings, text);
    else if (g_str_equal(name, "si"))
        g_string_append_c(shared->strings, '\0');
    book->phonetic &= !g_str_equal(name, "rPh");
    if (shared->strings->len + sizeof(guint32) * shared->string_starts->len > MAX_STRINGS_SIZE)
        afe_file_info_set_error(shared->source->info, NULL, error,
                                _("The workbook holds more than the limit of 64 MiB of text. Save "
                                  "the sheet as CSV."));
}

/* Letters count only outside quotes and brackets, and unless they are escaped. */
static gboolean shows_date(const char *code)
{
    for (const char *at = code; at && *at; at = at ? at + 1 : NULL) {
        if (*at == '"' || *at == '[')
            at = strchr(at + 1, *at == '"' ? '"' : ']');
        else if (strchr("\\_*", *at) && at[1])
            at++;
        else if (strchr("ymdhs", g_ascii_tolower(*at)))
            return TRUE;
    }
    return FALSE;
}

/* ECMA-376 part 1, 18.8.30, with the East Asian ones. */
static gboolean is_built_in_date(guint64 id)
{
    return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) ||
           (id >= 50 && id <= 58);
}

static void on_style(const char *name, AfeXmlAttributes attributes, gpointer data,
                     G_GNUC_UNUSED GError **error)
{
    Workbook *book = data;
    const char *id = afe_xml_attribute(attributes, "numFmtId");
    if (g_str_has_suffix(name, "Xfs"))
        book->in_cell_styles = g_str_equal(name, "cellXfs");
    if (g_str_equal(name, "numFmt") && book->shared.date_styles->len == 0 &&
        g_hash_table_size(book->date_formats) < MAX_STYLES &&
        shows_date(afe_xml_attribute(attributes, "formatCode")))
        g_hash_table_add(book->date_formats, g_strdup(id));
    if (g_str_equal(name, "xf") && book->in_cell_styles &&
        book->shared.date_styles->len < MAX_STYLES) {
        guint8 is_date = is_built_in_date(g_ascii_strtoull(id, NULL, 10)) ||
                         g_hash_table_contains(book->date_formats, id);
        g_byte_array_append(book->shared.date_styles, &is_date, 1);
    }
}

static gboolean read_parts(Workbook *book, GError **error)
{
    AfeZip *zip = book->shared.zip;
    AfeXmlReader relationships = {.start = on_relationship, .data = book};
    AfeXmlReader sheets = {.start = on_sheet, .data = book};
    AfeXmlReader strings = {.start = on_string_start, .end = on_string_end, .data = book};
    AfeXmlReader styles = {.start = on_style, .data = book};
    return afe_xml_read(zip, "xl/_rels/workbook.xml.rels", &relationships, error) &&
           afe_xml_read(zip, "xl/workbook.xml", &sheets, error) &&
           (!book->strings_member || afe_xml_read(zip, book->strings_member, &strings, error)) &&
           (!book->styles_member || afe_xml_read(zip, book->styles_member, &styles, error));
}

static gboolean open_xlsx(AfeFileSource *source, GError **error)
{
    g_auto(Workbook) book = {
        .shared = {source, afe_zip_open(source, error), g_string_new(NULL),
                   g_array_new(FALSE, FALSE, sizeof(guint32)), g_byte_array_new()},
        .sheet_members = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
        .names = g_ptr_array_new_with_free_func(g_free),
        .members = g_ptr_array_new(),
        .date_formats = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
    };
    if (!book.shared.zip || !read_parts(&book, error))
        return FALSE;

    /* Empty sheets and notes are no rivals, but a log of text lines may be asked for. */
    g_autoptr(AfeArrayList) list = afe_array_list_new();
    for (guint i = 0; i < book.names->len; i++) {
        gboolean offered = book.names->len == 1 || source->options->array;
        if (!offered &&
            !afe_sheet_has_numbers(&book.shared, book.members->pdata[i], &offered, error))
            return FALSE;
        if (offered)
            afe_array_list_add(list, book.names->pdata[i], i + 1, NULL, 0);
    }
    for (guint i = 0, none = afe_array_list_is_empty(list); none && i < book.names->len; i++)
        afe_array_list_add(list, book.names->pdata[i], i + 1, NULL, 0);
    guint number;
    return afe_array_list_choose(list, source, &number, error) &&
           afe_sheet_unpack(&book.shared, book.members->pdata[number - 1], error);
}

const AfeFormat afe_format_xlsx = {.open = open_xlsx};
