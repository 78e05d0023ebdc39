/* Where shipped and user's data files are. `kind` is a folder name such as "chips" or "plans". */
#pragma once

#include <glib.h>

/* The path of `name` + `suffix`, the user's copy first, or NULL. */
char *afe_paths_find(const char *kind, const char *name, const char *suffix);

/* Where the shipped file of that name is, if there is one. */
char *afe_paths_shipped(const char *kind, const char *name, const char *suffix);

/* The sorted names, without `suffix`, of all files of a kind. */
GStrv afe_paths_list(const char *kind, const char *suffix);

/* The file that a user means by a name in any letter case or by a path, or NULL. */
char *afe_paths_resolve(const char *kind, const char *id_or_path, const char *suffix);
/* A file's name in lower case, without its extension. */
char *afe_paths_id(const char *path);

/* `name` in the user's afebench data folder. Creates nothing. */
char *afe_paths_user_data(const char *name);

char *afe_paths_locale_dir(void);
