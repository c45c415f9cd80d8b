project = "Example"
extensions = ["svg_annotate.sphinx"]
