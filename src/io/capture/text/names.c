#include "io/capture/text/names.h"

#include <string.h>

/* In the order of AfeNameMeaning. */
static const char *const vocabulary[] = {
    " code codes adc value values data raw dn lsb adu counts output level код ацп значение 采样值 "
    "码值 코드 ",
    " # index idx i n no nr num number sample samples pixel pixels px x y row line col column "
    "frame step seq sequence count unnamed номер индекс пиксель 序号 编号 像素 번호 순번 ",
    " t time times timestamp date datetime s sec seconds ms us ns millis micros ticks zeit temps "
    "время 时间 时间戳 시간 ",
    " mv uv volt volts voltage millivolt millivolts spannung напряжение мв 电压 电压值 전압 ",
    " code codes raw lsb ",
    " code codes bin bins value adc dn level ",
    " count counts hits frequency freq occurrences histogram hist ",
    " clk clock en enable percent gain exposure exp integration tint temp temperature offset vref "
    "rate setting mode trigger "
    "valid "
    "status flag flags crc checksum counter id index усиление экспозиция температура 增益 温度 "
    "온도 ",
    " ch chan channel chn kanal canal colour color mux канал 通道 通道号 채널 ",
};

static char *fold(const char *name)
{
    g_autofree char *valid = g_utf8_make_valid(name, -1);
    g_autofree char *folded = g_utf8_casefold(g_strstrip(valid), -1);
    return g_utf8_normalize(folded, -1, G_NORMALIZE_ALL_COMPOSE);
}

guint afe_column_name_meanings(const char *name)
{
    if (!name)
        return 0;
    g_autofree char *folded = fold(name);
    g_autoptr(GString) word = g_string_new(" ");
    guint meanings = strstr(folded, "(v)") || strstr(folded, "[v]") ? AFE_NAME_VOLTS : 0;
    if (strstr(folded, "(%)") || strstr(folded, "(°c)"))
        meanings |= AFE_NAME_SETTING;
    for (const char *at = folded;; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        if (g_unichar_isalpha(c) || c == '#') {
            g_string_append_unichar(word, c);
            continue;
        }
        g_string_append_c(word, ' ');
        for (guint i = 0; word->len > 2 && i < G_N_ELEMENTS(vocabulary); i++)
            meanings |= strstr(vocabulary[i], word->str) ? 1U << i : 0;
        g_string_truncate(word, 1);
        if (g_unichar_isdigit(c) && !afe_column_name_bus_width(name))
            meanings &= ~AFE_NAME_CHANNEL;
        if (c == 0)
            return meanings;
    }
}

gboolean afe_column_name_matches(const char *name, const char *wanted, gboolean loosely)
{
    g_autofree char *own = fold(name), *key = fold(wanted);
    if (loosely && !g_str_equal(own, key))
        own[strcspn(own, "([")] = '\0';
    const char *slash = loosely && afe_column_name_bus_width(name) ? strrchr(own, '/') : NULL;
    return *key && (g_str_equal(g_strchomp(own), key) || (slash && g_str_equal(slash + 1, key)));
}

guint afe_column_name_bus_width(const char *name)
{
    const char *open = name ? strrchr(name, '[') : NULL;
    if (!open || !g_ascii_isdigit(open[1]))
        return 0;
    char *end;
    gint64 from = g_ascii_strtoll(open + 1, &end, 10);
    const char *second = end + strspn(end, ":.");
    if (second == end || !g_ascii_isdigit(*second))
        return 0;
    gint64 to = g_ascii_strtoll(second, NULL, 10);
    return (guint)MIN(ABS(from - to), G_MAXUINT16) + 1;
}
