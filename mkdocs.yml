site_name: jcf
site_description: The numerical Jordan canonical form for Python, after Zeng and Li
use_directory_urls: false  # so that the pages also open straight from disk

nav:
  - Start: index.md
  - Read with the paper:
      - How to read: paper/index.md
      - Primer: paper/primer.md
      - §2 Structure: paper/structure.md
      - §3 The system: paper/system.md
      - §4 Errors and conditions: paper/errors.md
      - §5 Known blocks: paper/eigtrip.md
      - §6 Finding the blocks: paper/minimal.md
      - MultRoot: paper/multroot.md
      - §7 The whole algorithm: paper/numjcf.md
      - Departures from the paper: paper/departures.md
      - The experiments: paper/experiments.md
      - Equation index: paper/equations.md
      - Glossary: paper/glossary.md
  - Notebooks:
      - Why eig fails: examples/1_why_eig_fails.md
      - Example 5, step by step: examples/2_example5_step_by_step.md
      - Choosing and proving tol: examples/3_choosing_and_proving_tol.md
  - Beyond the paper:
      - The certificate: beyond/certificate.md
      - The search: beyond/search.md
      - The proof: beyond/proof.md
      - Exact zeros: beyond/zeros.md
      - Warnings and diagnostics: beyond/diagnostics.md
      - Small entries and balancing: beyond/balance.md
      - Exact arithmetic: beyond/exact.md
      - Pencils: beyond/pencils.md
      - Families of matrices: beyond/parametric.md
  - Guides:
      - Choosing tol: guides/tolerance.md
      - Formulas and partial fractions: guides/formulas.md
      - Roots and logarithms: guides/roots.md
      - Systems, graphs and polynomials: guides/objects.md
      - Repeated poles: guides/poles.md
      - Circuits, zeros and vibrations: guides/control.md
      - Exceptional points: guides/exceptional.md
      - The nearest matrix with given blocks: guides/nearest.md
      - Markov chains and networks: guides/markov.md
      - From MATLAB or SymPy: guides/symbolic.md
      - The command: guides/command.md
      - Text and tables: guides/files.md
      - Binary files and limits: guides/binary.md
      - Many matrices on Dask: guides/dask.md
  - The fast backend:
      - Kernels and their twins: fast/kernels.md
      - Accuracy: fast/accuracy.md
      - Speed: fast/speed.md
  - API reference:
      - Functions: api/functions.md
      - Results: api/results.md
      - Gallery: api/gallery.md
      - Files and plots: api/tools.md
  - For contributors: contributing.md

exclude_docs: _hooks/
not_in_nav: source/
hooks: [docs/_hooks/hooks.py]
watch: [jcf_reference, jcf_fast, jcf_tools, examples]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # no request leaves the site
  favicon: assets/logo.svg
  logo: assets/logo.svg
  features:
    - content.code.copy
    - content.tabs.link
    - navigation.footer
    - navigation.sections
    - search.highlight
    - toc.follow
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: custom
      accent: deep orange
      toggle: {icon: material/weather-night, name: Switch to dark}
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: custom
      accent: deep orange
      toggle: {icon: material/weather-sunny, name: Switch to light}
extra_css: [assets/site.css]
extra:
  generator: false

plugins:
  - search
  - markdown-exec:
      ansi: "off"
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: {warn_missing_types: false}
            extensions: [docs/_hooks/docstrings.py]
            filters: ["!^_"]
            line_length: 90
            members_order: source
            separate_signature: true
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

markdown_extensions:
  - admonition
  - attr_list
  - md_in_html
  - tables
  - toc: {permalink: true, toc_depth: 3}
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.details
  - pymdownx.highlight: {pygments_lang_class: true}
  - pymdownx.snippets: {base_path: [!relative $config_dir], check_paths: true}
  - pymdownx.superfences
  - pymdownx.tabbed: {alternate_style: true}
