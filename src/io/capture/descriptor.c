#include "io/capture/descriptor.h"

#include "base/error.h"
#include "base/number.h"
#include "base/text.h"
#include "io/capture/source.h"

#include <string.h>

#define MAX_FILE_SIZE (8u << 20)
#define MAX_SETS 10000
#define MAX_IMAGES_IN_SET 32767
#define MIN_FRAME_PIXELS 16
#define MAX_FRAME_PIXELS (1u << 28)
#define MAX_NUMBER 1e30
#define HEAD_SIZE 16384

typedef struct {
    AfeDescriptor *descriptor;
    char *folder;
    guint line;
    GError **error;
} Parser;

G_GNUC_PRINTF(2, 3)
static gboolean fail(const Parser *parser, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_autofree char *message = g_strdup_vprintf(format, args);
    va_end(args);
    return afe_fail(parser->error, AFE_ERROR_INPUT, "%s:%u: %s", parser->descriptor->name,
                    parser->line, message);
}

/* The format has no thousands separator, so a comma is a decimal mark. */
static gboolean read_numbers(const char *text, guint count, double *numbers)
{
    g_autofree char *copy = g_strndup(text, strcspn(text, "#"));
    g_auto(GStrv) words = g_strsplit_set(g_strdelimit(copy, ",", '.'), " \t", -1);
    guint found = 0;
    for (GStrv word = words; *word; word++) {
        if (!**word)
            continue;
        if (found == count || !afe_number_parse(*word, &numbers[found]) || numbers[found] < 0 ||
            numbers[found] > MAX_NUMBER)
            return FALSE;
        found++;
    }
    return found == count;
}

static gboolean read_format(Parser *parser, const char *text)
{
    AfeDescriptor *descriptor = parser->descriptor;
    double n[3];
    if (descriptor->bits)
        return fail(parser, _("There is a second “n” line. Keep one."));
    if (!read_numbers(text, 3, n) || n[0] != floor(n[0]) || n[1] != floor(n[1]) ||
        n[2] != floor(n[2]))
        return fail(parser, _("Write this line as “n BITS WIDTH HEIGHT”, such as “n 12 640 480”."));
    if (n[0] < AFE_FILE_MIN_BITS || n[0] > AFE_FILE_MAX_BITS)
        return fail(parser, _("The resolution must be from %d to %d bits."), AFE_FILE_MIN_BITS,
                    AFE_FILE_MAX_BITS);
    if (n[1] * n[2] < MIN_FRAME_PIXELS || n[1] * n[2] > MAX_FRAME_PIXELS)
        return fail(parser, _("An image must have from %d to %u pixels."), MIN_FRAME_PIXELS,
                    MAX_FRAME_PIXELS);
    descriptor->bits = (guint)n[0];
    descriptor->width = (gsize)n[1];
    descriptor->height = (gsize)n[2];
    return TRUE;
}

static void clear_image(gpointer image)
{
    g_free(((AfeDescriptorImage *)image)->path);
}

static void clear_set(gpointer set)
{
    g_array_unref(((AfeDescriptorSet *)set)->images);
}

static gboolean start_set(Parser *parser, gboolean lit, const char *text)
{
    double n[2] = {0};
    if (!read_numbers(text, lit ? 2 : 1, n))
        return fail(parser, lit ? _("Write this line as “b EXPOSURE PHOTONS”, with the exposure "
                                    "time in ns, such as “b 40000 120.5”.")
                                : _("Write this line as “d EXPOSURE”, with the exposure time in "
                                    "ns, such as “d 40000”."));
    if (parser->descriptor->sets->len == MAX_SETS)
        return fail(parser, _("There are more than the limit of %d exposures."), MAX_SETS);
    AfeDescriptorSet set = {lit, n[0], n[1], parser->line,
                            g_array_new(FALSE, FALSE, sizeof(AfeDescriptorImage))};
    g_array_set_clear_func(set.images, clear_image);
    g_array_append_val(parser->descriptor->sets, set);
    return TRUE;
}

static gboolean add_image(Parser *parser, const char *text)
{
    GArray *sets = parser->descriptor->sets;
    gsize length = strlen(text);
    if (sets->len == 0)
        return fail(parser, _("An image needs a “b” or “d” line before it."));
    if (length == 0)
        return fail(parser, _("Write this line as “i PATH”."));
    GArray *images = g_array_index(sets, AfeDescriptorSet, sets->len - 1).images;
    if (images->len == MAX_IMAGES_IN_SET)
        return fail(parser, _("An exposure has more than the limit of %d images."),
                    MAX_IMAGES_IN_SET);
    gboolean quoted = length > 2 && text[0] == '"' && text[length - 1] == '"';
    g_autofree char *name = g_strndup(text + quoted, length - 2 * (gsize)quoted);
    g_strdelimit(name, "\\", '/');
    if (g_ascii_isalpha(name[0]) && name[1] == ':' && name[2] == '/')
        return fail(parser, _("The path starts with a Windows drive. Give it from the descriptor’s "
                              "own folder, such as “images\\1.png”."));
    AfeDescriptorImage image = {
        g_path_is_absolute(name) ? g_strdup(name) : g_build_filename(parser->folder, name, NULL),
        parser->line};
    g_array_append_val(images, image);
    parser->descriptor->n_images++;
    return TRUE;
}

static gboolean read_line(Parser *parser, char *line)
{
    g_strstrip(line);
    if (!*line || *line == '#')
        return TRUE;
    gsize length = strcspn(line, " \t");
    g_autofree char *key = g_ascii_strdown(line, (gssize)length);
    const char *rest = line + length + strspn(line + length, " \t");
    if (g_str_equal(key, "n"))
        return read_format(parser, rest);
    if (g_str_equal(key, "b") || g_str_equal(key, "d") || g_str_equal(key, "dc"))
        return start_set(parser, *key == 'b', rest);
    if (g_str_equal(key, "i"))
        return add_image(parser, rest);
    /* The version, and the wavelength that some files state, change nothing here. */
    if (g_str_equal(key, "v") || g_str_equal(key, "l"))
        return TRUE;
    g_autofree char *shown = afe_printable(line, length);
    return fail(parser,
                _("“%s” starts no line of an EMVA 1288 descriptor. Lines start with v, n, b, d or "
                  "i, and comments with #."),
                shown);
}

static gboolean check_whole(Parser *parser)
{
    const AfeDescriptor *descriptor = parser->descriptor;
    guint lit = 0;
    for (guint i = 0; i < descriptor->sets->len; i++) {
        const AfeDescriptorSet *set = &g_array_index(descriptor->sets, AfeDescriptorSet, i);
        lit += set->lit;
        parser->line = set->line;
        if (set->images->len < 2)
            return fail(parser, _("An exposure needs two images or more, each on an “i” line."));
    }
    const char *lack = !descriptor->bits ? _("There is no line “n BITS WIDTH HEIGHT”. Add one.")
                       : lit == 0 ? _("There are no lit images. Add them after “b” lines.")
                       : lit == descriptor->sets->len
                           ? _("There are no dark images. Add at least one pair, after a “d” line.")
                           : NULL;
    return !lack || afe_fail(parser->error, AFE_ERROR_INPUT, "%s: %s", descriptor->name, lack);
}

AfeDescriptor *afe_descriptor_load(const char *path, GError **error)
{
    g_autofree char *text = afe_text_load(path, MAX_FILE_SIZE, error);
    if (!text)
        return NULL;
    g_autoptr(AfeDescriptor) descriptor = g_new0(AfeDescriptor, 1);
    descriptor->name = g_filename_display_name(path);
    descriptor->sets = g_array_new(FALSE, FALSE, sizeof(AfeDescriptorSet));
    g_array_set_clear_func(descriptor->sets, clear_set);
    g_autofree char *folder = g_path_get_dirname(path);
    Parser parser = {descriptor, folder, 1, error};
    for (char *rest = text; rest; parser.line++) {
        if (!read_line(&parser, strsep(&rest, "\n")))
            return NULL;
    }
    return check_whole(&parser) ? g_steal_pointer(&descriptor) : NULL;
}

void afe_descriptor_free(AfeDescriptor *descriptor)
{
    g_array_unref(descriptor->sets);
    g_free(descriptor->name);
    g_free(descriptor);
}

gboolean afe_descriptor_recognise(const char *path)
{
    /* Reading from a pipe would use it up. */
    FILE *file = g_file_test(path, G_FILE_TEST_IS_REGULAR) ? fopen(path, "rbe") : NULL;
    if (!file)
        return FALSE;
    g_autofree guint8 *head = g_malloc(HEAD_SIZE);
    gsize size = fread(head, 1, HEAD_SIZE, file);
    fclose(file);
    g_autofree char *text = afe_text_decode(head, size, path, NULL);
    GRegexCompileFlags flags = G_REGEX_MULTILINE | G_REGEX_CASELESS;
    return text && g_regex_match_simple("^\\h*n\\h+\\d+\\h+\\d+\\h+\\d+", text, flags, 0) &&
           g_regex_match_simple("^\\h*[bd]\\h+\\d.*\\n\\s*i\\h", text, flags, 0);
}

static char *match_case(const char *path)
{
    g_autofree char *parent = g_path_get_dirname(path);
    if (g_file_test(path, G_FILE_TEST_EXISTS) || g_str_equal(parent, path))
        return g_strdup(path);
    g_autofree char *folder = match_case(parent);
    g_autofree char *wanted = g_path_get_basename(path);
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    const char *name = listing ? g_dir_read_name(listing) : NULL;
    while (name && g_ascii_strcasecmp(name, wanted) != 0)
        name = g_dir_read_name(listing);
    return g_build_filename(folder, name ? name : wanted, NULL);
}

char *afe_descriptor_find_image(const AfeDescriptorImage *image)
{
    return strlen(image->path) < PATH_MAX ? match_case(image->path) : g_strdup(image->path);
}
