datadir = get_option('datadir')
metadata = []

foreach folder : ['chips', 'sensors', 'plans', 'generators', 'meters', 'supplies']
  install_subdir(folder, install_dir: datadir / 'afebench')
endforeach
install_man('man/afebench-cli.1')
install_data('completion/afebench-cli.bash', rename: 'afebench-cli',
  install_dir: datadir / 'bash-completion/completions')
install_subdir('udev', strip_directory: true, install_dir: get_option('udev_rules_dir'))

if adwaita_dep.found()
  install_man('man/afebench.1')
  install_data('completion/afebench.bash', rename: 'afebench',
    install_dir: datadir / 'bash-completion/completions')
  install_data('icons' / app_id + '.svg', install_dir: datadir / 'icons/hicolor/scalable/apps')
  metadata += i18n.merge_file(type: 'desktop', po_dir: '../po',
    input: app_id + '.desktop.in', output: app_id + '.desktop',
    install: true, install_dir: datadir / 'applications')
  metadata += i18n.merge_file(type: 'xml', po_dir: '../po',
    input: app_id + '.metainfo.xml.in', output: app_id + '.metainfo.xml',
    install: true, install_dir: datadir / 'metainfo')
endif
