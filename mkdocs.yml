site_name: hrclass
site_description: Tell what a person is doing from heart rate alone, and how far to trust the answer.
use_directory_urls: false  # so that the built pages open from disk
theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from another host
  titles_only: true
extra_css: [manual.css]
exclude_docs: "*.py"
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
markdown_extensions:
  - toc: {permalink: true}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 3
            show_root_heading: true
            show_source: false
            show_bases: false
            members_order: source
            separate_signature: true
            filters: ["!^_"]
nav:
  - index.md
  - Getting started:
      - start/first-steps.md
      - start/concepts.md
      - start/limits.md
  - The three questions:
      - guides/evaluate.md
      - guides/label-a-watch-export.md
      - guides/label-per-person.md
  - Data:
      - guides/your-data.md
      - guides/labels.md
      - guides/other-inputs.md
      - guides/waveforms.md
      - guides/step.md
  - Models:
      - guides/train-and-predict.md
      - guides/other-studies.md
      - guides/feature-importance.md
      - guides/networks.md
      - guides/classifiers.md
      - guides/fine-tuning.md
      - guides/extending.md
  - Running and publishing:
      - guides/python.md
      - guides/configs.md
      - guides/studies.md
      - guides/workers.md
      - guides/tracking.md
      - guides/manuscript.md
  - Reference:
      - reference/commands.md
      - Settings: reference/config.md
      - reference/run-folder.md
      - reference/labels-folder.md
      - reference/formats.md
      - reference/reading.md
      - reference/datasets.md
      - reference/api.md
  - Methods and results:
      - methods/evaluation.md
      - methods/results.md
      - methods/context-model.md
      - methods/daily-model.md
      - methods/model-card.md
      - methods/days-and-nights.md
      - methods/summary-model.md
      - methods/paper-models.md
      - methods/paper.md
      - methods/shap.md
      - methods/signals.md
      - methods/performance.md
      - architecture.md
