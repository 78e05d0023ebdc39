# Debian's Python, because the test tools come from Debian's packages.
python = find_program('/usr/bin/python3', 'python3')
pytest_args = ['-B', '-m', 'pytest', '-p', 'no:terminal', '-p', 'no:cacheprovider']

test_vars = {
  'AFE_BUILD_DIR': meson.project_build_root(),
  'AFE_SOURCE_DIR': meson.project_source_root(),
  'G_DEBUG': 'fatal-warnings',
  'G_SLICE': 'always-malloc',
  'LC_ALL': 'C.UTF-8',
  'LANGUAGE': '',
  # Freed memory is held back to catch its later use. The default 256 MB costs a page fault for
  # nearly every allocation.
  'ASAN_OPTIONS': 'quarantine_size_mb=32',
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
}
test_options = {'protocol': 'tap', 'env': test_vars, 'timeout': 300}

# The folders mirror src/. A test is in the suite of each folder that it lies in.
foreach area : [
  'base', 'result', 'chip', 'analysis', 'hw', 'store', 'io', 'bench', 'cli', 'ui', 'project',
]
  subdir(area)
endforeach
