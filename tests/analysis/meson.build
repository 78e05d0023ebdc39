analysis_probe = executable('probe', 'probe.c', dependencies: analysis_dep)

foreach name : ['counting', 'estimates']
  test('analysis-' + name, executable('test-' + name, 'test-' + name + '.c',
    dependencies: analysis_dep), suite: 'analysis', kwargs: test_options)
endforeach

foreach name : ['noise', 'dark', 'linearity', 'stimulus', 'order', 'lag', 'spectrum', 'tone_records', 'accuracy']
  test('analysis-' + name, python, args: pytest_args + files('test_analysis_' + name + '.py'),
    depends: analysis_probe, suite: 'analysis', kwargs: test_options)
endforeach
