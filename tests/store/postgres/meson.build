if pq_dep.found()
  test('push', python, args: pytest_args + files('test_push.py'), depends: cli,
    suite: ['store', 'postgres'], kwargs: test_options)
endif
