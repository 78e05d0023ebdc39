dump_capture = executable('dump-capture', 'dump-capture.c', dependencies: bench_dep)

foreach name : ['text', 'binary', 'arrays', 'packed', 'headers', 'logic', 'plain_bus', 'current', 'settings', 'writes']
  test('files-' + name.replace('_', '-'), python, args: pytest_args + files('test_files_@0@.py'.format(name)),
    depends: [cli, dump_capture, standin], suite: ['io', 'capture'], kwargs: test_options)
endforeach

test('files-tables', python, args: pytest_args + files('test_files_tables.py'),
  depends: [cli, dump_capture], suite: ['io', 'capture'], kwargs: test_options)

# It builds its own program, with clang and both sanitizers.
test('files-fuzz', python, args: ['-B'] + files('fuzz.py'), depends: cli,
  suite: ['io', 'capture', 'plain-only'], kwargs: test_options)
