site_name: vldp
site_description: Verifiable local differential privacy
site_dir: build/site
strict: true
hooks: [docs/build_hooks.py]
exclude_docs: "*.py"
watch: [README.md, CHANGELOG.md, CONTRIBUTING.md, vldp, vldp_core]
use_directory_urls: false

theme:
  name: material
  font: false # No reader's visit is shown to a font's host.
  features: [content.code.copy, navigation.footer, navigation.sections]
  palette:
    - { media: "(prefers-color-scheme: light)", scheme: default }
    - { media: "(prefers-color-scheme: dark)", scheme: slate }

validation:
  absolute_links: warn
  anchors: warn
  unrecognized_links: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            preload_modules: [vldp_core]
            extensions: [docs/hide_internal.py]
            filters: ["!^_", "!^writeup$"]
            inherited_members: true
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            signature_crossrefs: true
