sources += files('pusher.c')
if pq_dep.found()
  sources += files('connection.c', 'library.c', 'push.c', 'rows.c', 'server-schema.c', 'url.c')
else
  sources += files('absent.c')
endif
