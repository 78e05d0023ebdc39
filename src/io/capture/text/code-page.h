/* The code page of text that is not UTF-8. */
#pragma once

#include <glib.h>

/* Its iconv name, which is static. NULL stands for Windows-1252. */
const char *afe_code_page_guess(const char *text, gsize size);
