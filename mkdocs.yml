site_name: exactfacet
site_description: Facet separation and cut certification in exact rational arithmetic
site_dir: build/site
use_directory_urls: false  # The pages can then be read from a folder; only the search needs a server.
hooks: [scripts/site_hooks.py]
extra_css: [images/site.css]

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default, primary: indigo}
    - {media: "(prefers-color-scheme: dark)", scheme: slate, primary: indigo}

markdown_extensions:
  - pymdownx.highlight: {pygments_lang_class: true}
  - pymdownx.superfences
  - tables
  - toc: {permalink: true, toc_depth: 3}

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Getting started:
      - Installation: getting-started/installation.md
      - Audit a solver's cuts: getting-started/audit-cuts.md
      - Is it a facet, and why?: getting-started/facet-proof.md
      - Which facets are new?: getting-started/new-facets.md
      - Grade a float separator: getting-started/grade-separator.md
      - Shrink a fault: getting-started/shrink-a-fault.md
  - How to:
      - Audit cuts: auditing.md
      - Debug a solver's cuts: solvers.md
      - Get a proof to read: explaining.md
      - Compare sets: comparing.md
      - Lift a cut: lifting.md
      - Give rows on demand: rows-on-demand.md
      - List facets and vertices: facet-lists.md
      - Make ground truth and grade: ground-truth.md
      - Test a conjecture: properties.md
      - Run a cutting-plane loop: cutloop.md
      - Draw pictures: plots.md
  - Reference:
      - Using the command: commands.md
      - Commands and options: reference/commands.md
      - Using Python: api.md
      - exactfacet: reference/exactfacet.md
      - exactfacet.applications: reference/applications.md
      - exactfacet.plots: reference/plots.md
      - exactfacet.testing: reference/testing.md
      - File formats: formats.md
      - Cuts, points and model objects: cuts-and-points.md
      - Certificates: certificates.md
      - Glossary: glossary.md
  - Background:
      - The mathematics: mathematics.md
      - The paper's examples and misprints: repository/proofs/README.md
      - Performance: performance.md
      - Architecture: architecture.md
      - Contributing: repository/CONTRIBUTING.md
