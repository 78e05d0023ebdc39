test('plot-axis',
  executable('test-plot-axis', 'test-plot-axis.c', ui_folder / 'plot/axis.c',
    dependencies: bench_dep), suite: 'ui', kwargs: test_options)
