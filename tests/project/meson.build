test('layers', python, args: pytest_args + files('test_layers.py'), depends: lone_layers,
  suite: ['project', 'plain-only'], kwargs: test_options)
foreach name : ['formats', 'install', 'locale', 'manual', 'run_script']
  test(name, python, args: pytest_args + files('test_' + name + '.py'),
    depends: programs + translations + metadata,
    suite: ['project', 'plain-only'], kwargs: test_options)
endforeach
test('typed-files', python, args: pytest_args + files('test_typed_files.py'), depends: cli,
  suite: 'project', kwargs: test_options)
