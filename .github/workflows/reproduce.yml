name: Reproduce the papers

on: workflow_dispatch

permissions:
  contents: read

jobs:
  tutorials:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    env:
      MPLBACKEND: Agg
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install ".[doc,live]"

      - name: Download the recordings
        shell: python
        run: |
          import mne_mentaltask as mt

          mt.datasets.fetch_keirn()
          for subject in range(1, 10):
              for session in ("train", "test"):
                  mt.datasets.fetch_bci2a(subject, session)

      # A tutorial that fails is reported at the end, and does not cost the others.
      - name: Run the tutorials whole
        run: sphinx-build -D sphinx_gallery_conf.abort_on_example_error=0 doc html

      - name: Gather the five outcomes
        if: ${{ !cancelled() }}
        run: |
          for page in doc/auto_tutorials/plot_[2-6]_*.rst; do
            outcome=$(grep -o "Outcome: .*" "$page" || echo "It failed.")
            echo "- $(basename "$page" .rst): $outcome"
          done | tee outcomes.md >>"$GITHUB_STEP_SUMMARY"
          test "$(grep -c "Outcome: " outcomes.md)" = 5

      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: gallery
          path: |
            html
            outcomes.md
