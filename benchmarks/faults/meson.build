benchmark('faults', python, args: ['-B'] + files('bench_faults.py'), depends: [cli, standin],
  env: test_vars + {'PYTHONPATH': meson.project_source_root() / 'tests' + ':' +
    meson.project_source_root() / 'tests/hw/ftdi'},
  timeout: 120, verbose: true)
