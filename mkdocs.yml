site_name: permopt
site_description: An exact solver for quadratic optimization over permutations
site_dir: build/site
strict: true
use_directory_urls: false  # so that the site also opens from files
exclude_docs: generators/
hooks: [docs/generators/command_reference.py]
extra_css: [style.css]

theme:
  name: material
  font: false  # web fonts would be fetched from outside
  features: [navigation.tabs, navigation.footer, content.code.copy]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: {warn_missing_types: false}
            extensions: [docs/generators/shared_entries.py]
            heading_level: 3
            members: false
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

nav:
  - Start: index.md
  - Tutorials:
      - tutorials/numpy.md
      - tutorials/pyomo.md
      - tutorials/spreadsheet.md
  - Tasks:
      - tasks/installing.md
      - tasks/choosing.md
      - tasks/solving.md
      - tasks/jobs.md
      - tasks/balance.md
      - tasks/group.md
      - tasks/select.md
      - tasks/seriate.md
      - tasks/layout.md
      - tasks/rank.md
      - tasks/checking.md
      - tasks/bench.md
      - tasks/long-runs.md
      - tasks/upgrading.md
  - Reference:
      - What optimal promises: reference/optimal.md
      - reference/api.md
      - reference/commands.md
      - reference/json.md
      - reference/pyomo.md
      - reference/formats.md
      - reference/tables.md
      - reference/limits.md
      - reference/proof-files.md
      - reference/libraries.md
      - benchmarks.md
  - How it works:
      - how-it-works/search.md
      - how-it-works/method.md
      - how-it-works/two-values.md
      - how-it-works/assignments.md
      - how-it-works/constraints.md
      - how-it-works/proofs.md
      - how-it-works/certificates.md
      - how-it-works/verifiers.md
      - how-it-works/paper.md
      - development.md
      - ablation.md
