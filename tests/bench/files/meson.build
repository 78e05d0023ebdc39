test('files-analyze', python, args: pytest_args + files('test_files_analyze.py'),
  depends: [cli, dump_capture], suite: ['bench', 'files'], kwargs: test_options)
test('files-shifted', python, args: pytest_args + files('test_files_shifted.py'), depends: cli,
  suite: ['bench', 'files'], kwargs: test_options)
test('files-code-range', python, args: pytest_args + files('test_files_code_range.py'), depends: cli,
  suite: ['bench', 'files'], kwargs: test_options)
test('files-steady', python, args: pytest_args + files('test_files_steady.py'), depends: cli,
  suite: ['bench', 'files'], kwargs: test_options)
test('files-dark', python, args: pytest_args + files('test_files_dark.py'), depends: cli,
  suite: ['bench', 'files'], kwargs: test_options)
test('files-photon-transfer', python, args: pytest_args + files('test_files_photon_transfer.py'),
  depends: cli, suite: ['bench', 'files'], kwargs: test_options)
test('files-first-look', python, args: pytest_args + files('test_files_first_look.py'),
  depends: [cli, executable('first-look', 'first-look.c', dependencies: bench_dep)],
  suite: ['bench', 'files'], kwargs: test_options)
