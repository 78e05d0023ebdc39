benchmark('verdicts', executable('bench-verdicts', 'verdicts.c', dependencies: bench_fixture_dep),
  env: test_vars, timeout: 10800, verbose: true)
benchmark('noise', executable('bench-noise', 'noise.c', dependencies: bench_fixture_dep),
  env: test_vars, timeout: 3600, verbose: true)
