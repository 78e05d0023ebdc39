sources += files('burst.c', 'checks.c', 'lines.c', 'listen.c', 'tap.c')
