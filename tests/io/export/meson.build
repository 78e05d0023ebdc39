foreach name : ['file-names', 'image-plot']
  test(name, executable('test-' + name, 'test-@0@.c'.format(name),
    dependencies: [bench_dep, sample_dep]), suite: ['io', 'export'], kwargs: test_options)
endforeach

foreach name : ['history', 'exports', 'gauge', 'reports']
  test(name, python, args: pytest_args + files('test_@0@.py'.format(name)), depends: cli,
    suite: ['io', 'export'], kwargs: test_options)
endforeach
