<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/afebench/Afebench">
    <file>board-bar.ui</file>
    <file>calibrate-dialog.ui</file>
    <file>channel-card.ui</file>
    <file>device-chooser.ui</file>
    <file>field-row.ui</file>
    <file>instrument-entry.ui</file>
    <file>live-page.ui</file>
    <file>marks.ui</file>
    <file>notice-bar.ui</file>
    <file>number-editor.ui</file>
    <file>plot-view.ui</file>
    <file>raw-row.ui</file>
    <file>register-panel.ui</file>
    <file>scope-tools.ui</file>
    <file>sensor-bar.ui</file>
    <file>window.ui</file>
    <file>wiring-dialog.ui</file>
    <file>gtk/help-overlay.ui</file>
    <file>style.css</file>
  </gresource>
</gresources>
