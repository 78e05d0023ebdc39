benchmark('records', executable('bench-records', 'bench-records.c', dependencies: store_dep),
  timeout: 900, verbose: true)
if pq_dep.found()
  benchmark('gather', python, args: ['-B', files('bench-gather.py'), cli], timeout: 1800,
    env: {'PYTHONPATH': meson.project_source_root() / 'tests/store/postgres'}, verbose: true)
endif
