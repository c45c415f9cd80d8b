site_name: Example
hooks:
  - hooks.py
watch:
  - ../figures
