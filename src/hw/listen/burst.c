#include "hw/listen/burst.h"

static void on_line_start(gpointer data)
{
    AfeBurst *burst = data;
    if (afe_burst_is_over(burst))
        return;
    if (burst->starts++ > 0) {
        burst->line_edges = burst->bus.edges - burst->start_edge;
        burst->least_line_edges = MIN(burst->least_line_edges, burst->line_edges);
    }
    burst->start_edge = burst->bus.edges;
    burst->cut_short = burst->in_line;
    burst->in_line = !burst->cut_short;
}

static void on_sample(int code, gboolean framed, gpointer data)
{
    AfeBurst *burst = data;
    const AfeBurstRequest *wanted = &burst->wanted;
    if (!burst->in_line)
        return;
    /* A line pin that is not in step with the clock may leave a cycle early. */
    gboolean has_left = burst->framed >= wanted->least_frame &&
                        burst->pixels - burst->framed >= burst->bus.timing->samples_per_cycle;
    if (!framed && (burst->bus.floats || has_left)) {
        burst->cut_short = TRUE;
        burst->in_line = FALSE;
        return;
    }
    if (wanted->samples)
        wanted->samples[burst->lines * wanted->pixels + burst->pixels] = (guint16)code;
    burst->framed += framed;
    if (++burst->pixels < wanted->pixels)
        return;
    burst->lines++;
    burst->pixels = burst->framed = 0;
    burst->in_line = FALSE;
}

void afe_burst_start(AfeBurst *burst)
{
    static const AfeBusListener listener = {on_line_start, on_sample};
    AfeBurstRequest wanted = burst->wanted;
    *burst = (AfeBurst){.wanted = wanted, .least_line_edges = G_MAXUINT64, .clock.mean_s = NAN};
    afe_bus_init(&burst->bus, wanted.chip, wanted.registers, wanted.has_line_pin, &listener, burst);
}

void afe_burst_feed(AfeBurst *burst, guint32 levels, gboolean line_starts)
{
    AfeBus *bus = &burst->bus;
    /* With no line pin, a line starts with the next cycle: an edge ends one half period only. */
    if (!burst->wanted.has_line_pin && !burst->in_line)
        on_line_start(burst);
    afe_bus_feed(bus, (double)bus->edges, (AfePinLevels){.high = levels});
    if (line_starts)
        afe_bus_mark_line(bus);
}
