/* Where an instrument is: a VISA resource string, or scpi:HOST[:PORT]. */
#pragma once

#include <glib.h>

typedef enum {
    AFE_RESOURCE_SOCKET,
    AFE_RESOURCE_VXI11,
    AFE_RESOURCE_USBTMC,
    AFE_RESOURCE_SERIAL,
} AfeResourceKind;

typedef struct {
    AfeResourceKind kind;
    char *name;   /* as given, with the port that "scpi:" may leave out */
    char *host;   /* on the network */
    guint16 port; /* 0: ask the portmapper */
    char *device; /* VXI-11's device name, a serial port's path, or a USB serial number */
    guint baud;
    guint16 vendor;
    guint16 product;
} AfeResource;

/* Whether the text is meant as one, however faulty. */
gboolean afe_resource_is_meant(const char *text);

AfeResource *afe_resource_parse(const char *text, GError **error);
void afe_resource_free(AfeResource *resource);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeResource, afe_resource_free)
