test('worker', executable('test-worker', 'test-worker.c', 'tsan-glib.c', dependencies: bench_dep),
  suite: ['bench', 'worker', 'threads'], kwargs: test_options)
