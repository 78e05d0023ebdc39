/* The limits on capture files. docs/capture-files.md lists them. */
#pragma once

#include <glib.h>

#define AFE_FILE_MIN_BITS 2
#define AFE_FILE_MAX_BITS 16
#define AFE_FILE_MAX_SIZE (G_GUINT64_CONSTANT(1) << 40)
#define AFE_FILE_MAX_PIPE_SIZE (G_GUINT64_CONSTANT(4) << 30)
#define AFE_FILE_MAX_PIXELS (1u << 24)
#define AFE_FILE_MAX_HEADER_SIZE 65536u
#define AFE_FILE_MAX_PROBES 4096u
#define AFE_FILE_MAX_ARRAYS 4096u
#define AFE_FILE_MAX_WRAPPINGS 4
/* Noise of a fifth of an LSB, as text, packs to about a hundredth, and zeros to a thousandth. */
#define AFE_FILE_MAX_PACKING 200
#define AFE_FILE_MAX_COUNT 1e15 /* a histogram's total, which a double holds exactly */

/* Buffers follow these. The fuzzer's are small, so that its short inputs reach their ends. */
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define AFE_FILE_MAX_COLUMNS 32u
#define AFE_FILE_MAX_ROW_SIZE 512u
#define AFE_FILE_FREE_UNPACKED_SIZE (G_GUINT64_CONSTANT(64) << 10)
#else
#define AFE_FILE_MAX_COLUMNS 65536u
#define AFE_FILE_MAX_ROW_SIZE (4u << 20)
#define AFE_FILE_FREE_UNPACKED_SIZE (G_GUINT64_CONSTANT(64) << 20)
#endif
