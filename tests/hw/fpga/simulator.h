/* The Verilated module "fpga", for C. There is one in a process. */
#pragma once

#include <glib.h>

G_BEGIN_DECLS

typedef struct {
    /* Inputs. */
    gboolean clk;
    gboolean button;
    gboolean sck;
    gboolean select;
    gboolean mosi;
    guint32 pins;

    /* Outputs. */
    gboolean psram_selected;
    gboolean miso;
    gboolean pins_matter;
    guint32 driven;
    guint32 levels;
} FpgaPins;

/* Starts afresh. What has no initial value starts as noise. */
void simulator_configure(guint32 clock_hz);
void simulator_eval(FpgaPins *pins);

void simulator_save(const char *path);
void simulator_restore(const char *path);

G_END_DECLS
