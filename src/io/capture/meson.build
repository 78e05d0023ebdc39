sources += files(
  'array-list.c', 'byte-order.c',
  'codec.c', 'coding-warnings.c', 'description.c', 'descriptor.c', 'detect.c', 'info.c',
  'opening.c', 'options.c', 'reader.c', 'scale.c', 'smoothness.c', 'source.c', 'transpose.c', 'words.c',
  'writer.c',
)
subdir('binary')
subdir('logic')
subdir('packed')
subdir('text')
