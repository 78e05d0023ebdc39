bench_fixture_dep = declare_dependency(
  link_with: static_library('bench-fixture', 'fixture.c', 'expected.c', dependencies: bench_dep),
  include_directories: include_directories('.'), dependencies: bench_dep)

subdir('plan')
subdir('run')
subdir('procedures')
subdir('tuning')
subdir('files')
subdir('worker')
subdir('live')
