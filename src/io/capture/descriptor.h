/* An EMVA 1288 descriptor file: the list of a photon-transfer test's exposures and their images. */
#pragma once

#include <glib.h>

typedef struct {
    char *path; /* as this system opens it */
    guint line;
} AfeDescriptorImage;

/* The images of one "b" or "d" line. */
typedef struct {
    gboolean lit;
    double exposure_ns;
    double photons;
    guint line;
    GArray *images; /* AfeDescriptorImage; two or more */
} AfeDescriptorSet;

typedef struct {
    char *name; /* the file's, for messages */
    guint bits;
    gsize width;
    gsize height;
    GArray *sets; /* AfeDescriptorSet; at least one lit and one dark */
    guint n_images;
} AfeDescriptor;

/* Opens no image. An error names the line. */
AfeDescriptor *afe_descriptor_load(const char *path, GError **error);
void afe_descriptor_free(AfeDescriptor *descriptor);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeDescriptor, afe_descriptor_free)

/* Whether a file starts as a descriptor does. */
gboolean afe_descriptor_recognise(const char *path);

/* The image's path, in the letter case that the disk has: Windows does not tell cases apart. */
char *afe_descriptor_find_image(const AfeDescriptorImage *image);
