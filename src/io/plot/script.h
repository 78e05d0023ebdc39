/* One plot as gnuplot commands, with its data. */
#pragma once

#include "io/plot/picture.h"
#include "result/plot.h"

void afe_script_add_plot(GString *script, const AfePlot *plot, const AfePictureStyle *style);
