site_name: replicert
site_description: Audit, plan and run replicable hypothesis tests.
use_directory_urls: false
exclude_docs: |
  theme/*.py
  __pycache__/
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
extra_css: [theme/manual.css]
hooks: [docs/theme/mathml.py]
markdown_extensions:
  - attr_list
  - tables
  - toc: { permalink: true }
  - pymdownx.superfences
  - pymdownx.arithmatex: { generic: true }
validation:
  anchors: warn
  omitted_files: warn
nav:
  - index.md
  - replicability.md
  - trust.md
  - Guides:
      - guides/audit.md
      - guides/test-data.md
      - guides/check.md
      - guides/oracle.md
      - guides/exact-audit.md
      - guides/chains.md
      - guides/ports.md
      - guides/own-statistic.md
  - Reference:
      - api.md
      - formats.md
      - data-files.md
      - claims.md
      - auditor.md
      - randomness.md
      - limits.md
      - benchmarks.md
      - code.md
      - Example data: examples/data/SOURCES.md
  - The paper:
      - theorems.md
      - ledger.md
      - errata.md
      - invariants.md
  - Proofs:
      - proofs/coin.md
      - proofs/windows.md
      - proofs/gaussian.md
      - proofs/selection.md
      - proofs/lower-bounds.md
      - proofs/audit.md
      - proofs/exact-audit.md
      - proofs/paper-estimators.md
      - proofs/paper-discrete.md
      - proofs/paper-gaussian.md
