sources = []
subdir('app')
subdir('live')
subdir('pages')
subdir('plot')
subdir('registers')
subdir('results')
subdir('widgets')

gnome = import('gnome')
ui_data = meson.project_source_root() / 'data' / 'ui'
sources += gnome.compile_resources('ui-resources', ui_data / 'ui.gresource.xml',
  source_dir: ui_data, c_name: 'afe_ui')
sources += gnome.compile_resources('pages-resources', ui_data / 'pages' / 'pages.gresource.xml',
  source_dir: ui_data / 'pages', c_name: 'afe_pages')

# Linked whole, because nothing refers to the resources by name.
ui_library = static_library('afe-ui', sources, c_args: strict_args, c_pch: '../../pch/window.h',
  dependencies: [bench_dep, adwaita_dep])
ui_dep = declare_dependency(link_whole: ui_library, dependencies: [bench_dep, adwaita_dep])
gui_sources = files('main.c')
