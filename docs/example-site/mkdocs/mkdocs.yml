site_name: Example
plugins: [search, annotate]
