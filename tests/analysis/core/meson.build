foreach name : ['counting', 'estimates']
  test('analysis-' + name, executable('test-' + name, 'test-' + name + '.c',
    dependencies: analysis_dep), suite: 'analysis', kwargs: test_options)
endforeach
