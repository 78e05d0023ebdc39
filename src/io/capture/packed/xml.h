/* An XML member of a workbook, element by element. */
#pragma once

#include "io/capture/packed/zip.h"

typedef struct {
    const char **names;
    const char **values;
} AfeXmlAttributes;

/* Names come without their namespace's prefix. Either function may be NULL. */
typedef struct {
    void (*start)(const char *name, AfeXmlAttributes attributes, gpointer data, GError **error);
    /* `text` is what an element without children holds. */
    void (*end)(const char *name, const char *text, gpointer data, GError **error);
    gpointer data;
    const gboolean *enough; /* if not NULL, the rest is not read once this is set */
} AfeXmlReader;

gboolean afe_xml_read(AfeZip *zip, const char *member, const AfeXmlReader *reader, GError **error);

/* "" if there is none. */
const char *afe_xml_attribute(AfeXmlAttributes attributes, const char *name);
