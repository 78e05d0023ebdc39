<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/afebench/Afebench/pages">
    <file>characterize-page.ui</file>
    <file>filter-bar.ui</file>
    <file>generator-picker.ui</file>
    <file>grid-view.ui</file>
    <file>history-page.ui</file>
    <file>file-page.ui</file>
    <file>labels-form.ui</file>
    <file>lot-view.ui</file>
    <file>plan-picker.ui</file>
    <file>preview-view.ui</file>
    <file>run-view.ui</file>
    <file>sheets.ui</file>
    <file>shift-view.ui</file>
    <file>station-page.ui</file>
    <file>status-view.ui</file>
    <file>style.css</file>
    <file>sweep-form.ui</file>
    <file>verdict-board.ui</file>
  </gresource>
</gresources>
