sources += files(
  'connection.c', 'job.c', 'virtual-lot.c', 'worker-thread.c', 'worker.c',
)
