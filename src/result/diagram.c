#include "result/diagram.h"

#include "base/i18n.h"

AfeDiagram *afe_diagram_new(void)
{
    AfeDiagram *diagram = g_new0(AfeDiagram, 1);
    diagram->wires = g_array_new(FALSE, FALSE, sizeof(AfeWire));
    diagram->notes = g_ptr_array_new_with_free_func(g_free);
    diagram->texts = g_string_chunk_new(256);
    return diagram;
}

void afe_diagram_free(AfeDiagram *diagram)
{
    g_array_unref(diagram->wires);
    g_ptr_array_unref(diagram->notes);
    g_string_chunk_free(diagram->texts);
    g_free(diagram->pins);
    g_free(diagram);
}

void afe_diagram_add_wire(AfeDiagram *diagram, const AfeWire *wire)
{
    AfeWire copy = *wire;
    const char **texts[] = {&copy.adapter, &copy.port, &copy.part, &copy.pin};
    for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
        *texts[i] = g_string_chunk_insert_const(diagram->texts, *texts[i]);
    g_array_append_val(diagram->wires, copy);
}

void afe_diagram_add_note(AfeDiagram *diagram, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_ptr_array_add(diagram->notes, g_strdup_vprintf(format, args));
    va_end(args);
}

static char *format_ohms(guint ohms)
{
    return ohms < 1000 ? g_strdup_printf("%u Ω", ohms) : g_strdup_printf("%g kΩ", ohms / 1e3);
}

char *afe_wire_describe_element(const AfeWire *wire)
{
    static const char *const names[] = {
        [AFE_THROUGH_BUS_SWITCH] = N_("bus switch"),
        [AFE_THROUGH_BUFFER] = N_("level shifter"),
        [AFE_THROUGH_INVERTER] = N_("inverter"),
    };
    if (wire->element == AFE_THROUGH_RESISTOR)
        return format_ohms(wire->ohms);
    return names[wire->element] ? g_strdup(_(names[wire->element])) : NULL;
}

char *afe_wire_describe_pull(const AfeWire *wire)
{
    if (wire->pull == AFE_PULL_NONE)
        return NULL;
    g_autofree char *ohms = format_ohms(AFE_PULL_OHMS);
    return g_strdup_printf(wire->pull == AFE_PULL_UP ? _("%s pull-up") : _("%s pull-down"), ohms);
}

char *afe_diagram_describe(const AfeDiagram *diagram)
{
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < diagram->wires->len; i++) {
        const AfeWire *wire = afe_diagram_wire(diagram, i);
        g_autofree char *element = afe_wire_describe_element(wire);
        g_autofree char *pull = afe_wire_describe_pull(wire);
        const char *remarks[] = {element, pull,
                                 afe_diagram_suspects(diagram, wire) ? _("suspect") : NULL};
        /* Translators: an adapter and its pin, then a chip or sensor and its pin. */
        g_string_append_printf(text, _("%s %s to %s %s"), wire->adapter, wire->port, wire->part,
                               wire->pin);
        for (gsize k = 0; k < G_N_ELEMENTS(remarks); k++)
            if (remarks[k])
                g_string_append_printf(text, ", %s", remarks[k]);
        g_string_append(text, ".\n");
    }
    return g_string_free(text, FALSE);
}
